"""The chance that a search misses a true match, from matches that two people looked for.

Among the matches that one search found, the share that the other did not is the other's miss rate.
That needs no count of the matches that both missed, but it does need the two to be independent.
"""

from dataclasses import astuple, dataclass
from typing import Self

import numpy as np

from estimators.estimate import Estimate
from estimators.recapture.histories import Floats

ENOUGH = 10  # matches that audits must have found before a rate is used
_DRAWS = 10_000


@dataclass(frozen=True)
class Paired:
    """True matches, by which of two searches found them."""

    both: int = 0
    first_only: int = 0
    audit_only: int = 0

    def __add__(self, other: Self) -> Self:
        return type(self)(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def by_audit(self) -> int:
        return self.both + self.audit_only

    @property
    def suffices(self) -> bool:
        return self.by_audit >= ENOUGH and self.both > 0


@dataclass(frozen=True)
class Audits:
    """Paired searches whose first was cut short at the top k, and those whose first was full."""

    short: Paired = Paired()
    full: Paired = Paired()

    def __add__(self, other: Self) -> Self:
        return type(self)(self.short + other.short, self.full + other.full)

    @property
    def pooled(self) -> Paired:
        return self.short + self.full

    def suffice(self, for_short: bool) -> bool:
        """Whether they measure the misses of full searches, or of short ones too."""
        return (self.short if for_short else self.pooled).suffices

    def rates(self) -> Floats:
        """The miss rates of a short first search, of a full first search, and of an audit."""
        missed, found = self._outcomes(np.array(astuple(self), float))
        return _share(missed, found)

    def draws(self, rng: np.random.Generator) -> Floats:
        """Rows of `rates` under Jeffreys' prior, which leaves room for misses if none was seen."""
        counts = np.array(astuple(self), float)
        counts += 0.5 * counts.any(axis=1, keepdims=True)
        return _share(*self._outcomes(rng.gamma(counts, size=(_DRAWS, *counts.shape))))

    def estimates(self, seed: int = 0) -> list[Estimate]:
        """`rates` with their intervals. Each is undefined if no match of its own bears on it."""
        rates, draws = self.rates(), self.draws(np.random.default_rng(seed))
        bearing = self.short.by_audit, self.full.by_audit, self.pooled.both + self.pooled.first_only
        return [
            from_draws(rates[kind], draws[:, kind]) if matches else Estimate()
            for kind, matches in enumerate(bearing)
        ]

    def _outcomes(self, counts: Floats) -> tuple[Floats, Floats]:
        """For each kind of search, how many of the other's matches it missed and found."""
        both, first_only, audit_only = np.moveaxis(counts, -1, 0)
        missed = np.concatenate([audit_only, first_only.sum(axis=-1, keepdims=True)], axis=-1)
        found = np.concatenate([both, both.sum(axis=-1, keepdims=True)], axis=-1)
        # People differ, so the audits stand in for full first searches only when those are few.
        if not self.full.suffices:
            missed[..., 1] += missed[..., 2]
            found[..., 1] += found[..., 2]
        return missed, found


def from_draws(estimate: float, draws: Floats) -> Estimate:
    point = float(estimate)
    lower, upper = np.quantile(draws, [0.025, 0.975]).tolist()
    return Estimate(point, float(draws.std()), min(lower, point), max(upper, point))


def _share(missed: Floats, found: Floats) -> Floats:
    share: Floats = missed / np.maximum(missed + found, 1e-300)
    return share
