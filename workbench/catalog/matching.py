"""Search one whale against its candidates, and propose matches."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from workbench.catalog import claims
from workbench.catalog.bits import bits_of, from_bits, is_finished
from workbench.catalog.gate import Catalog
from workbench.catalog.records import MatchState, Person, Phase, decode_ids, encode_ids
from workbench.catalog.rings import Ring, add_rings
from workbench.catalog.search_plan import Cell, SearchPlan, Subject, Task
from workbench.catalog.snapshot import StoredSearch
from workbench.catalog.transaction import Transaction

Order = Callable[[Subject], Sequence[int]]
"""For a query, the ids of the first images of the cell's subjects, best first."""


@dataclass(frozen=True)
class Search:
    """A query and its list. It is stored with its first decision, and resumes at `viewed`.

    `skipped` are the candidates below the protocol's top k. No screen may show `audit`.
    """

    cell: Cell
    query: Subject
    listed: Sequence[int]
    subjects: dict[int, Subject]
    viewed: int
    ranked: bool = False
    skipped: Sequence[int] = ()
    audit: bool = False

    def candidate(self, position: int) -> Subject:
        subject = self.subjects[self.listed[position]]
        return _unlinked(subject) if self.audit else subject

    def candidates(self, start: int, most: int) -> list[Subject]:
        return [self.candidate(place) for place in range(len(self.listed))[start : start + most]]


def next_search(
    plan: SearchPlan,
    cell: Cell,
    matcher: Person,
    skipping: Collection[int] = (),
    order: Order | None = None,
    without: Collection[int] = (),
    first: int | None = None,
) -> Search | None:
    """The matcher's own unfinished search, else a new one, else one that another left unfinished.

    Queries whose first image is in `skipping` come last of all, and those in `without` never.
    The query `first` comes before all. A new search follows `order`.
    There is none when all that is left needs another person.
    """

    def begun(task: Task) -> StoredSearch | None:
        for stored in reversed(plan.searches_of(cell, task.query[:1], task.audit)):
            if not is_finished(stored) and bits_of(stored.candidates, stored.viewed) & task.left:
                return stored
        return None

    def priority(task: Task) -> tuple[bool, int, dt.date]:
        stored = begun(task)
        turn = 1 if stored is None else 0 if stored.matcher == matcher.id else 2
        # By date, so that audits come mixed in with first searches.
        if task.query[0].id == first:
            return False, -1, task.query[0].date
        return task.query[0].id in skipping, turn, task.query[0].date

    task = min(_open_to(plan, cell, matcher, skipping, without, first), key=priority, default=None)
    if task is None:
        return None
    query = _unlinked(task.query) if task.audit else task.query
    subjects = plan.subjects(cell.phase, cell.against)
    if (stored := begun(task)) and _can_resume(stored, matcher, task):
        listed, skipped = decode_ids(stored.candidates), decode_ids(stored.skipped)
        viewed, ranked = stored.viewed, stored.ranked
    else:
        listed, skipped, viewed, ranked = from_bits(task.left), [], 0, order is not None
        if order:
            listed = _in_order(listed, order(task.query))
            top_k = plan.snapshot.protocol.top_k
            if top_k and cell.phase is Phase.INTERYEAR and not task.audit:
                listed, skipped = listed[:top_k], sorted(listed[top_k:])
    return Search(cell, query, listed, subjects, viewed, ranked, skipped, task.audit)


def _open_to(
    plan: SearchPlan,
    cell: Cell,
    matcher: Person,
    skipping: Collection[int],
    without: Collection[int],
    first: int | None,
) -> Iterator[Task]:
    """An audit waits for the first search, and nobody makes both searches of one pair.

    Once there is a first search that nobody has begun or put off, later ones cannot come first.
    """

    def own_part(task: Task) -> Task | None:
        left = task.left & ~plan.searched(cell, task.query, not task.audit, by=matcher)
        return replace(task, left=left) if left and task.query[0].id not in without else None

    waiting, have_new = set(), False
    for query, pool in plan.waiting(cell):
        waiting.add(query[0].id)
        new = all(map(is_finished, plan.searches_of(cell, query[:1], audit=False)))
        passed = new and have_new and query[0].id != first
        if not passed and (task := own_part(plan.task(cell, query, pool))):
            have_new |= new and query[0].id not in skipping
            yield task
    audits = (task for task in plan.audits(cell) if task.left and task.query[0].id not in waiting)
    yield from filter(None, map(own_part, audits))


def _unlinked(subject: Subject) -> Subject:
    """Under its own number, since a label shared with the other side would give a match away."""
    return [replace(image, whale=subject[0].id) for image in subject]


def _in_order(candidates: Sequence[int], best_first: Sequence[int]) -> list[int]:
    """Candidates that the ranking omits go last, so that none drops out."""
    wanted = set(candidates)
    return list(dict.fromkeys([*(int(own) for own in best_first if own in wanted), *candidates]))


def _can_resume(stored: StoredSearch, matcher: Person, task: Task) -> bool:
    """Otherwise a new search lists what is left; the old one still counts as far as it went."""
    rest = bits_of(stored.candidates, stored.viewed) | bits_of(stored.skipped)
    return stored.matcher == matcher.id and rest == task.left


