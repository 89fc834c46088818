"""What the protocol asks matchers to compare, and how much of that is left (Givens 2.2).

Only searches are stored. What is left is worked out from them each time, so a later import,
rescoring or split brings back exactly the comparisons that nobody has made.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from workbench.catalog.bits import covered, from_bits, to_bits
from workbench.catalog.composites import Composites
from workbench.catalog.records import MatchState, Person, Phase
from workbench.catalog.shortcut import is_audited
from workbench.catalog.snapshot import Snapshot, StoredSearch
from workbench.catalog.subjects import Subject, Subjects, subjects_of
from workbench.progress import Progress, silent

__all__ = [
    "Cell",
    "Completeness",
    "PlanMemory",
    "SearchPlan",
    "Subject",
    "Task",
    "covered",
    "from_bits",
    "images_compared",
    "to_bits",
]


@dataclass(frozen=True)
class Cell:
    """A phase within one survey, or a later survey against an earlier one."""

    phase: Phase
    survey: int
    against: int

    def surveys(self, snapshot: Snapshot) -> str:
        names = snapshot.roster.survey_names
        return " against ".join(names[s] for s in dict.fromkeys((self.survey, self.against)))

    def label(self, snapshot: Snapshot) -> str:
        within = f", {self.phase.label.lower()}" * (self.phase is not Phase.INTERYEAR)
        return self.surveys(snapshot) + within


@dataclass(frozen=True)
class Task:
    """One query, with all its candidates and those that nobody has looked at yet."""

    query: Subject
    candidates: int
    left: int
    audit: bool = False


@dataclass(frozen=True)
class Completeness:
    """Audits are among the searches and pairs. Pairs below a search's top k are not left."""

    searches: int
    searches_left: int
    pairs: int
    pairs_left: int
    waived: bool
    audits_left: int = 0
    audit_pairs: int = 0
    audit_pairs_left: int = 0
    views_left: int = 0  # the pairs left, were each first search to stop at the top k

    @property
    def done(self) -> float:
        return 1 - self.pairs_left / self.pairs if self.pairs else 1.0


@dataclass
class PlanMemory:
    """What one plan worked out, for those of later revisions. Each entry has what it rests on."""

    subjects: dict[tuple[Phase, int], tuple[tuple[object, ...], Subjects]] = field(
        default_factory=dict
    )
    left: dict[Cell, dict[int, tuple[tuple[object, ...], int]]] = field(default_factory=dict)


def images_compared(snapshot: Snapshot) -> set[int]:
    """The images that have been on either side of a comparison, here or elsewhere."""
    bits = 0
    for search in snapshot.searches:
        bits |= covered(search) | 1 << search.image
    compared = set(from_bits(bits))
    for (_, surveys), through in snapshot.waivers.items():
        for survey in surveys:
            compared |= {i.id for i in snapshot.roster.by_survey.get(survey, ()) if i.id <= through}
    return compared


