"""Importance sampling from a proposal that is adapted to the posterior.

Only one draw in about a thousand from the priors counts, so a mixture of normals is first fitted to
ever less flattened versions of the posterior. The final draws are all fresh and properly weighted,
so a poor fit costs time but biases nothing. The priors are standard normal in these coordinates.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp

from estimators.assessment.growth import Floats
from estimators.assessment.priors import ImpossiblePriorsError

BATCH = 2_000
_ENOUGH_TO_FIT = 150  # effective draws
_MOST_ROUNDS = 14
_FROM_THE_PRIOR = 0.05  # of the draws, which keeps every weight bounded
_WIDENED = 1.25


def effective_size(log_weights: Floats) -> float:
    if not np.isfinite(log_weights).any():
        return 0.0
    return float(np.exp(2 * logsumexp(log_weights) - logsumexp(2 * log_weights)))


@dataclass(frozen=True)
class Mixture:
    weights: Floats
    means: Floats
    roots: Floats  # the Cholesky factors of the covariances

    @classmethod
    def prior(cls, size: int) -> Self:
        return cls(np.ones(1), np.zeros((1, size)), np.eye(size)[None])

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        part = rng.choice(len(self.weights), count, p=self.weights)
        noise = rng.standard_normal((count, self.means.shape[1]))
        return np.asarray(self.means[part] + np.einsum("nij,nj->ni", self.roots[part], noise))

    def log_parts(self, points: Floats) -> Floats:
        """By component and point, up to a constant that is the same for every mixture."""
        z = (points - self.means[:, None]) @ np.linalg.inv(self.roots).transpose(0, 2, 1)
        scale = np.log(self.weights) - np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(scale[:, None] - 0.5 * (z**2).sum(axis=2))

    def log_density(self, points: Floats) -> Floats:
        return np.asarray(logsumexp(self.log_parts(points), axis=0))

    @classmethod
    def fit(cls, points: Floats, log_weights: Floats, rng: np.random.Generator) -> Self:
        """By EM, each covariance shrunk a little towards the whole's; then widened for safety."""
        weights = np.exp(log_weights - logsumexp(log_weights))
        points, weights = points[weights > 1e-9], weights[weights > 1e-9]
        size, effective = points.shape[1], 1 / (weights**2).sum()
        whole = np.cov(points.T, aweights=weights, ddof=0) + (1e-6 + 1 / effective**2) * np.eye(
            size
        )
        count = int(np.clip(effective / 70, 1, 8))
        means = points[rng.choice(len(points), count, replace=False, p=weights / weights.sum())]
        found = cls(
            np.full(count, 1 / count), means, np.repeat(np.linalg.cholesky(whole)[None], count, 0)
        )
        for _ in range(25):
            parts = found.log_parts(points)
            own = np.exp(parts - logsumexp(parts, axis=0)) * weights + 1e-300
            mass = own.sum(axis=1)
            means = own @ points / mass[:, None]
            apart = points - means[:, None]
            scatter = (apart * own[:, :, None]).transpose(0, 2, 1) @ apart
            pull = 4 / effective
            covariances = (scatter + pull * whole) / (mass + pull)[:, None, None]
            found = cls(mass / mass.sum(), means, np.linalg.cholesky(covariances))
        return cls(
            np.append((1 - _FROM_THE_PRIOR) * found.weights, _FROM_THE_PRIOR),
            np.vstack([found.means, np.zeros(size)]),
            np.vstack([found.roots * np.sqrt(_WIDENED), np.eye(size)[None]]),
        )


def adapt(
    log_likelihood: Callable[[Floats], Floats], size: int, rng: np.random.Generator
) -> Mixture:
    """Every round's draws are kept, each weighted against the mean of all the proposals so far."""
    proposals, points, fits = [Mixture.prior(size)], np.zeros((0, size)), np.zeros(0)
    rounds_at_full = 0
    while len(proposals) <= _MOST_ROUNDS and rounds_at_full < 2:
        new = proposals[-1].draw(BATCH, rng)
        points, fits = np.vstack([points, new]), np.append(fits, log_likelihood(new))
        if (possible := np.isfinite(fits)).sum() < 2 * size:
            proposals.append(proposals[0])
            continue
        kept, own = points[possible], fits[possible]
        drawn_by = logsumexp([proposal.log_density(kept) for proposal in proposals], axis=0)
        ratios = proposals[0].log_density(kept) - drawn_by
        power = _highest_power(ratios, own)
        rounds_at_full += power == 1
        proposals.append(Mixture.fit(kept, ratios + power * own, rng))
    if not np.isfinite(fits).any():
        raise ImpossiblePriorsError(
            f"None of {len(fits):,} draws satisfies the priors: none has a juvenile survival below "
            "the adults' that gives its MSYR at its MSYL, and a K that reaches its abundance. "
            "MSYR may be too high for the calving interval and maturity, or MSYL or survival "
            "too low."
        )
    return proposals[-1]


def _highest_power(ratios: Floats, fits: Floats) -> float:
    """Of the likelihood, at which enough draws still count to fit a proposal to."""
    wanted = min(_ENOUGH_TO_FIT, effective_size(ratios) / 2)

    def spare(log_power: float) -> float:
        return effective_size(ratios + np.exp(log_power) * fits) - wanted

    return 1.0 if spare(0) >= 0 else float(np.exp(brentq(spare, -40, 0, xtol=0.01)))
