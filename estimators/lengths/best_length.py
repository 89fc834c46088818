"""One whale's best length in one year, BESTLEN, and its grade, GRLEN (Appendix 1 c)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Self

import numpy as np

from estimators.estimate import Z95
from estimators.lengths.grades import Merit

TYPICAL_CV = 0.021  # of one good or fair length, mostly from the altimeter
_FEWEST_FOR_REGRESSION = 10


@dataclass(frozen=True)
class Length:
    """`shared_se` is the part of `se` that a calibration gives to every length alike."""

    metres: float
    se: float
    shared_se: float = 0.0


@dataclass(frozen=True)
class BestLength:
    metres: float
    se: float
    grlen: int
    images: int


def best_length(
    measured: Sequence[tuple[Length, Merit]], regressed: Sequence[Length] = ()
) -> BestLength | None:
    """The mean of the good and fair lengths. Poorer ones count only where there is no better.

    `regressed` are lengths worked out from a fluke's width or from snout to blowhole.
    """
    merits = [merit for _, merit in measured if merit.usable]
    if merits:
        return _mean([length for length, merit in measured if merit.usable], _grlen(merits))
    poorer = {
        7: [length for length, merit in measured if merit is Merit.APPROXIMATE],
        8: regressed,
        9: [length for length, merit in measured if merit is Merit.OBLIQUE],
    }
    return next((_mean(lengths, grlen) for grlen, lengths in poorer.items() if lengths), None)


def _grlen(merits: Sequence[Merit]) -> int:
    good = merits.count(Merit.GOOD)
    if len(merits) >= 5:
        return 1
    if len(merits) >= 2:
        return 2 if good == len(merits) else 4 if good == 0 else 3
    return 5 if good else 6


def _mean(lengths: Sequence[Length], grlen: int) -> BestLength:
    """Averaging does not reduce a shared error, and images that scatter widely are believed."""
    values, count = [length.metres for length in lengths], len(lengths)
    own = math.sqrt(sum(max(each.se**2 - each.shared_se**2, 0) for each in lengths)) / count
    seen = stdev(values) / math.sqrt(count) if count > 1 else 0
    shared = fmean(length.shared_se for length in lengths)
    return BestLength(fmean(values), math.hypot(max(own, seen), shared), grlen, count)


def shrinkage(earlier: BestLength, later: BestLength) -> float | None:
    """By how many metres a whale would have shrunk, if that is beyond the 95% limit of error.

    A poorer length has no known error, so it raises no doubt.
    """
    loss = earlier.metres - later.metres
    trusted = max(earlier.grlen, later.grlen) <= 6
    return loss if trusted and loss > Z95 * math.hypot(earlier.se, later.se) else None


@dataclass(frozen=True)
class Regression:
    """Total length on a part of the whale. The paper gives no coefficients, so they are fitted."""

    intercept: float
    slope: float
    residual_sd: float
    smallest: float
    largest: float

    @classmethod
    def fit(cls, parts: Sequence[float], totals: Sequence[float]) -> Self | None:
        if len(parts) < _FEWEST_FOR_REGRESSION or min(parts) == max(parts):
            return None
        slope, intercept = np.polyfit(parts, totals, 1).tolist()
        residuals = np.subtract(totals, np.polyval([slope, intercept], parts))
        return cls(intercept, slope, float(residuals.std(ddof=2)), min(parts), max(parts))

    def length(self, part: float) -> Length | None:
        """Nothing beyond the range that it was fitted to."""
        inside = self.smallest <= part <= self.largest
        return Length(self.intercept + self.slope * part, self.residual_sd) if inside else None
