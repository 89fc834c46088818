"""Abundance and survival with and without the correction for missed matches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from estimators.errors import counted
from estimators.estimate import Estimate
from estimators.missed_matches import (
    ENOUGH,
    Audits,
    Rejoined,
    chapman_factor,
    corrected,
    model_factors,
    rejoin,
)
from workbench.analysis.occasions import Captures, Period, intervals
from workbench.analysis.paired_searches import PairedSearches
from workbench.analysis.robust import RobustDesign
from workbench.analysis.two_sample import ChapmanPair
from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True)
class Correction:
    """Of marked abundance in one period."""

    method: str
    period: Period
    plain: Estimate
    corrected: Estimate


@dataclass(frozen=True)
class MissRates:
    """Of a first search cut short at the top k, of a full one, and of an audit."""

    audits: Audits
    short: Estimate
    full: Estimate
    audit: Estimate


@dataclass(frozen=True)
class MissedMatches:
    """`miss` is the share of links that no search found, and is undefined if audits are too few."""

    searches: int
    short: int
    paired: int
    viewed: int
    rates: MissRates
    rates_by_class: Mapping[str, MissRates]
    ranks: Sequence[int]
    miss: Estimate = field(default_factory=Estimate)
    by_class: bool = False
    abundance: Sequence[Correction] = ()
    survival: Estimate = field(default_factory=Estimate)

    @property
    def curve(self) -> list[tuple[int, int]]:
        """Candidates viewed, and the matches that ranked audits had found by then."""
        return list({rank: found for found, rank in enumerate(sorted(self.ranks), 1)}.items())

    def correction_of(self, marked: Estimate) -> Estimate:
        return next((own.corrected for own in self.abundance if own.plain is marked), Estimate())

    @property
    def cautions(self) -> list[str]:
        cut = f"{self.short:,} of {counted(self.searches, 'search', 'searches')} between years"
        if any(own.corrected.estimate for own in self.abundance) or self.survival.estimate:
            return [
                "The correction for missed matches assumes that two searches miss independently. "
                "If some matches are hard for everyone, it is too small."
            ]
        if not self.short:
            return []
        own = self.rates.audits.short
        why = (
            f"there are too few audits to correct for that: those of short searches found "
            f"{counted(own.by_audit, 'verified match', 'verified matches')}, and it takes "
            f"{ENOUGH}, at least one of them also found by the first search"
            if self.miss.estimate is None
            else "these data give no corrected estimate"
        )
        return [
            f"{cut} stopped at the top of a ranked list, and {why}. Matches further down were "
            "missed, so abundance is probably too high and survival too low."
        ]


def missed_matches(
    snapshot: Snapshot,
    captures: Captures,
    pairs: Sequence[ChapmanPair],
    robust: RobustDesign,
    seed: int,
) -> MissedMatches | None:
    """None if no search was cut short or audited."""
    if not any(search.skipped or search.audit for search in snapshot.searches):
        return None
    captures = robust.captures or captures
    done = PairedSearches(snapshot, captures)
    if not done.short and not done.paired:
        return None

    def rates(audits: Audits) -> MissRates:
        return MissRates(audits, *audits.estimates(seed))

    classes = zip(done.classes, done.audits, strict=True) if len(done.classes) > 1 else ()
    found = MissedMatches(
        done.searches,
        done.short,
        done.paired,
        done.viewed,
        rates(sum(done.audits, Audits())),
        {name: rates(own) for name, own in classes if own.pooled.by_audit >= ENOUGH},
        done.ranks,
    )
    if (rejoined := rejoin(done.whales, done.audits, done.effort, seed)) is None:
        return found
    abundance = [_chapman(pair, captures, rejoined) for pair in pairs if pair.m]
    survival = Estimate()
    if robust.models:
        factors, of_survival = model_factors(
            rejoined, captures.histories, intervals(robust.periods)
        )
        survival = corrected(robust.survival, of_survival, most=1)
        abundance += [
            Correction("Robust design", period, plain, corrected(plain, factor))
            for period, plain, factor in zip(robust.periods, robust.by_period, factors, strict=True)
            if plain.estimate is not None
        ]
    return replace(
        found,
        miss=rejoined.miss,
        by_class=rejoined.by_class,
        abundance=abundance,
        survival=survival,
    )


def _chapman(pair: ChapmanPair, captures: Captures, rejoined: Rejoined) -> Correction:
    one, other = map(captures.occasions.index, pair.occasions)
    factor = chapman_factor(rejoined, one, other, pair.m)
    return Correction("Chapman", pair.occasions, pair.marked, corrected(pair.marked, factor))
