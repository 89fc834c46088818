"""A series of abundance estimates with correlated errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.estimate import Estimate, log_normal

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Series:
    """`logs` are the logarithms of the estimates, and `covariance` is theirs."""

    years: Sequence[int]
    logs: Floats
    covariance: Floats

    @property
    def cvs(self) -> Floats:
        """As in Zeh and Punt's Table 4, these are the standard errors of the logarithms."""
        return np.asarray(np.sqrt(np.diag(self.covariance)))

    @property
    def correlation(self) -> Floats:
        matrix = self.covariance / np.outer(self.cvs, self.cvs)
        matrix = (matrix + matrix.T) / 2
        np.fill_diagonal(matrix, 1)
        return np.asarray(matrix)

    @property
    def estimates(self) -> list[Estimate]:
        """Each with Buckland's interval."""
        pairs = zip(np.exp(self.logs).tolist(), self.cvs.tolist(), strict=True)
        return [log_normal(size, size * cv) for size, cv in pairs]

    def joined(self, other: "Series") -> "Series":
        """This series, then one whose errors are independent of it."""
        apart = np.zeros((len(self.years), len(other.years)))
        covariance = np.block([[self.covariance, apart], [apart.T, other.covariance]])
        return Series([*self.years, *other.years], np.append(self.logs, other.logs), covariance)

    def by_year(self) -> "Series":
        """In order, with the estimates of any one year averaged by generalised least squares."""
        years = sorted(set(self.years))
        weights = np.zeros((len(years), len(self.years)))
        for row, year in zip(weights, years, strict=True):
            own = np.flatnonzero(np.array(self.years) == year)
            row[own] = np.linalg.solve(self.covariance[np.ix_(own, own)], np.ones(len(own)))
            row /= row.sum()
        return Series(years, weights @ self.logs, weights @ self.covariance @ weights.T)
