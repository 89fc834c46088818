"""Length at age (Punt 2006, eq. 3 to 5), and selectivity by length (eq. 2 and 10)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import least_squares
from scipy.special import exprel, ndtr

from estimators.errors import InputError

Floats = NDArray[np.float64]
STRETCH = 0.918  # a landed whale's length times this is its length in the water
CALF_M = 4.54


@dataclass(frozen=True)
class Curve:
    """Schnute's curve through the lengths at ages 1 and 40. `sigma` is the SD of log length."""

    at_1: float
    at_40: float
    kappa: float
    beta: float
    sigma: float

    def __post_init__(self) -> None:
        if not (0 < self.at_1 < self.at_40 and self.kappa >= 0 and self.beta > 0 < self.sigma):
            raise InputError(
                "A growth curve needs a length at 40 above that at 1, a positive beta and sigma, "
                "and a kappa that is not negative."
            )

    def length(self, ages: ArrayLike) -> Floats:
        """Eq. 4. The published kappa is nearly 0, where (1 - exp(-x))/x needs `exprel`."""
        since = np.maximum(np.asarray(ages, float) - 1, 0)
        part = since * exprel(-self.kappa * since) / (39 * exprel(-self.kappa * 39))
        grown = self.at_1 * (1 + ((self.at_40 / self.at_1) ** self.beta - 1) * part) ** (
            1 / self.beta
        )
        return np.where(np.asarray(ages) < 1, CALF_M, grown).astype(float)

    def classes(self, ages: ArrayLike, edges: Sequence[float]) -> Floats:
        """Eq. 3: each age's share in each length class. The first and last are open-ended."""
        z = (np.log(edges[1:-1]) - np.log(self.length(ages))[:, None]) / self.sigma
        return np.asarray(np.diff(ndtr(z), prepend=0, append=1, axis=1))

    @classmethod
    def fit(cls, ages: ArrayLike, lengths: ArrayLike) -> "Curve":
        """Eq. 5, for lengths in the water. With log-normal errors it is least squares on logs."""
        age, metres = np.asarray(ages, float), np.asarray(lengths, float)
        if len(age) < 10 or len(set(age.tolist())) < 5:
            raise InputError("A growth curve needs 10 whales or more, of at least 5 ages.")
        if not (age.min() >= 1 and metres.min() > 0 and metres.max() <= 35):
            raise InputError("A growth curve needs ages of 1 or more, and lengths in metres.")

        def curve(x: Floats, sigma: float = 1.0) -> "Curve":
            return cls(float(x[0]), float(x[0] + x[1]), float(x[2]), float(x[3]), sigma)

        def misses(x: Floats) -> Floats:
            return np.asarray(np.log(curve(x).length(age) / metres))

        young = float(np.clip(metres[age <= np.quantile(age, 0.2)].mean(), 1, 30))
        best = min(
            (
                least_squares(
                    misses,
                    [young, max(metres.max() * 0.9 - young, 1), kappa, beta],
                    bounds=([0.5, 0.01, 0, 0.1], [35, 30, 2, 50]),
                    x_scale="jac",
                )
                for kappa, beta in ((0.001, 10), (0.05, 1), (0.02, 4))
            ),
            key=lambda found: found.cost,
        )
        return curve(best.x, max(float(np.sqrt(2 * best.cost / len(age))), 1e-6))


@dataclass(frozen=True)
class Growth:
    """The defaults are Table 7."""

    females: Curve = Curve(7.64, 13.98, 9.608e-8, 15.892, 0.0781)
    males: Curve = Curve(7.73, 12.91, 1.021e-8, 9.131, 0.0734)

    def classes(self, ages: int, edges: Sequence[float]) -> Floats:
        """By sex (females first), age and length class."""
        return np.array([own.classes(np.arange(ages), edges) for own in (self.females, self.males)])


@dataclass(frozen=True)
class Selectivity:
    """How much hunters favour each length class. Before `from_year` they favour none."""

    edges: Sequence[float]
    values: Sequence[float]
    from_year: int = 1915

    def __post_init__(self) -> None:
        require_edges(self.edges, len(self.values), "selectivity")
        if not (min(self.values) >= 0 and 0 < sum(self.values) < np.inf):
            raise InputError("Selectivity cannot be negative, and must be above 0 somewhere.")

    @classmethod
    def of_catch(cls, edges: Sequence[float], caught: ArrayLike, seen: ArrayLike) -> Self:
        """Eq. 10: the numbers caught in each class over the share seen in surveys."""
        if not np.min(seen) > 0:
            raise InputError("Every length class needs some whales seen. Pool the empty classes.")
        ratio = np.divide(caught, seen)
        return cls(edges, (ratio / (ratio.max() or 1)).tolist())

    def by_age(self, growth: Growth, ages: int) -> Floats:
        """Eq. 2, by sex and age. Calves are never taken."""
        found: Floats = growth.classes(ages, self.edges) @ np.asarray(self.values, float)
        found[:, 0] = 0
        found /= found.max(axis=1, keepdims=True)
        return found


def require_edges(edges: Sequence[float], classes: int, what: str) -> None:
    if classes < 2 or len(edges) != classes + 1 or not (edges[0] >= 0 < np.diff(edges).min()):
        raise InputError(f"The {what} needs two or more length classes, in order and with no gap.")
    if edges[-2] > 35:
        raise InputError(f"The {what} has a class from {edges[-2]:g}. Lengths must be in metres.")
