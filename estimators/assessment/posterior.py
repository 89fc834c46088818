"""Fit the model by the backwards method, and summarise what it says."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np
from scipy.special import logsumexp, ndtr

from estimators.assessment.biology import Biology, Index, solve_biology
from estimators.assessment.data import Data
from estimators.assessment.dynamics import Hunt, carrying_capacity, run
from estimators.assessment.growth import Floats
from estimators.assessment.prediction import Prediction, predict, require_covered
from estimators.assessment.priors import PARAMETERS, ImpossiblePriorsError, Priors
from estimators.assessment.sampler import BATCH, Mixture, adapt, effective_size
from estimators.errors import InputError

TRUSTED_SIZE = 1_000
RESAMPLED = 4_000
_AT_ONCE = 250  # draws with all ages, so that they fit in the processor's cache
_UNCHANGED = 1 - 1e-9  # so that rounding at an equilibrium is no decline
Watcher = Callable[[str, int, int], None]
"""Called with the step, the work done and the work in all. It raises to stop."""


@dataclass(frozen=True)
class Summary:
    """The limits hold 90%, as in Table 8."""

    median: float
    mean: float
    lower: float
    upper: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        median, lower, upper = np.percentile(values, (50, 5, 95)).tolist()
        return cls(median, float(values.mean()), lower, upper)

    def as_dict(self) -> dict[str, float]:
        return asdict(self)


@dataclass(frozen=True)
class Projection:
    """`one_plus` is by year. A decline is ending with fewer whales than at the start."""

    years: Sequence[int]
    strikes: Sequence[float]
    one_plus: Sequence[Summary]
    final_depletion: Summary
    probability_of_decline: float


@dataclass(frozen=True)
class Assessment:
    """`biology`, `capacity` and `prediction` are equally weighted draws from the posterior.

    `prior` has draws from the priors that the model can live by, before any data.
    """

    hunt: Hunt
    priors: Priors
    data: Data
    year: int
    biology: Biology
    capacity: Floats
    prediction: Prediction
    prior: Biology
    effective_sample_size: float
    draws: int
    warnings: Sequence[str]

    @property
    def quantities(self) -> dict[str, Summary]:
        return {name: Summary.of(own) for name, own in self.prediction.quantities.items()}

    def project(self, strikes: Sequence[float]) -> Projection:
        """From the year after the last known catch. Every strike is taken to kill a whale."""
        if not 0 < len(strikes) <= 500 or not all(0 <= own < np.inf for own in strikes):
            raise InputError("A projection needs 1 to 500 years, with no strike limit below 0.")
        future = replace(self.hunt, catches=[*self.hunt.catches, *strikes])
        years = run(self.biology, self.capacity, future)
        course = np.array([now.one_plus for now in years][len(self.hunt.catches) :])
        return Projection(
            range(self.hunt.last_year + 1, future.last_year + 2),
            strikes,
            [Summary.of(own) for own in course],
            Summary.of(course[-1] / self.capacity),
            float(((course[-1] < course[0] * _UNCHANGED) | (course[-1] < 1)).mean()),
        )


class Model:
    """Points are standard normal under the priors, with a column for each parameter."""

    def __init__(self, hunt: Hunt, priors: Priors, data: Data, year: int) -> None:
        if not all(0 <= catch < np.inf for catch in hunt.catches):
            raise InputError("A catch cannot be negative.")
        years = {"the prior on abundance": priors.abundance_year, "the stock's status": year}
        require_covered(hunt, data, years)
        self.hunt, self.priors, self.data, self.year = hunt, priors, data, year

    def biology(self, points: Floats) -> tuple[Biology, Index]:
        return solve_biology(self.priors.draw(np.clip(ndtr(points), 1e-12, 1 - 1e-12)))

    def evaluate(self, points: Floats, tick: Callable[[], None] = lambda: None) -> Floats:
        """Two rows: each point's log likelihood, and its K. An impossible one has -inf and NaN."""
        found = np.array([np.full(len(points), -np.inf), np.full(len(points), np.nan)])
        biology, possible = self.biology(points)
        at_once = _AT_ONCE if self.hunt.selectivity else BATCH
        for start in range(0, len(biology), at_once):
            tick()
            some = np.arange(start, min(start + at_once, len(biology)))
            capacity = carrying_capacity(biology[some], self.hunt, self.priors.abundance_year)
            some, capacity = some[~np.isnan(capacity)], capacity[~np.isnan(capacity)]
            if len(some):
                fit = self.predict(biology[some], capacity)
                found[:, possible[some]] = (
                    fit.log_likelihood(self.data, self.hunt.first_year),
                    capacity,
                )
        return found

    def predict(self, biology: Biology, capacity: Floats) -> Prediction:
        return predict(biology, capacity, self.hunt, self.data, self.year)


def assess(
    hunt: Hunt,
    priors: Priors,
    data: Data,
    *,
    year: int | None = None,
    seed: int = 1,
    sample_size: int = 2_000,
    most_draws: int = 100_000,
    watch: Watcher = lambda *_: None,
) -> Assessment:
    """Draw until the effective sample size is reached. `year` defaults to the last with a catch."""
    if seed < 0 or sample_size < 1:
        raise InputError("The seed cannot be negative, and the sample size must be 1 or more.")
    model, rng = (
        Model(hunt, priors, data, hunt.last_year if year is None else year),
        np.random.default_rng(seed),
    )
    draws, effective, prior = 0, 0.0, Mixture.prior(len(PARAMETERS))

    def evaluate(points: Floats, step: str) -> Floats:
        nonlocal draws
        draws += len(points)
        return model.evaluate(
            points, lambda: watch(step, min(int(effective), sample_size), sample_size)
        )

    proposal = adapt(lambda own: evaluate(own, "Finding the posterior")[0], len(PARAMETERS), rng)
    points, log_weights, capacity = np.zeros((0, len(PARAMETERS))), np.zeros(0), np.zeros(0)
    while effective < sample_size and (draws < most_draws or not len(points)):
        new = proposal.draw(min(BATCH, 2 * sample_size), rng)
        fits, found = evaluate(new, "Sampling")
        points, capacity = np.vstack([points, new]), np.append(capacity, found)
        log_weights = np.append(
            log_weights, fits + prior.log_density(new) - proposal.log_density(new)
        )
        effective = effective_size(log_weights)
    if not effective:
        raise ImpossiblePriorsError(
            f"Almost none of {draws:,} draws satisfies the priors. Widen them."
        )
    chosen = _resample(log_weights, rng)
    biology, warnings = model.biology(points[chosen])[0], []
    if effective < TRUSTED_SIZE:
        warnings.append(
            f"The effective sample size is only {effective:,.0f} after {draws:,} draws. Below "
            f"{TRUSTED_SIZE:,} the results, and above all their limits, move with the seed."
        )
    return Assessment(
        *(hunt, priors, data, model.year, biology, capacity[chosen]),
        model.predict(biology, capacity[chosen]),
        model.biology(prior.draw(5 * RESAMPLED, rng))[0],
        effective,
        draws,
        warnings,
    )


def _resample(log_weights: Floats, rng: np.random.Generator) -> Index:
    """Systematically, which adds less noise than drawing at random."""
    reached = np.exp(log_weights - logsumexp(log_weights)).cumsum()
    return np.searchsorted(reached / reached[-1], (rng.random() + np.arange(RESAMPLED)) / RESAMPLED)
