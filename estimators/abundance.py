"""From marked whales to all whales."""

import math

import numpy as np

from estimators.chapman import chapman
from estimators.estimate import Estimate, log_normal


def total_abundance(marked: Estimate, p_star: Estimate) -> Estimate:
    """N = marked / p*, with the delta-method variance and Buckland's interval (Givens 2.3.4)."""
    if marked.estimate is None or not p_star.estimate:
        return Estimate()
    total = marked.estimate / p_star.estimate
    if marked.se is None or p_star.se is None:
        return Estimate(total)
    return log_normal(total, math.hypot(marked.se, total * p_star.se) / p_star.estimate)


def bootstrap_chapman_total(
    n1: int, n2: int, recaptures: int, p_star: Estimate, *, seed: int, replicates: int = 20_000
) -> Estimate:
    """Total abundance with the percentile interval of Givens 3.5.

    Each replicate draws the four two-occasion histories from a multinomial over the estimated
    marked population, and p* from a normal.
    """
    marked = chapman(n1, n2, recaptures)
    total = total_abundance(marked, p_star)
    if not recaptures or total.se is None or marked.estimate is None:
        return Estimate(total.estimate)
    rng = np.random.default_rng(seed)
    seen = np.array([recaptures, n1 - recaptures, n2 - recaptures])
    size = max(round(marked.estimate), int(seen.sum()))
    shares = np.append(seen, size - seen.sum()) / size
    both, first, second, _ = rng.multinomial(size, shares, replicates).T
    draws = (both + first + 1) * (both + second + 1) / (both + 1) - 1
    return bootstrap_total(total, draws, p_star, rng)


def bootstrap_total(
    total: Estimate, marked: np.ndarray, p_star: Estimate, rng: np.random.Generator
) -> Estimate:
    """The percentile interval of replicates of marked abundance, each over a normal draw of p*."""
    marked = np.resize(marked, max(len(marked), 20_000))  # so that p* adds no noise of its own
    proportions = rng.normal(p_star.estimate or 0.0, p_star.se or 0.0, len(marked))
    possible = proportions > 0
    totals = marked[possible] / np.minimum(proportions[possible], 1)
    limits = np.quantile(totals, [0.025, 0.975], method="nearest").tolist()
    se = float(totals.std(ddof=1)) if np.isfinite(totals).all() else None
    return Estimate(total.estimate, se, *(limit if limit < math.inf else None for limit in limits))
