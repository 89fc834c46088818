"""Cooke's model, fitted by restricted maximum likelihood (Zeh and Punt 2005).

    log N4 = log N + log p + error,   log P4 = log p + error,   log p = log pi + process error

Each N is free, so only the P4 inform pi and the process variance. The paper's criterion then has
its minimum over all else in closed form, and one variance is left to search for.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from estimators.census.series import Floats, Series
from estimators.census.years import CensusYear
from estimators.errors import InputError, counted, name_some
from estimators.estimate import Z95

_LARGEST_SD = 3.0  # a twentyfold change from year to year
_GRID = np.append(0, np.geomspace(1e-5, _LARGEST_SD, 400) ** 2)
_FEW_P4 = 5


@dataclass(frozen=True, eq=False)
class CookeFit:
    """`proportions` has each abundance's fitted p. The limits are from the profile likelihood."""

    series: Series
    proportions: Sequence[float]
    mean_proportion: float
    process_sd: float
    process_sd_limits: tuple[float, float | None]
    warnings: Sequence[str]


@dataclass(frozen=True, eq=False)
class _Criterion:
    """The paper's criterion as a function of the process variance alone, up to a constant."""

    log_p4: Floats
    sampling: Floats

    def parts(self, variance: float) -> tuple[Floats, Floats, float]:
        """Each P4's weight and residual, and log pi."""
        weights = 1 / (self.sampling + variance)
        mean = float(weights @ self.log_p4 / weights.sum())
        return weights, self.log_p4 - mean, mean

    def value(self, variance: float) -> float:
        w, r, _ = self.parts(variance)
        return float(w @ r**2 - np.log(w).sum() + np.log(w.sum())) / 2

    def slope(self, variance: float) -> float:
        w, r, _ = self.parts(variance)
        return float(w.sum() - w @ w / w.sum() - w**2 @ r**2) / 2

    def curvature(self, variance: float) -> float:
        w, r, _ = self.parts(variance)
        projection = np.diag(w) - np.outer(w, w) / w.sum()
        return float((w * r) @ projection @ (w * r) - (projection**2).sum() / 2)


def fit_cooke(table: Sequence[CensusYear]) -> CookeFit:
    """The covariance is the inverse Hessian over every parameter, the process SD included."""
    table = sorted(table, key=lambda row: row.year)
    if twice := [year for year, count in Counter(row.year for row in table).items() if count > 1]:
        raise InputError(f"The census has more than one row for {name_some(twice)}.")
    counts = {row.year: (row.n4, row.n4_se / row.n4) for row in table if row.n4 and row.n4_se}
    p4 = {row.year: (row.p4.estimate, row.p4.cv) for row in table if row.p4.estimate}
    if not counts:
        raise InputError("No year of the census has an N4, so there is no abundance to estimate.")
    if len(p4) < 2:
        raise InputError(
            f"Too few years: the census has a P4 in {counted(len(p4), 'year')}. It needs 2 or more "
            "to tell how the proportion within 4 km varies between years."
        )
    n4, n4_cvs = np.array(list(counts.values()), float).T
    measured, p4_cvs = np.array(list(p4.values()), float).T
    criterion = _Criterion(np.log(measured), p4_cvs**2)
    variance = _minimum(criterion)
    weights, residuals, mean = criterion.parts(variance)

    # Each year's p lies between pi and its own P4. With no P4 its weight is 0, and p is pi.
    picks = np.equal.outer(list(counts), list(p4))
    weight, residual = picks @ weights, picks @ residuals
    pooled = 1 - variance * weight
    log_p = mean + (1 - pooled) * residual
    covariance = np.diag(n4_cvs**2 + variance * pooled) + np.outer(pooled, pooled) / weights.sum()
    if variance:
        shift = pooled * (weight * residual - weights**2 @ residuals / weights.sum())  # of log p
        covariance += np.outer(shift, shift) / criterion.curvature(variance)

    limits = _profile_limits(criterion, variance)
    return CookeFit(
        Series(list(counts), np.log(n4) - log_p, covariance),
        np.exp(log_p).tolist(),
        math.exp(mean),
        math.sqrt(variance),
        limits,
        _warnings(variance, limits[1], len(p4)),
    )


def _minimum(criterion: _Criterion) -> float:
    """The criterion can have several minima, so every one on a grid is refined."""
    slopes = np.array([criterion.slope(variance) for variance in _GRID])
    turns = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    found = [float(brentq(criterion.slope, _GRID[i], _GRID[i + 1], xtol=1e-16)) for i in turns]
    best = min([*found, 0.0, float(_GRID[-1])], key=criterion.value)
    if best == _GRID[-1] or (best and criterion.curvature(best) <= 0):
        low, high = np.exp([criterion.log_p4.min(), criterion.log_p4.max()])
        raise InputError(
            f"Cooke's model did not converge: no process SD below {_LARGEST_SD:g} fits P4 values "
            f"that run from {low:.3g} to {high:.3g}. Look for a mistyped one."
        )
    return best


def _profile_limits(criterion: _Criterion, best: float) -> tuple[float, float | None]:
    def excess(variance: float) -> float:
        return criterion.value(variance) - criterion.value(best) - Z95**2 / 2

    lower = math.sqrt(brentq(excess, 0, best)) if excess(0) > 0 else 0.0
    return lower, math.sqrt(brentq(excess, best, _GRID[-1])) if excess(_GRID[-1]) > 0 else None


def _warnings(variance: float, upper: float | None, years: int) -> list[str]:
    warnings = []
    if not variance:
        allowed = f"one of up to {upper:.2f}" if upper else "a large one"
        warnings.append(
            "The process SD is estimated at zero, because the P4 values differ no more than their "
            "SEs explain. Every year therefore gets the mean proportion, and the CVs may be much "
            f"too small: the data also allow {allowed}."
        )
    if years < _FEW_P4:
        warnings.append(
            f"Only {years} years have a P4, so the process SD is poorly known, and the CVs of "
            "years without a P4 may be too small."
        )
    return warnings