def decide(
    catalog: Catalog,
    matcher: Person,
    search: Search,
    position: int,
    same: bool,
    rings: Sequence[Ring] = (),
    then_rejected: int = 0,
) -> bool:
    """Record that the candidate at `position` was compared, and propose it if it is the same.

    The next few may have been rejected on a sheet, and are part of the same step. Says whether the
    pair turned out to be settled already.
    """
    query, candidate = search.query[0].id, search.listed[position]
    verb = "Proposed a match of" if same else "Saw no match between"
    with catalog.write(matcher.name, "match", f"{verb} images {query} and {candidate}") as tx:
        answered = range(position, position + 1 + then_rejected)
        _advance(tx, matcher, search, answered, [candidate] * same)
        settled = same and propose_unless_settled(tx, matcher, query, candidate, rings)
        if settled and not search.audit:
            # Someone else got there first. The comparison still counts. An auditor is not told.
            tx.summary = f"Compared images {query} and {candidate}, which were already settled"
        tx.summary += f", and no match among {then_rejected} on a sheet" * bool(then_rejected)
    return bool(settled) and not search.audit


def propose_unless_settled(
    tx: Transaction, matcher: Person, image: int, other: int, rings: Sequence[Ring]
) -> str | None:
    """Gives the reason, if no match was proposed."""
    if (obstacle := _obstacle(tx, image, other)) is None:
        add_rings(tx, _insert_match(tx, matcher, image, other), rings)
    return obstacle


def reject(catalog: Catalog, matcher: Person, search: Search, positions: range) -> None:
    """Record that several candidates in a row were no match, as one step."""
    summary = f"Saw no match for image {search.query[0].id} among {len(positions)} on a sheet"
    with catalog.write(matcher.name, "match", summary) as tx:
        _advance(tx, matcher, search, positions, [])


def pairs_in(summary: str) -> int:
    """How many pairs one of this module's entries in the log stands for."""
    sheet = re.fullmatch(r".* among (\d+) on a sheet", summary)
    return int(sheet[1]) + (", and no" in summary) if sheet else 1


def _advance(
    tx: Transaction, matcher: Person, search: Search, positions: range, same: list[int]
) -> None:
    tx.require(tables.images, query := search.query[0].id)
    if other := claims.renew(tx.connection, matcher, claims.search_kind(search.cell), query):
        name = tx.require(tables.people, other).name
        raise InputError(f"{name} took this search over while you were away. Your answers stand.")
    key = {
        "phase": search.cell.phase.value,
        "image_id": search.query[0].id,
        "matcher_id": matcher.id,
        "candidates": encode_ids(search.listed),
        "skipped": encode_ids(search.skipped),
        "audit": search.audit,
    }
    stored = tx.get(tables.searches, **key)
    if (stored.viewed if stored else 0) != positions.start or positions.stop > len(search.listed):
        raise InputError("This search has moved on since it was shown. It will be shown anew.")
    found = encode_ids(decode_ids(stored.found if stored else "") + same)
    if stored:
        tx.put(tables.searches, {"id": stored.id}, viewed=positions.stop, found=found)
    else:
        tx.insert(tables.searches, **key, viewed=positions.stop, found=found, ranked=search.ranked)


def propose_match(catalog: Catalog, matcher: Person, image: int, other: int) -> int:
    """Propose two images found outside any search. They are reviewed like any other match."""
    summary = f"Proposed a match of images {image} and {other}"
    with catalog.write(matcher.name, "match", summary) as tx:
        if obstacle := _obstacle(tx, image, other):
            raise InputError(f"No match was proposed: {obstacle}.")
        return _insert_match(tx, matcher, image, other)


def _insert_match(tx: Transaction, matcher: Person, image: int, other: int) -> int:
    one, two = tx.require(tables.images, image), tx.require(tables.images, other)
    if one.photograph_id is None or two.photograph_id is None:
        raise InputError("No match was proposed: reviewers need a picture on both sides.")
    phase = Phase.WITHIN_DAY if one.date == two.date else Phase.LOOK_AHEAD
    return tx.insert(
        tables.matches,
        phase=(phase if one.survey_id == two.survey_id else Phase.INTERYEAR).value,
        image_id=image,
        other_image_id=other,
        proposer_id=matcher.id,
        # Whoever saw the confidences of an earlier match of these whales is not blind to this one.
        earlier_round_id=max(_matches_between(tx, image, other), default=None),
    )


def _obstacle(tx: Transaction, image: int, other: int) -> str | None:
    ones, others = _frames_of_whale(tx, image), _frames_of_whale(tx, other)
    if image in others:
        return "they are already one whale"
    if set(ones.values()) & set(others.values()) - {None}:
        return "the two whales are side by side in one photograph"
    states = _matches_between(tx, image, other).values()
    if MatchState.DIFFERENT in states:
        return "they were judged different whales; the curator can send that for review again"
    if any(state.is_open for state in states):
        return "a match of these two whales is already waiting for reviewers or the curator"
    return None


def _matches_between(tx: Transaction, image: int, other: int) -> dict[int, MatchState]:
    ones, others, m = _frames_of_whale(tx, image), _frames_of_whale(tx, other), tables.matches.c
    between = (m.image_id.in_(ones) & m.other_image_id.in_(others)) | (
        m.image_id.in_(others) & m.other_image_id.in_(ones)
    )
    rows = tx.connection.execute(select(tables.verdicts).join(tables.matches).where(between))
    return {row.match_id: MatchState(row.state) for row in rows}


def _frames_of_whale(tx: Transaction, image: int) -> dict[int, int | None]:
    identities, images = tables.identities, tables.images
    tx.require(images, image)
    whale = select(identities.c.whale).where(identities.c.image_id == image).scalar_subquery()
    query = select(images.c.id, images.c.photograph_id).join(identities)
    rows = tx.connection.execute(query.where(identities.c.whale == whale))
    return {row.id: row.photograph_id for row in rows}