class SearchPlan:
    def __init__(self, snapshot: Snapshot, memory: PlanMemory | None = None) -> None:
        self.snapshot = snapshot
        self._memory = memory or PlanMemory()

    def cells(self) -> list[Cell]:
        ids = [survey.id for survey in self.snapshot.roster.surveys]
        within = [Cell(phase, s, s) for phase in (Phase.WITHIN_DAY, Phase.LOOK_AHEAD) for s in ids]
        return within + [Cell(Phase.INTERYEAR, late, early) for early, late in combinations(ids, 2)]

    def subjects(self, phase: Phase, survey: int) -> dict[int, Subject]:
        return self._subjects(phase, survey).by_id

    def tasks(self, cell: Cell) -> Iterator[Task]:
        """Each query that has any candidate, in order of date."""
        tasks = (self.task(cell, query, pool) for query, pool, _ in self._queries(cell))
        return (task for task in tasks if task.candidates)

    def task(self, cell: Cell, query: Subject, pool: int) -> Task:
        if cell.phase is Phase.WITHIN_DAY:
            # Against earlier ids only: each pair once, and a new image reopens no search.
            pool &= (1 << query[0].id) - 1
        candidates = _without(pool, self._never(query[0].whale))
        left = _without(candidates, self._under_way(query[0].whale))
        left ^= left & self.searched(cell, query, audit=False)
        return Task(query, candidates, self._not_waived(cell, query, left))

    def waiting(self, cell: Cell) -> Iterator[tuple[Subject, int]]:
        """The queries that have pairs left, in order of date, each with its pool for `task`."""
        return ((query, pool) for query, pool, _, left in self._sizes(cell) if left)

    def audits(self, cell: Cell) -> Iterator[Task]:
        """The second searches. They list whales already proposed or joined, like any other."""
        if cell.phase is not Phase.INTERYEAR or not self.snapshot.protocol.audit_share:
            return
        for query, pool, _ in self._queries(cell):
            if is_audited(self.snapshot, query[0], cell.against):
                own = {image.id for image in self.snapshot.roster.whales[query[0].whale]}
                apart = [image for image in self._never(query[0].whale) if image not in own]
                if candidates := self._not_waived(cell, query, _without(pool, apart)):
                    left = candidates & ~self.searched(cell, query, audit=True)
                    yield Task(query, candidates, left, audit=True)

    def searches_of(self, cell: Cell, query: Subject, audit: bool) -> list[StoredSearch]:
        """In this phase, against any survey."""
        of_image = self.snapshot.searches.of_image
        return [
            search
            for image in query
            for search in of_image.get(image.id, ())
            if search.phase is cell.phase and search.audit == audit
        ]

    def searched(self, cell: Cell, query: Subject, audit: bool, by: Person | None = None) -> int:
        """What the first searches of a query, or its audits, have dealt with."""
        # Dropping the top k from the protocol brings back the pairs that it passed over.
        with_skipped, bits = self.snapshot.protocol.top_k is not None, 0
        for search in self.searches_of(cell, query, audit):
            if by is None or search.matcher == by.id:
                bits |= covered(search, with_skipped)
        return bits

    def completeness(self, cell: Cell) -> Completeness:
        sizes = [(pairs, left) for _, _, pairs, left in self._sizes(cell)]
        top_k = self.snapshot.protocol.top_k if cell.phase is Phase.INTERYEAR else None
        views = sum(min(left, top_k or left) for _, left in sizes if left)
        audits = [(own.candidates.bit_count(), own.left.bit_count()) for own in self.audits(cell)]
        sizes += audits
        return Completeness(
            searches=len(sizes),
            searches_left=sum(left > 0 for _, left in sizes),
            pairs=sum(pairs for pairs, _ in sizes),
            pairs_left=sum(left for _, left in sizes),
            waived=self.waived_through(cell) > 0,
            audits_left=sum(left > 0 for _, left in audits),
            audit_pairs=sum(pairs for pairs, _ in audits),
            audit_pairs_left=sum(left for _, left in audits),
            views_left=views + sum(left for _, left in audits),
        )

    def matrix(self, progress: Progress = silent) -> dict[Cell, Completeness]:
        cells, found = self.cells(), dict[Cell, Completeness]()
        for cell in cells:
            progress("Counting what is left to match", len(found), len(cells))
            found[cell] = self.completeness(cell)
        return found

    def latest_cell(self, matcher: Person) -> Cell | None:
        """Where this person last began a search."""
        images = self.snapshot.images
        for search in reversed(self.snapshot.searches):
            if search.matcher == matcher.id and (
                first := images.get(int(search.candidates.partition(",")[0].partition("-")[0]))
            ):
                return Cell(search.phase, images[search.image].survey, first.survey)
        return None

    def waived_through(self, cell: Cell) -> int:
        return self.snapshot.waivers.get((cell.phase, frozenset((cell.survey, cell.against))), 0)

    def _not_waived(self, cell: Cell, query: Subject, candidates: int) -> int:
        through = self.waived_through(cell)
        return candidates >> through + 1 << through + 1 if query[0].id <= through else candidates

    def _subjects(self, phase: Phase, survey: int) -> Subjects:
        snapshot = self.snapshot
        judged = snapshot.composites if phase is Phase.INTERYEAR else None
        basis = snapshot.roster.by_survey.get(survey), snapshot.protocol, judged
        held = self._memory.subjects.get((phase, survey))
        if held is None or any(was is not now for was, now in zip(held[0], basis, strict=True)):
            held = basis, subjects_of(snapshot, phase, survey, lambda: self._composites)
            self._memory.subjects[phase, survey] = held
        return held[1]

    def _queries(self, cell: Cell) -> Iterator[tuple[Subject, int, int]]:
        """Each query, the pool that its candidates come from, and how many of those it meets."""
        days = self._subjects(cell.phase, cell.survey).days
        looks_ahead = self.snapshot.protocol.looks_ahead
        for day, (queries, pool) in days.items():
            if cell.phase is Phase.WITHIN_DAY:
                yield from ((query, pool, place) for place, query in enumerate(queries))
                continue
            if cell.phase is Phase.LOOK_AHEAD:
                pool = sum(bits for later, (_, bits) in days.items() if looks_ahead(day, later))
            else:
                pool = self._subjects(cell.phase, cell.against).bits
            size = pool.bit_count()
            yield from ((query, pool, size) for query in queries)

    def _sizes(self, cell: Cell) -> Iterator[tuple[Subject, int, int, int]]:
        """Each query that has any candidate, with its pool, its pairs and those that are left.

        The same counts as `task` gives, but most queries need no arithmetic on bits, and the rest
        need it only when something that they rest on has changed.
        """
        through, within_day = self.waived_through(cell), cell.phase is Phase.WITHIN_DAY
        remembered = self._memory.left.setdefault(cell, {})
        searches, top_k = self.snapshot.searches.of_image, self.snapshot.protocol.top_k
        for query, pool, pairs in self._queries(cell):
            first = query[0]
            never = self._never(first.whale)
            for image in never:
                if image < first.id if within_day else image != first.id:
                    pairs -= pool >> image & 1
            if not pairs:
                continue
            waived = first.id <= through
            if waived and (within_day or pool.bit_length() <= through + 1):
                yield query, pool, pairs, 0
                continue
            own = [searches[image.id] for image in query if image.id in searches]
            if not (own or waived or first.whale in self._settled):
                yield query, pool, pairs, pairs
                continue
            basis = pool, never, self._under_way(first.whale), own, through, top_k
            if (held := remembered.get(first.id)) is None or held[0] != basis:
                held = remembered[first.id] = basis, self.task(cell, query, pool).left.bit_count()
            yield query, pool, pairs, held[1]

    def _never(self, whale: int) -> Sequence[int]:
        """The whale's own images, and those of any whale that shares a frame with it."""
        roster = self.snapshot.roster
        own, mates = roster.whales[whale], roster.frame_mates
        if len(own) == 1 and whale not in mates:
            return (whale,)
        beside = {roster.images[mate].whale for i in own for mate in mates.get(i.id, ())}
        return [image.id for each in {whale, *beside} for image in roster.whales[each]]

    def _under_way(self, whale: int) -> Sequence[int]:
        whales = self.snapshot.roster.whales
        return [image.id for other in self._settled.get(whale, ()) for image in whales[other]]

    @cached_property
    def _composites(self) -> Composites:
        return Composites(self.snapshot)

    @cached_property
    def _settled(self) -> dict[int, set[int]]:
        """For each whale, those with which a match is under way or has been judged different."""
        images = self.snapshot.images
        standing = {state for state in MatchState if state.is_open} | {MatchState.DIFFERENT}
        settled: dict[int, set[int]] = defaultdict(set)
        for match in self.snapshot.matches.values():
            if match.state in standing:
                one, other = images[match.image].whale, images[match.other_image].whale
                settled[one].add(other)
                settled[other].add(one)
        return settled


def _without(bits: int, images: Sequence[int]) -> int:
    for image in images:
        if bits >> image & 1:
            bits ^= 1 << image
    return bits
