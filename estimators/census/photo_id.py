"""Photo-ID estimates as a series: those of one catalogue share their model and their p*."""

from collections.abc import Sequence

import numpy as np

from estimators.census.series import Floats, Series
from estimators.estimate import Estimate
from estimators.recapture.chain import Logits, Unseen
from estimators.recapture.fitting import Fit, solution_of


def photo_id_series(
    years: Sequence[int],
    marked: Sequence[Estimate],
    correlation: Floats,
    p_star: Estimate,
    calf_share: float = 0.0,
) -> Series:
    """N = marked / p* / (1 - calf share). One p* divides all, so its CV² is in every covariance."""
    cvs = np.array([own.cv for own in marked], float)
    sizes = np.array([own.estimate for own in marked], float) / np.array(p_star.estimate, float)
    covariance = correlation * np.outer(cvs, cvs) + (p_star.cv or 0) ** 2
    return Series(years, np.log(sizes / (1 - calf_share)), covariance)


def period_correlation(
    fits: Sequence[Fit], weights: Sequence[float], periods: Sequence[int]
) -> Floats:
    """Between the model-averaged abundances of some primary periods, by the delta method.

    The spread between the models counts too, as it does in each period's own variance.
    """
    sizes = np.array([[fit.abundance[k].estimate for k in periods] for fit in fits], float)
    apart = sizes - np.average(sizes, 0, weights)
    each = [_covariance(f, periods) + np.outer(d, d) for f, d in zip(fits, apart, strict=True)]
    covariance = np.average(each, 0, weights)
    return np.asarray(covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2)))


def _covariance(fit: Fit, periods: Sequence[int]) -> Floats:
    """Periods covary through the fitted parameters alone: their captures are independent."""
    surface = solution_of(fit).surface
    design, logits, slopes = surface.design, Logits(surface.design, surface.top.theta), []
    for k in periods:
        unseen, counts = (
            Unseen(logits, design.schedule.periods[k]),
            design.counts * design.seen_in[k],
        )
        never = np.where(counts > 0, np.minimum(unseen.value, -1e-100), -1.0)
        slopes.append(unseen.slope() @ (counts * np.exp(never) / np.expm1(never) ** 2))
    covariance = np.array(slopes) @ surface.covariance @ np.array(slopes).T
    np.fill_diagonal(covariance, [(fit.abundance[k].se or 0) ** 2 for k in periods])
    return np.asarray(covariance)
