"""What the protocol asks matchers to compare, and how much of that is left (Givens 2.2).

Only searches are stored. What is left is worked out from them each time, so a later import,
rescoring or split brings back exactly the comparisons that nobody has made. Sets of candidates are
integers with one bit for each image id, which makes millions of pairs quick to count.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from estimators.scores import Identifiability, Scores
from workbench.catalog.composites import Composites
from workbench.catalog.records import Image, MatchState, Person, Phase, decode_ids
from workbench.catalog.roster import grouped
from workbench.catalog.shortcut import is_audited
from workbench.catalog.snapshot import Snapshot, StoredSearch

Subject = Sequence[Image]
"""What one side of a comparison shows: an image, or a whale's images of one day or one survey.

It is known by the id of its first image.
"""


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

    @property
    def done(self) -> float:
        return 1 - self.pairs_left / self.pairs if self.pairs else 1.0


def to_bits(ids: Iterable[int]) -> int:
    listed = np.fromiter(ids, np.int64)
    flags = np.zeros(listed.max(initial=0) + 1, bool)
    flags[listed] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def from_bits(bits: int) -> list[int]:
    data = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
    ids: list[int] = np.flatnonzero(np.unpackbits(data, bitorder="little")).tolist()
    return ids


@lru_cache(maxsize=50_000)
def _viewed(candidates: str, viewed: int) -> int:
    return to_bits(decode_ids(candidates)[:viewed])


@lru_cache(maxsize=50_000)
def _passed_over(candidates: str, viewed: int, skipped: str) -> int:
    return to_bits(decode_ids(skipped)) if viewed == len(decode_ids(candidates)) else 0


def covered(search: StoredSearch, with_skipped: bool = True) -> int:
    """The candidates that a search has dealt with: by eye or, once it is finished, by rank."""
    bits = _viewed(search.candidates, search.viewed)
    if search.skipped and with_skipped:
        bits |= _passed_over(search.candidates, search.viewed, search.skipped)
    return bits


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
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._subjects: dict[tuple[Phase, int], dict[int, Subject]] = {}

    def cells(self) -> list[Cell]:
        ids = [survey.id for survey in self.snapshot.roster.surveys]
        within = [Cell(phase, s, s) for phase in (Phase.WITHIN_DAY, Phase.LOOK_AHEAD) for s in ids]
        return within + [Cell(Phase.INTERYEAR, late, early) for early, late in combinations(ids, 2)]

    def subjects(self, phase: Phase, survey: int) -> dict[int, Subject]:
        """What takes part in a phase. An image needs a picture, and scoring comes first."""
        if (phase, survey) not in self._subjects:
            snapshot = self.snapshot
            images = snapshot.roster.by_survey.get(survey, ())
            ready = [image for image in images if image.photograph and snapshot.is_scored(image)]
            zoned = bool(snapshot.protocol.zones)
            found: Iterable[Subject]
            if phase is Phase.WITHIN_DAY:
                found = ([image] for image in ready)
            elif phase is Phase.LOOK_AHEAD:
                readable = (image for image in ready if not (zoned and _all_x(image.scores)))
                found = grouped(readable, lambda image: (image.whale, image.date)).values()
            else:
                whales = grouped(ready, lambda image: image.whale).values()
                found = (own for own in whales if not zoned or self._has_marks(own))
            self._subjects[phase, survey] = {own[0].id: own for own in found}
        return self._subjects[phase, survey]

    def tasks(self, cell: Cell) -> Iterator[Task]:
        """Each query that has any candidate, in order of date."""
        whales = self.snapshot.roster.whales
        for query, candidates in self._queries(cell):
            whale = query[0].whale
            candidates &= ~self._never(whale)
            if not candidates:
                continue
            left = candidates
            for other in self._settled.get(whale, ()):
                left &= ~sum(1 << image.id for image in whales[other])
            left &= ~self.searched(cell, query, audit=False)
            yield Task(query, candidates, self._not_waived(cell, query, left))

    def audits(self, cell: Cell) -> Iterator[Task]:
        """The second searches. They list whales already proposed or joined, like any other."""
        if cell.phase is not Phase.INTERYEAR or not self.snapshot.protocol.audit_share:
            return
        for query, candidates in self._queries(cell):
            if is_audited(self.snapshot, query[0], cell.against):
                apart = self._frame_mates.get(query[0].whale, set()) - {query[0].whale}
                if candidates := self._not_waived(cell, query, candidates & ~self._of(apart)):
                    left = candidates & ~self.searched(cell, query, audit=True)
                    yield Task(query, candidates, left, audit=True)

    def searches_of(self, cell: Cell, query: Subject, audit: bool) -> list[StoredSearch]:
        """In this phase, against any survey."""
        return [s for image in query for s in self._searches.get((cell.phase, image.id, audit), ())]

    def searched(self, cell: Cell, query: Subject, audit: bool, by: Person | None = None) -> int:
        """What the first searches of a query, or its audits, have dealt with."""
        # Dropping the top k from the protocol brings back the pairs that it passed over.
        with_skipped, bits = self._has_top_k, 0
        for search in self.searches_of(cell, query, audit):
            if by is None or search.matcher == by.id:
                bits |= covered(search, with_skipped)
        return bits

    def completeness(self, cell: Cell) -> Completeness:
        sizes = [(task.candidates.bit_count(), task.left.bit_count()) for task in self.tasks(cell)]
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
        )

    def latest_cell(self, matcher: Person) -> Cell | None:
        """Where this person last began a search."""
        images = self.snapshot.images
        for search in reversed(self.snapshot.searches):
            if search.matcher == matcher.id and (
                first := images.get(decode_ids(search.candidates)[0])
            ):
                return Cell(search.phase, images[search.image].survey, first.survey)
        return None

    def waived_through(self, cell: Cell) -> int:
        return self.snapshot.waivers.get((cell.phase, frozenset((cell.survey, cell.against))), 0)

    def _not_waived(self, cell: Cell, query: Subject, candidates: int) -> int:
        through = self.waived_through(cell)
        return candidates >> through + 1 << through + 1 if query[0].id <= through else candidates

    def _queries(self, cell: Cell) -> Iterator[tuple[Subject, int]]:
        subjects = self.subjects(cell.phase, cell.survey)
        days = grouped((own[0] for own in subjects.values()), lambda image: image.date)
        of_day = {day: to_bits(image.id for image in firsts) for day, firsts in days.items()}
        others = to_bits(self.subjects(cell.phase, cell.against))
        looks_ahead = self.snapshot.protocol.looks_ahead
        for day in sorted(days):
            if cell.phase is Phase.LOOK_AHEAD:
                others = sum(bits for later, bits in of_day.items() if looks_ahead(day, later))
            for first in days[day]:
                if cell.phase is Phase.WITHIN_DAY:
                    # Against earlier ids only: each pair once, and a new image reopens no search.
                    others = of_day[day] & (1 << first.id) - 1
                yield subjects[first.id], others

    def _has_marks(self, images: Subject) -> bool:
        scored = [image.scores for image in images]
        if len(images) > 1:
            scored.append(self._composites.of(images).scores)
        grades = (score.identifiability for scores in scored for score in scores.values())
        return any(grade.at_least(Identifiability.M_MINUS) for grade in grades)

    def _never(self, whale: int) -> int:
        """The whale's own images, and those of any whale that shares a frame with it."""
        return self._of({whale, *self._frame_mates.get(whale, ())})

    def _of(self, whales: set[int]) -> int:
        return sum(1 << image.id for own in whales for image in self.snapshot.roster.whales[own])

    @cached_property
    def _has_top_k(self) -> bool:
        return self.snapshot.protocol.top_k is not None

    @cached_property
    def _composites(self) -> Composites:
        return Composites(self.snapshot)

    @cached_property
    def _frame_mates(self) -> dict[int, set[int]]:
        frames = grouped(self.snapshot.images.values(), lambda i: i.photograph and i.photograph.id)
        mates: dict[int, set[int]] = defaultdict(set)
        for frame, images in frames.items():
            if frame is not None and len(images) > 1:
                for image in images:
                    mates[image.whale] |= {other.whale for other in images}
        return mates

    @cached_property
    def _settled(self) -> dict[int, set[int]]:
        """For each whale, those with which a match is under way or has been judged different."""
        images = self.snapshot.images
        settled: dict[int, set[int]] = defaultdict(set)
        for match in self.snapshot.matches.values():
            if match.state.is_open or match.state is MatchState.DIFFERENT:
                one, other = images[match.image].whale, images[match.other_image].whale
                settled[one].add(other)
                settled[other].add(one)
        return settled

    @cached_property
    def _searches(self) -> dict[tuple[Phase, int, bool], list[StoredSearch]]:
        searches = defaultdict(list)
        for search in self.snapshot.searches:
            searches[search.phase, search.image, search.audit].append(search)
        return searches


def _all_x(scores: Scores) -> bool:
    return all(score.identifiability is Identifiability.X for score in scores.values())
