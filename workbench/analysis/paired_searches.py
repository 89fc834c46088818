"""What the searches between years say of missed matches: who looked where, and who found what."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from estimators.missed_matches import Audits, Paired, Sightings
from estimators.scores import Identifiability
from workbench.analysis.occasions import Captures
from workbench.catalog.composites import Composites
from workbench.catalog.records import Phase, decode_ids
from workbench.catalog.roster import grouped
from workbench.catalog.search_plan import Cell, SearchPlan, Subject, covered, to_bits
from workbench.catalog.snapshot import Snapshot, StoredSearch

_CLASSES = ("Highly marked", "Moderately marked")


@dataclass(frozen=True)
class _Looks:
    """One query's searches of one survey, as bits of candidates. An audit counts once finished."""

    first: int
    first_found: int
    audit: int
    audit_found: int
    short: bool
    viewed: int
    audits: Sequence[StoredSearch]


class PairedSearches:
    """The arguments of `rejoin`, how far the searches went, and the ranks of the audits' finds."""

    def __init__(self, snapshot: Snapshot, captures: Captures) -> None:
        self._snapshot, self._plan = snapshot, SearchPlan(snapshot)
        self._composites = Composites(snapshot)
        self._column = {survey.id: index for index, survey in enumerate(captures.occasions)}
        self._of_survey = {
            survey: to_bits(image.id for image in images)
            for survey, images in snapshot.roster.by_survey.items()
        }
        self._linked = {
            frozenset((match.image, match.other_image))
            for match in snapshot.matches.values()
            if match.state.joins
        }
        self.classes = _CLASSES if snapshot.protocol.zones else ("All",)
        self.audits = [Audits() for _ in self.classes]
        self.effort = np.zeros((len(self.classes), len(self._column), len(self._column), 2, 2))
        self.searches = self.short = self.paired = self.viewed = 0
        self.ranks: list[int] = []
        self.whales: Counter[Sightings] = Counter()
        for early, late in combinations(self._column, 2):
            self._count_effort(Cell(Phase.INTERYEAR, late, early))
        for whale in captures.whales if self.paired else ():
            self.whales.update(self._as_searched(whale.images))

    def _count_effort(self, cell: Cell) -> None:
        for query in self._plan.subjects(cell.phase, cell.survey).values():
            looks = self._looks(query, cell.against)
            if looks.first:
                self.searches += 1
                self.short += looks.short
                self.paired += bool(looks.audit)
                self.viewed += looks.viewed.bit_count()
                twice = (looks.first & looks.audit).bit_count()
                own = self.effort[self._class(query), self._column[cell.against]]
                own[self._column[cell.survey], int(not looks.short)] += (
                    looks.first.bit_count() - twice,
                    twice,
                )

    def _as_searched(self, images: Subject) -> Iterator[Sightings]:
        """The whale, in pieces if only a later look joined what the searches had missed.

        The correction stands in for every link that they missed, so that one would count twice.
        """
        seen = grouped(images, lambda image: image.survey)
        order = [survey.id for survey in self._snapshot.roster.surveys if survey.id in seen]
        group = {survey: frozenset([survey]) for survey in order}
        certain = set()
        for early, late in combinations(order, 2):
            looks, target = self._looks(seen[late], early), to_bits(i.id for i in seen[early])
            if early in self._column and late in self._column:
                self._count_match(seen[late], looks, target)
            if self._needed_no_search(seen[early], seen[late], bool(looks.first & target)):
                certain.add((early, late))
            if (early, late) in certain or (looks.first_found | looks.audit_found) & target:
                joined = group[early] | group[late]
                group |= dict.fromkeys(joined, joined)
        column = self._column
        for piece in dict.fromkeys(group.values()):
            if own := [survey for survey in column if survey in piece]:
                yield Sightings(
                    tuple(column[survey] for survey in own),
                    tuple(self._class(seen[survey]) for survey in own),
                    frozenset((column[a], column[b]) for a, b in certain if {a, b} <= {*own}),
                )

    def _needed_no_search(self, early: Subject, late: Subject, searched: bool) -> bool:
        """Linked by an imported ID, or by a match or merge made before any search reached it."""
        if {image.name for image in early} & {image.name for image in late} - {None}:
            return True
        pairs = (frozenset((one.id, other.id)) for one in early for other in late)
        return not searched and not self._linked.isdisjoint(pairs)

    def _count_match(self, query: Subject, looks: _Looks, target: int) -> None:
        for search in looks.audits:
            if search.ranked and (found := _found(search) & target):
                listed = decode_ids(search.candidates)
                self.ranks.append(next(n for n, own in enumerate(listed, 1) if found >> own & 1))
                break
        # A whale already joined by another route was not on the first list, so it was not missed.
        if looks.first & target and looks.audit & target:
            first, audit = bool(looks.first_found & target), bool(looks.audit_found & target)
            own = Paired(int(first and audit), int(first and not audit), int(audit and not first))
            self.audits[self._class(query)] += Audits(own) if looks.short else Audits(full=own)

    def _looks(self, query: Subject, against: int) -> _Looks:
        cell, there = Cell(Phase.INTERYEAR, query[0].survey, against), self._of_survey[against]
        firsts, audits = (
            [s for s in self._plan.searches_of(cell, query, audit) if covered(s, False) & there]
            for audit in (False, True)
        )
        # Half a ranked list holds the easy matches, and would make the first search look better.
        if not any(search.viewed == len(decode_ids(search.candidates)) for search in audits):
            audits = []
        viewed = first_found = audit = audit_found = 0
        for search in firsts:
            viewed |= covered(search, False)
            first_found |= _found(search)
        for search in audits:
            audit |= covered(search)
            audit_found |= _found(search)
        first = self._plan.searched(cell, query, audit=False) & there
        return _Looks(first, first_found, audit, audit_found, first != viewed, viewed, audits)

    def _class(self, query: Subject) -> int:
        """By the query's own survey alone, so that finding its match cannot change its class."""
        if len(self.classes) == 1:
            return 0
        scores = self._composites.of(query).scores.values()
        return int(not any(s.identifiability.at_least(Identifiability.H_MINUS) for s in scores))


def _found(search: StoredSearch) -> int:
    return sum(1 << image for image in decode_ids(search.found))
