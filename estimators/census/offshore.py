"""P4, the proportion of whales that pass within 4 km, from their distances offshore."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from estimators.errors import InputError, counted
from estimators.estimate import Estimate

VISUAL_RANGE = 4.0  # km
FARTHEST = 200.0  # km; well past the end of any transect
_FEW_BLOCKS = 8
_NOTABLY_WIDER = 1.2


@dataclass(frozen=True)
class P4:
    """The SE is the bootstrap's. The interval is Student's, on the number of whole blocks."""

    estimate: Estimate
    locations: int
    within: int
    days: int
    block_days: int
    warnings: Sequence[str]


def estimate_p4(
    days: Sequence[int],
    distances: Sequence[float],
    block_days: int,
    *,
    seed: int = 1,
    replicates: int = 10_000,
) -> P4:
    """The share of the distances, in km, that are 4 or less, with a moving-block bootstrap.

    A block is a run of `block_days` days that have locations. Zeh and Punt use 3 for acoustic
    locations, and 1, which is the ordinary bootstrap of days, for aerial sightings.
    """
    km = np.asarray(distances, float)
    _require_km(km)
    if len(days) != len(km) or block_days < 1:
        raise InputError("Each distance needs its day, and a block needs at least 1 day.")
    day = np.unique(days, return_inverse=True)[1]
    total, within = np.bincount(day), np.bincount(day, km <= VISUAL_RANGE)
    if (blocks := len(total) // block_days) < 2:
        raise InputError(
            f"Too few days: the distances are from {counted(len(total), 'day')}, and a bootstrap "
            f"with blocks of {counted(block_days, 'day')} needs {2 * block_days} or more."
        )
    p4 = float(within.sum() / total.sum())
    if not 0 < p4 < 1:
        raise InputError(
            f"{'Every' if p4 else 'No'} distance is within {VISUAL_RANGE:g} km, so P4 is {p4:g} "
            "with no SE, which the model cannot use. Are these all the locations, in km?"
        )
    rng = np.random.default_rng(seed)
    se = _bootstrap_se(within, total, block_days, replicates, rng)
    if se < 1e-9:
        raise InputError(
            f"Every block of days has the same share within {VISUAL_RANGE:g} km, so the bootstrap "
            "gives P4 no SE. Were one day's distances copied to the others?"
        )
    reach = se * float(stdtrit(blocks - 1, 0.975))
    warnings = []
    if blocks < _FEW_BLOCKS:
        warnings.append(
            f"The distances fill only {blocks} blocks of {counted(block_days, 'day')}, so the SE "
            "is rough, and probably too small."
        )
    if len(total) >= 3 * (longer := 2 * block_days + 1):
        wider = _bootstrap_se(within, total, longer, replicates, rng)
        if wider > _NOTABLY_WIDER * se:
            warnings.append(
                "Neighbouring days are alike for longer than a block, so the SE is probably too "
                f"small: blocks of {longer} days give {wider:.3f}."
            )
    estimate = Estimate(p4, se, max(p4 - reach, 0.0), min(p4 + reach, 1.0))
    return P4(estimate, len(km), int(within.sum()), len(total), block_days, warnings)


def _bootstrap_se(
    within: np.ndarray, total: np.ndarray, block: int, replicates: int, rng: np.random.Generator
) -> float:
    """Overlapping blocks are drawn and laid end to end, and the last is cut to the season's end."""
    days = len(total)
    starts = rng.integers(days - block + 1, size=(replicates, math.ceil(days / block), 1))
    drawn = (starts + np.arange(block)).reshape(replicates, -1)[:, :days]
    return float((within[drawn].sum(axis=1) / total[drawn].sum(axis=1)).std(ddof=1))


def _require_km(km: np.ndarray) -> None:
    if not len(km):
        raise InputError("There are no distances.")
    if not (np.isfinite(km).all() and km.min() >= 0):
        raise InputError("Every distance offshore must be a number, 0 or more.")
    if km.max() > FARTHEST:
        raise InputError(
            f"The distances reach {km.max():,.0f}, which is too far offshore to be in km. If they "
            "are in metres, divide them by 1,000 or head their column distance_m."
        )
