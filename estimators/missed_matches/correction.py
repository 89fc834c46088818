"""Correct an estimate by the factor that rejoining the split histories moves it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.estimate import Z95, Estimate
from estimators.missed_matches.links import Sightings, without_misses
from estimators.missed_matches.rates import Audits, from_draws
from estimators.recapture import derived
from estimators.recapture.givens import BASELINE
from estimators.recapture.histories import CaptureHistories, Floats
from estimators.recapture.model import Kind, Model, Parameter
from estimators.recapture.solution import solve
from estimators.recapture.surface import Surface

_NEAR = 0.005  # the draws within this quantile of a limit stand for it


@dataclass(frozen=True)
class Rejoined:
    """`histories` are those at the estimate of `miss`, then at its lower and its upper limit.

    `miss` is the chance that a link was missed by every search that looked for it.
    """

    miss: Estimate
    by_class: bool
    histories: Sequence[CaptureHistories]


Factor = Sequence[float | None]
"""What an estimate is multiplied by under each of `Rejoined.histories`; None where undefined."""


def rejoin(
    whales: Mapping[Sightings, int], audits: Sequence[Audits], effort: Floats, seed: int = 0
) -> Rejoined | None:
    """None if the audits are too few. There is one `Audits` for each mark class.

    `effort[class, earlier, later, full, audited]` counts the pairs that were searched in each way.
    The classes have rates of their own only if each has enough audits.
    """
    pooled, cut = sum(audits, Audits()), bool(effort[..., 0, :].any())
    if not pooled.suffice(cut):
        return None
    used = [(own, pairs) for own, pairs in zip(audits, effort, strict=True) if pairs.any()]
    by_class = len(used) > 1 and all(a.suffice(bool(pairs[..., 0, :].any())) for a, pairs in used)
    rng = np.random.default_rng(seed)
    if by_class:
        rates = np.array([own.rates() for own in audits])
        draws = np.stack([own.draws(rng) for own in audits], axis=1)
    else:
        rates = np.tile(pooled.rates(), (len(audits), 1))
        draws = np.repeat(pooled.draws(rng)[:, None], len(audits), axis=1)

    shares = effort / np.maximum(effort.sum(axis=(-2, -1), keepdims=True), 1)
    links = np.zeros(effort.shape[:3])
    for whale, count in whales.items():
        for _, _, link in whale.searched_links():
            links[link] += count
    if not links.any():
        return None

    def miss(rates: Floats) -> Floats:
        found: Floats = np.einsum("cijfa,cfa->cij", shares, _by_way(rates))
        return found

    def overall(rates: Floats) -> Floats:
        # A cell's found links stand for more true ones, the more that it misses.
        classes, *_ = where = links.nonzero()
        own = np.einsum("lfa,...lfa->...l", shares[where], _by_way(rates)[..., classes, :, :])
        share: Floats = 1 - links.sum() / (links[where] / (1 - own)).sum(axis=-1)
        return share

    drawn = overall(draws)
    quantile = (drawn.argsort().argsort() + 0.5) / len(drawn)
    limits = [draws[abs(quantile - q) < _NEAR].mean(axis=0) for q in (0.025, 0.975)]
    histories = [without_misses(whales, miss(own)) for own in (rates, *limits)]
    return Rejoined(from_draws(max(float(overall(rates)), 0), drawn), by_class, histories)


def _by_way(rates: Floats) -> Floats:
    """[..., full, audited]: an audited link is lost only if the audit misses it as well."""
    first, audit = rates[..., :2], rates[..., 2:]
    return np.stack([first, first * audit], axis=-1)


def chapman_factor(rejoined: Rejoined, one: int, other: int, recaptures: int) -> Factor:
    """Missed links leave the whales of each occasion as they are, and lower only recaptures."""
    both = (h.counts[h.seen[:, one] & h.seen[:, other]].sum() for h in rejoined.histories)
    return [float(recaptures / own) if recaptures and own > 0 else None for own in both]


def model_factors(
    rejoined: Rejoined, observed: CaptureHistories, intervals: Sequence[float]
) -> tuple[list[Factor], Factor]:
    """For the abundance of each primary period, and for survival, in the baseline robust design.

    Its likelihood rests on sums over histories, so a negative count among them does no harm.
    """
    solution = solve(observed, Model(Kind.ROBUST, BASELINE, intervals=intervals), restarts=False)
    before = _read(solution.surface)
    after = [
        _read(surface) if (surface := solution.refit(own)) else [None] * len(before)
        for own in rejoined.histories
    ]
    *abundance, survival = (
        [new / old if old and new and new > 0 else None for new in values]
        for old, *values in zip(before, *after, strict=True)
    )
    return list(abundance), survival


def _read(surface: Surface) -> list[float | None]:
    cells = (c for c in surface.design.predictor.cells if c.parameter is Parameter.SURVIVAL)
    cell, traits = next(cells, None), derived.typical_traits(surface, {})
    survival = derived.probability(surface, cell, traits, False) if cell else Estimate()
    # Every whale of a period stands for as many as any other. That number is read off records of
    # one whale each, since `abundance` does not take negative counts.
    design = surface.design
    ones = np.ones_like(design.counts)
    means = design.seen_in @ design.counts / (design.seen_in @ ones)
    sizes = zip(derived.abundance(surface, ones), means.tolist(), strict=True)
    return [*(own.estimate and own.estimate * mean for own, mean in sizes), survival.estimate]


def corrected(estimate: Estimate, factor: Factor, most: float = math.inf) -> Estimate:
    """Scale an estimate, and widen each side of its interval by the factor's own uncertainty.

    How many matches were found is independent of which search found them, so on the log scale the
    two distances to a limit add in squares.
    """
    scale, *ends = factor
    if not estimate.estimate or scale is None:
        return Estimate()
    plain, value = estimate.estimate, estimate.estimate * scale
    point = min(value, most)
    moves = [math.log(end / scale) for end in ends if end]
    if len(moves) < len(ends):
        return Estimate(point)
    down, up = min(0, *moves), max(0, *moves)

    def limit(own: float | None, move: float, side: int) -> float | None:
        if not own:
            return own
        # From the capped point, so that an estimate at its ceiling keeps an interval.
        return min(point * math.exp(side * math.hypot(math.log(own / plain), move)), most)

    cv = None if estimate.cv is None else math.hypot(estimate.cv, (up - down) / (2 * Z95))
    se = None if cv is None else point * cv
    return Estimate(point, se, limit(estimate.lower, down, -1), limit(estimate.upper, up, 1))
