"""The prior distributions (Punt 2006, Table 5)."""

import math
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import ndtr, ndtri

from estimators.assessment.growth import Floats
from estimators.errors import InputError

OLDEST_MATURITY = 60


class ImpossiblePriorsError(InputError):
    """Each prior is sound, but no population can live by them together."""


@dataclass(frozen=True)
class Prior:
    """Uniform between its limits or, with a mean and an SD, normal and cut off at them."""

    lower: float
    upper: float
    mean: float | None = None
    sd: float | None = None

    def quantile(self, share: Floats) -> Floats:
        if self.mean is None or self.sd is None:
            return self.lower + share * (self.upper - self.lower)
        low, high = self._mass_below()
        drawn: Floats = self.mean + self.sd * ndtri(low + share * (high - low))
        return np.clip(drawn, self.lower, self.upper)

    def fault(self, least: float, most: float) -> str | None:
        if not least <= self.lower <= self.upper <= most:
            return f"its limits must be in order, and within {least:g} to {most:g}"
        if (self.mean is None) != (self.sd is None) or not (self.sd is None or self.sd > 0):
            return "a normal prior needs both a mean and an SD above 0"
        if self.sd and not np.diff(self._mass_below())[0] > 1e-9:
            return "its mean is so far from its limits that nothing lies between them"
        return None

    def _mass_below(self) -> Floats:
        return np.asarray(ndtr((np.array([self.lower, self.upper]) - self.mean) / self.sd))


@dataclass(frozen=True)
class Priors:
    """Ages are rounded to whole years once drawn, so their limits are at the halves.

    Table 5 prints the upper limit of MSYR as 0.7; its own footnote shows that 0.07 is meant.
    """

    msyl: Prior = Prior(0.4, 0.8)
    msyr: Prior = Prior(0.01, 0.07)
    transition_age: Prior = Prior(0.5, 9.5)
    maturity_age: Prior = Prior(13.5, 26.5, 20, 3)
    adult_survival: Prior = Prior(0, 0.995, 1.059, 0.0378)
    calving_interval: Prior = Prior(2.5, 4)  # 1/f_max, in years
    abundance: Prior = Prior(0, 1e6, 7_800, 1_300)  # aged 1 and over, in `abundance_year`
    abundance_year: int = 1993

    def __post_init__(self) -> None:
        for name, (least, most) in _POSSIBLE.items():
            if fault := getattr(self, name).fault(least, most):
                raise InputError(f"The prior of {name} cannot be used: {fault}.")

    def draw(self, shares: Floats) -> dict[str, Floats]:
        """From a row of uniform numbers for each draw, with a column for each of PARAMETERS."""
        found = {
            n: getattr(self, n).quantile(own) for n, own in zip(PARAMETERS, shares.T, strict=True)
        }
        for age in ("transition_age", "maturity_age"):
            found[age] = np.minimum(np.floor(found[age] + 0.5), _oldest(getattr(self, age)))
        return found


def _oldest(prior: Prior) -> float:
    return max(math.ceil(prior.upper - 0.5), math.floor(prior.lower + 0.5))


_POSSIBLE = {
    "msyl": (0.01, 0.99),
    "msyr": (1e-4, 0.5),
    "transition_age": (0, OLDEST_MATURITY),
    "maturity_age": (1, OLDEST_MATURITY),
    "adult_survival": (0, 0.9999),
    "calving_interval": (1, 50),
    "abundance": (0, 1e8),
}
PARAMETERS = tuple(field.name for field in fields(Priors) if field.name in _POSSIBLE)
WORDS = {
    "msyl": "MSYL",
    "msyr": "MSYR",
    "transition_age": "transition age",
    "maturity_age": "age at maturity",
    "adult_survival": "adult survival",
    "calving_interval": "least calving interval",
    "abundance": "abundance",
}
