"""What the model is fitted to, each kind with its likelihood (Punt 2006, eq. 6 to 9)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from estimators.assessment.growth import Floats, require_edges
from estimators.errors import InputError

_ROUNDING = 0.006  # by which printed shares may miss 1
_SINGULAR = 1e-8


def _whitener(sds: ArrayLike, correlation: ArrayLike, what: str) -> Floats:
    """W such that |W r|² is r's squared distance under the covariance."""
    sd, matrix = np.asarray(sds, float), np.asarray(correlation, float)
    if matrix.shape != (len(sd), len(sd)) or not (np.isfinite(matrix).all() and (sd > 0).all()):
        raise InputError(f"The {what} need an error above 0 each, and a correlation for each pair.")
    if not (np.allclose(matrix, matrix.T, atol=1e-6) and np.allclose(np.diag(matrix), 1)):
        raise InputError(
            f"The correlations of the {what} must be symmetric, with 1 on the diagonal."
        )
    if (least := np.linalg.eigvalsh(matrix)[0]) < _SINGULAR:
        raise InputError(
            f"The covariance matrix of the {what} is not positive definite: its correlations "
            f"contradict one another (smallest eigenvalue {least:.2g}). Look for a mistyped one."
        )
    return np.asarray(np.linalg.inv(np.linalg.cholesky(matrix * np.outer(sd, sd))))


def first_contradiction(correlation: Floats) -> int | None:
    """The first row with which the matrix stops being positive definite."""
    rows = range(len(correlation))
    least = (np.linalg.eigvalsh(correlation[: row + 1, : row + 1])[0] for row in rows)
    return next((row for row, value in enumerate(least) if value < _SINGULAR), None)


def _require_shares(shares: Sequence[float], what: str) -> None:
    if not (min(shares) >= 0 and abs(sum(shares) - 1) <= _ROUNDING):
        hint = " Give fractions, not per cent." if abs(sum(shares) - 100) < 1 else ""
        raise InputError(
            f"The shares of the {what} sum to {sum(shares):.4g}. They must sum to 1, and none may "
            f"be negative.{hint}"
        )


def _require_span(years: tuple[int, int], what: str) -> None:
    if years[0] > years[1]:
        raise InputError(f"The {what} cannot run from {years[0]} back to {years[1]}.")


@dataclass(frozen=True)
class Abundances:
    """Of whales aged 1 and over. `cvs` are the standard errors of the logarithms."""

    years: Sequence[int]
    estimates: Sequence[float]
    cvs: Sequence[float]
    correlation: Sequence[Sequence[float]]

    def __post_init__(self) -> None:
        if not 0 < len(self.years) == len(self.estimates) == len(self.cvs):
            raise InputError("The abundance series needs a year, an estimate and a CV in each row.")
        if not all(0 < estimate < np.inf for estimate in self.estimates):
            raise InputError("Every abundance must be above 0.")
        _whitener(self.cvs, self.correlation, "abundance estimates")

    def with_another(self, year: int, estimate: float, cv: float) -> "Abundances":
        """One that is independent of the rest."""
        correlation = block_diag(np.asarray(self.correlation, float), np.eye(1)).tolist()
        return Abundances(
            [*self.years, year], [*self.estimates, estimate], [*self.cvs, cv], correlation
        )

    def log_likelihood(self, predicted: Floats) -> Floats:
        """Eq. 6. Here and below, predictions have a column for each draw."""
        misses = np.log(np.maximum(predicted, 1e-9) / np.array(self.estimates)[:, None])
        whitened = _whitener(self.cvs, self.correlation, "") @ misses
        return np.asarray(-0.5 * (whitened**2).sum(axis=0))


@dataclass(frozen=True)
class Proportions:
    """Calves and mature whales as shares of all. With `degrees`, errors are Student's t."""

    calves: float
    calves_sd: float
    mature: float
    mature_sd: float
    degrees: int | None = None
    years: tuple[int, int] = (1988, 1989)

    def __post_init__(self) -> None:
        _require_span(self.years, "proportions")
        if not (min(self.calves, self.mature) >= 0 and self.calves + self.mature <= 1):
            raise InputError("The shares of calves and mature whales must sum to 1 or less.")
        if not min(self.calves_sd, self.mature_sd) > 0:
            raise InputError("The shares of calves and mature whales each need an SD above 0.")

    def log_likelihood(self, predicted: Floats) -> Floats:
        """Eq. 7a or 7b."""
        seen, sds = [[self.calves], [self.mature]], [[self.calves_sd], [self.mature_sd]]
        squares = ((predicted - seen) / sds) ** 2
        if self.degrees:
            squares = (self.degrees + 1) * np.log1p(squares / self.degrees)
        return np.asarray(-0.5 * squares.sum(axis=0))


@dataclass(frozen=True)
class LengthShares:
    """Of whales aged 1 and over in surveys. The first and last classes are open-ended."""

    edges: Sequence[float]
    shares: Sequence[float]
    sample_size: float = 2_000  # the effective one
    years: tuple[int, int] = (1985, 1994)

    def __post_init__(self) -> None:
        require_edges(self.edges, len(self.shares), "length frequency")
        _require_shares(self.shares, "length frequency")
        _require_span(self.years, "length frequency")
        if not 0 < self.sample_size < np.inf:
            raise InputError("The length frequency's effective sample size must be above 0.")

    def log_likelihood(self, predicted: Floats) -> Floats:
        """Eq. 8."""
        seen = np.array(self.shares) / sum(self.shares)
        ratios = np.maximum(predicted[seen > 0], 1e-300) / seen[seen > 0, None]
        return np.asarray(self.sample_size * seen[seen > 0] @ np.log(ratios))


@dataclass(frozen=True)
class CatchAges:
    """The catch's shares by age group, each from one of `first_ages`, as multivariate normal.

    Shares sum to 1, so the last group adds nothing and is left out of the likelihood.
    """

    first_ages: Sequence[int]
    shares: Sequence[float]
    sds: Sequence[float]
    correlation: Sequence[Sequence[float]]
    years: tuple[int, int] = (1973, 1992)

    def __post_init__(self) -> None:
        ages, size = list(self.first_ages), len(self.shares)
        if not (2 <= len(ages) == size == len(self.sds) == len(self.correlation)):
            raise InputError(
                "The age composition needs two or more groups, each with a share and SE."
            )
        if ages != sorted(set(ages)) or ages[0] not in (0, 1) or ages[-1] > 150:
            raise InputError("The age groups must start at 0, be in order, and start by 150.")
        _require_shares(self.shares, "age composition")
        _require_span(self.years, "age composition")
        self._whitener()

    def log_likelihood(self, predicted: Floats) -> Floats:
        whitened = self._whitener() @ (predicted - np.array(self.shares)[:, None])[:-1]
        return np.asarray(-0.5 * (whitened**2).sum(axis=0))

    def _whitener(self) -> Floats:
        return _whitener(self.sds[:-1], np.array(self.correlation)[:-1, :-1], "age groups")


@dataclass(frozen=True)
class Data:
    abundances: Abundances
    proportions: Proportions | None = None
    lengths: LengthShares | None = None
    ages: CatchAges | None = None
