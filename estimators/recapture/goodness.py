"""Parametric bootstraps of a fit: its goodness, and the spread of its abundance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from estimators.errors import InputError
from estimators.recapture import derived
from estimators.recapture.design import observe
from estimators.recapture.fitting import Fit, solution_of
from estimators.recapture.histories import Floats, Integers
from estimators.recapture.likelihood import log_probabilities
from estimators.recapture.simulation import loss_rates, simulate
from estimators.recapture.surface import Surface

_MOST_KINDS = 100  # of animal, over whose covariates a history's expected count is summed


@dataclass(frozen=True)
class GoodnessOfFit:
    """c-hat is the deviance over its mean under the model; above 1, the data vary too much."""

    deviance: float
    c_hat: float | None
    p_value: float
    replicates: int

    @property
    def warning(self) -> str | None:
        if self.p_value >= 0.05 or self.c_hat is None:
            return None
        return (
            f"The model fits poorly (c-hat {self.c_hat:.2f}, p = {self.p_value:.3f}). Some animals "
            "may be easier to see than it allows, or some links may be wrong. Take its standard "
            f"errors as at least {self.c_hat**0.5:.2f} times as large."
        )


def goodness_of_fit(
    fit: Fit, replicates: int = 200, *, seed: int = 1, on_fit: Callable[[], object] = lambda: None
) -> GoodnessOfFit:
    """Set the deviance against those of data simulated from the fit, and fitted again."""
    observed = deviance(solution_of(fit).surface)
    simulated = np.array([deviance(s) for s in _refits(fit, replicates, seed, False, on_fit)])
    if not len(simulated):
        raise InputError("Goodness of fit needs at least one replicate that converges.")
    c_hat = observed / float(simulated.mean()) if simulated.mean() > 1e-3 else None
    p_value = (1 + int((simulated >= observed - 1e-4).sum())) / (1 + len(simulated))
    return GoodnessOfFit(observed, c_hat, p_value, len(simulated))


def bootstrap_abundance(
    fit: Fit, replicates: int, *, seed: int = 1, on_fit: Callable[[], object] = lambda: None
) -> list[float]:
    """Replicates of the last period's abundance; infinite where one had too few recaptures."""
    refits = _refits(fit, replicates, seed, True, on_fit)
    return [derived.abundance(surface)[-1].estimate or np.inf for surface in refits]


def _refits(
    fit: Fit, replicates: int, seed: int, vary_numbers: bool, on_fit: Callable[[], object]
) -> Iterator[Surface]:
    solution, rng = solution_of(fit), np.random.default_rng(seed)
    for _ in range(replicates):
        on_fit()
        histories = simulate(solution.surface, rng, vary_numbers)
        if histories.animals and (surface := solution.refit(histories)):
            yield surface


def deviance(surface: Surface) -> float:
    """2 sum O log(O/E) over histories, pooled over covariates. With none, it is MARK's deviance.

    Animals are set only against those first seen in the same period, and watched on the same
    occasions.
    """
    design = surface.design
    pooled, history_of = design.histories.collapse([])
    bits = np.column_stack([design.first, np.packbits(design.histories.sampled, axis=1)])
    stratum = np.unique(bits, axis=0, return_inverse=True)[1].ravel()
    pairs: list[tuple[Integers, Integers, Floats]] = []
    for own in range(stratum.max() + 1):
        records = np.flatnonzero(stratum == own)
        kinds, weights = _kinds(design.traits[:, records], design.counts[records])
        histories = np.unique(history_of[records])
        repeated = np.repeat(histories, len(kinds))
        pairs.append(
            (repeated, np.resize(records[kinds], len(repeated)), np.resize(weights, len(repeated)))
        )
    history, record, weight = (np.concatenate(part) for part in zip(*pairs, strict=True))
    crossed = replace(pooled.take(history), covariates=design.histories.take(record).covariates)
    chances = log_probabilities(observe(crossed, design.model, design.predictor), surface.top.theta)

    rates = loss_rates(design)
    final = pooled.seen & (pooled.seen[:, ::-1].cumsum(axis=1)[:, ::-1] == 1)
    fates = np.where(final & pooled.lost[:, None], rates, np.where(pooled.seen, 1 - rates, 1))
    expected = np.bincount(history, weight * np.exp(chances)) * fates.prod(axis=1)
    return max(float(2 * pooled.counts @ np.log(pooled.counts / expected)), 0.0)


def _kinds(traits: Floats, counts: Floats) -> tuple[Integers, Floats]:
    """A record for each distinct set of traits, and its animals. Neighbours pool if many."""
    _, first, kind = np.unique(traits.T, axis=0, return_index=True, return_inverse=True)
    batch = np.arange(len(first)) * min(len(first), _MOST_KINDS) // len(first)
    _, start, size = np.unique(batch, return_index=True, return_counts=True)
    return first[start + size // 2], np.bincount(batch[kind.ravel()], counts).astype(float)
