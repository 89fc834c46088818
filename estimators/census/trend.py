"""The rate of increase, by generalised least squares on the logarithms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, stdtrit

from estimators.census.series import Floats, Series
from estimators.errors import InputError, counted
from estimators.estimate import Z95, Estimate


@dataclass(frozen=True, eq=False)
class Trend:
    """log N = a + b (year - centre).

    `covariance` takes the series' CVs as known. The published interval scales it by `dispersion`,
    the residual variance, and uses Student's t.
    """

    centre: float
    coefficients: Floats
    covariance: Floats
    dispersion: float
    degrees: int

    @property
    def rate(self) -> Estimate:
        """The yearly increase, exp(b) - 1."""
        return _less_one(self._exp(np.array([0.0, 1.0]), scaled=True))

    @property
    def rate_with_known_cvs(self) -> Estimate:
        return _less_one(self._exp(np.array([0.0, 1.0]), scaled=False))

    @property
    def fit_probability(self) -> float:
        """The chance of as much scatter about the line, if the CVs are right."""
        return float(chdtrc(self.degrees, self.dispersion * self.degrees))

    def at(self, year: float) -> Estimate:
        """The line, with its pointwise 95% band."""
        return Estimate(*self._exp(np.array([1, year - self.centre]), scaled=True))

    def _exp(self, row: Floats, scaled: bool) -> tuple[float, float, float, float]:
        se = math.sqrt(row @ self.covariance @ row * (self.dispersion if scaled else 1))
        reach = se * (float(stdtrit(self.degrees, 0.975)) if scaled else Z95)
        value, spread = math.exp(row @ self.coefficients), math.exp(min(reach, 100))
        return value, value * se, value / spread, value * spread


def fit_trend(series: Series) -> Trend:
    if (years := len(set(series.years))) < 3:
        raise InputError(
            f"Too few years: there is an abundance for {counted(years, 'year')}, and a rate of "
            "increase with an interval needs 3 or more."
        )
    centre, degrees = float(np.mean(series.years)), len(series.years) - 2
    coefficients, covariance, squares = _least_squares(series, [np.array(series.years) - centre])
    return Trend(centre, coefficients, covariance, squares / degrees, degrees)


def ratio_of_methods(series: Series, second: Sequence[bool]) -> Estimate:
    """How many times higher a second method reads than the first, if both share one slope.

    The CVs are taken as known: a disagreement must not widen its own interval.
    """
    years = np.array(series.years) - np.mean(series.years)
    coefficients, covariance, _ = _least_squares(series, [years, np.array(second, float)])
    ratio, se = math.exp(coefficients[2]), math.sqrt(covariance[2, 2])
    return Estimate(ratio, ratio * se, ratio / math.exp(Z95 * se), ratio * math.exp(Z95 * se))


def _least_squares(series: Series, columns: Sequence[Floats]) -> tuple[Floats, Floats, float]:
    design = np.column_stack([np.ones(len(series.years)), *columns])
    weighted = np.linalg.solve(series.covariance, design)
    covariance = np.asarray(np.linalg.inv(design.T @ weighted), float)
    coefficients = covariance @ weighted.T @ series.logs
    residuals = series.logs - design @ coefficients
    return (
        coefficients,
        covariance,
        float(residuals @ np.linalg.solve(series.covariance, residuals)),
    )


def _less_one(factor: tuple[float, float, float, float]) -> Estimate:
    value, se, lower, upper = factor
    return Estimate(value - 1, se, lower - 1, upper - 1)
