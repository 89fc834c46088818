"""The life history that each draw from the priors implies, and its equilibria."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel

from estimators.assessment.growth import Floats

Index = NDArray[np.intp]


@dataclass(frozen=True)
class Biology:
    """Each field has a value for each draw. `z` is the degree of density dependence."""

    msyl: Floats
    msyr: Floats
    transition_age: Floats
    maturity_age: Floats
    adult_survival: Floats
    juvenile_survival: Floats
    f0: Floats  # calves for each calving female, at K
    fmax: Floats  # and in an empty sea
    z: Floats
    abundance: Floats

    def __len__(self) -> int:
        return len(self.z)

    def __getitem__(self, draws: Index) -> "Biology":
        return Biology(*(getattr(self, field.name)[draws] for field in fields(self)))

    def survival(self, ages: int) -> Floats:
        """By age and draw. The transition age is the last at which survival is a juvenile's."""
        young = np.arange(ages)[:, None] <= self.transition_age
        return np.where(young, self.juvenile_survival, self.adult_survival)

    def fecundity(self, depletion: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.maximum(self.f0 + (self.fmax - self.f0) * (1 - depletion**self.z), 0)

    def unexploited(self, ages: int) -> Floats:
        """Numbers by age and draw, for one whale aged 1 or over. The last age is a plus group."""
        survival = self.survival(ages)
        numbers = np.vstack([np.ones(len(self)), survival[:-1].cumprod(axis=0)])
        numbers[-1] /= 1 - self.adult_survival
        numbers /= numbers[1:].sum(axis=0)
        return numbers


def solve_biology(drawn: Mapping[str, Floats]) -> tuple[Biology, Index]:
    """The draws that can be lived by, and which of those given they are.

    g(F) is the fecundity that balances a harvest rate F on ages 1 and over, and f0 = g(0). At a
    depletion D, D^z = 1 - (g(F) - f0)/(fmax - f0), and yield peaks where
    z D^z = F g'(F)/(fmax - f0). Juvenile survival only scales g, so these two give z first, then
    f0, then that survival.
    """
    rate, adult, mature = drawn["msyr"], drawn["adult_survival"], drawn["maturity_age"]
    transition, fmax = drawn["transition_age"], 1 / drawn["calving_interval"]
    lost = 1 - adult * (1 - rate)
    raised = lost / (1 - adult) / (1 - rate) ** mature  # g(F)/f0
    steepness = rate * raised * (adult / lost + mature / (1 - rate))  # F g'(F)/f0
    log_level = -np.log(drawn["msyl"])
    ratio = (raised - 1) / steepness / log_level  # equals exprel(z log_level), which exceeds 1
    z = _inverse_exprel(np.maximum(ratio, 1 + 1e-9)) / log_level
    share = -np.expm1(-z * log_level) / (raised - 1)  # f0/(fmax - f0)
    f0 = fmax * share / (1 + share)
    with np.errstate(divide="ignore", over="ignore"):
        needed = 2 * (1 - adult) / adult ** (mature - transition) / f0
    juvenile = needed ** (1 / (transition + 1))
    possible = (ratio > 1 + 1e-9) & (juvenile <= adult) & (transition <= mature)
    kept = np.flatnonzero(possible & (drawn["abundance"] > 0))
    life = (drawn["msyl"], rate, transition, mature, adult, juvenile, f0, fmax, z)
    return Biology(*life, drawn["abundance"])[kept], kept


def _inverse_exprel(target: Floats) -> Floats:
    """x such that (e^x - 1)/x is `target`. Newton's steps on the logarithm, which is convex."""
    x = 2 * np.log(target)
    for _ in range(12):
        slope = np.where(x < 1e-4, 0.5, 1 / -np.expm1(-x) - 1 / x)
        x = np.maximum(x - np.log(exprel(x) / target) / slope, 1e-12)
    return x
