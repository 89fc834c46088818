"""Signs that an assessment should not be taken at its word."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from estimators.assessment.biology import Biology, solve_biology
from estimators.assessment.growth import Floats
from estimators.assessment.posterior import Assessment
from estimators.assessment.priors import PARAMETERS, WORDS, Priors

_POOR_FIT = 0.02
_FAR = 3  # standard errors
_END = 0.05  # of a prior's mass
_PILED, _PILED_TIMES = 0.1, 3  # a share of the posterior, and its ratio to the prior's


def parameter(biology: Biology, name: str) -> Floats:
    return 1 / biology.fmax if name == "calving_interval" else np.asarray(getattr(biology, name))


def counted_by_model(found: Assessment) -> Floats:
    """By abundance estimate and draw."""
    rows = np.subtract(found.data.abundances.years, found.hunt.first_year)
    return np.asarray(found.prediction.one_plus[rows])


def fit_probabilities(found: Assessment) -> dict[str, float]:
    """Posterior predictive: how often the model would give data that it fits as badly.

    Minus twice each log likelihood is chi-squared: exactly for the normal ones, else roughly.
    """
    data, predicted = found.data, found.prediction
    counts = data.abundances.log_likelihood(counted_by_model(found))
    fits = {"abundances": (counts, len(data.abundances.years))}
    if data.proportions:
        fits["proportions"] = data.proportions.log_likelihood(predicted.proportions), 2
    if data.lengths:
        fits["lengths"] = data.lengths.log_likelihood(predicted.lengths), len(predicted.lengths) - 1
    if data.ages:
        fits["ages"] = data.ages.log_likelihood(predicted.ages), len(predicted.ages) - 1
    return {
        name: float(chdtrc(degrees, np.maximum(-2 * own, 0)).mean())
        for name, (own, degrees) in fits.items()
    }


def cautions(found: Assessment) -> Iterator[str]:
    yield from found.warnings
    for name, probability in fit_probabilities(found).items():
        if probability < _POOR_FIT:
            shown = "under 0.001" if probability < 0.001 else f"{probability:.3f}"
            yield (
                f"The model fits the {name} badly (predictive probability {shown}). They conflict "
                "with the other data, the priors or the model, so the intervals are too narrow."
            )
    seen, medians = found.data.abundances, np.median(counted_by_model(found), axis=1)
    for year, estimate, cv, median in zip(
        seen.years, seen.estimates, seen.cvs, medians, strict=True
    ):
        if (distance := abs(np.log(max(median, 1e-9) / estimate)) / cv) > _FAR:
            yield (
                f"The abundance of {estimate:,.0f} in {year} is {distance:.1f} standard errors "
                f"from the model's {median:,.0f}."
            )
    yield from _piles(found)


def _piles(found: Assessment) -> Iterator[str]:
    ends = found.priors.draw(np.tile([[_END], [1 - _END]], len(PARAMETERS)))
    for name, (low, high) in ends.items():
        for side, sign, end in (("lower", -1, low), ("upper", 1, high)) if low < high else ():
            after, before = (
                (sign * parameter(own, name) >= sign * end) for own in (found.biology, found.prior)
            )
            if after.mean() > max(_PILED, _PILED_TIMES * before.sum() / max(len(before), 1)):
                yield (
                    f"The posterior of {WORDS[name]} piles up at the {side} end of its prior: "
                    f"{after.mean():.0%} of it is at or beyond {end:,.4g}. The prior's limit, as "
                    "much as the data, decides it."
                )


def priors_to_blame(priors: Priors) -> list[str]:
    """Those that, put back to the paper's, let some draws live; else all that differ from it."""
    usual, shares = Priors(), np.random.default_rng(0).random((2_000, len(PARAMETERS)))
    changed = [name for name in PARAMETERS if getattr(priors, name) != getattr(usual, name)]
    mended = {name: replace(priors, **{name: getattr(usual, name)}) for name in changed}
    return [name for name in changed if len(solve_biology(mended[name].draw(shares))[0])] or changed
