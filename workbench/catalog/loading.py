"""Read snapshots from the database, reloading only the rows that have changed."""

import datetime as dt
import json
import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, Text, cast, func, select

from catalog_schema import tables as t
from estimators.scores import Scores, Zone, ZoneScore
from workbench.catalog.records import (
    Image,
    Match,
    MatchState,
    Person,
    Phase,
    Photograph,
    Role,
    decode_ids,
)
from workbench.catalog.roster import Roster
from workbench.catalog.snapshot import Searches, Snapshot, StoredSearch
from workbench.catalog.touched import Touched, touched_since
from workbench.catalog.transaction import rows_among
from workbench.vision.crop import Crop

Ids = Collection[int] | None
"""Which rows to read; None for all of them."""


def latest_revision(connection: Connection) -> int:
    return int(connection.execute(select(func.max(t.log.c.id))).scalar() or 0)


class SnapshotCache:
    def __init__(self, latest: Snapshot | None = None) -> None:
        self._latest = latest
        self._lock = threading.Lock()

    def get(self, connection: Connection) -> Snapshot:
        revision = latest_revision(connection)
        with self._lock:
            old = self._latest
            if old is not None and old.revision == revision:
                return old
            if old is None or old.revision > revision:
                old, touched = None, Touched(set(t.metadata.tables), {})
            else:
                touched = touched_since(connection, old.revision)
            parts: dict[str, Any] = {}
            for name, (sources, load) in _PARTS.items():
                parts[name] = before = getattr(old, name, None)
                if touched.tables & set(sources.split()):
                    parts[name] = load(connection, before, touched.rows.get(name))
            self._latest = Snapshot(revision, **parts)
            return self._latest


def _rows(
    connection: Connection, query: Select[*tuple[Any, ...]], key: ColumnElement[Any], ids: Ids
) -> Iterable[Any]:
    if ids is None:
        # The driver's own tuples, which are a fifth quicker. SQLite's booleans are then 0 and 1.
        cursor = connection.execute(query.order_by(key)).cursor
        return chain.from_iterable(iter(lambda: cursor.fetchmany(2_000), []))
    return rows_among(connection, query.order_by(key), key, sorted(ids))


@cache
def _zone_score(text: str) -> tuple[Zone, ZoneScore]:
    zone, score = text.split(" ", 1)
    return Zone(zone), ZoneScore.parse(score)


@lru_cache(maxsize=100_000)
def _scores(text: str | None) -> Scores:
    """From 'mb 2+ M-,lb 3 X'. Images with the same scores share them."""
    return dict(map(_zone_score, text.split(","))) if text else {}


@lru_cache(maxsize=4_096)
def _people_among(text: str | None) -> frozenset[int]:
    return frozenset(decode_ids(text or ""))


_day = cache(dt.date.fromisoformat)
_made = tuple.__new__  # a named tuple, without the call into Python that its class would make
_ROLES = {role.value: role for role in Role}
_PHASES = {phase.value: phase for phase in Phase}
_STATES = {state.value: state for state in MatchState}


def _roster(connection: Connection, old: Roster | None, ids: Ids) -> Roster:
    c, s, p = t.images.c, t.scores.c, t.photographs.c
    scored = func.aggregate_strings(s.zone + " " + s.quality + " " + s.identifiability, ",")
    by_image = select(s.image_id, scored).group_by(s.image_id)
    scores = {image: _scores(text) for image, text in _rows(connection, by_image, s.image_id, ids)}
    query = select(
        *(c.id, c.key, t.identities.c.whale, c.survey_id, c.date, c.time, c.role),
        *(c.given_name, c.name_linked, t.identities.c.name_conflict),
        *(c.rostrum_x, c.rostrum_y, c.notch_x, c.notch_y),
        *(p.id, p.sha256, p.path, p.file_name, p.width, p.height),
    ).select_from(t.images.join(t.identities).outerjoin(t.photographs))
    images, unscored = {}, _scores(None)
    for row in _rows(connection, query, c.id, ids):
        number, key, whale, survey, date, time, role, name, linked, clash = row[:10]
        images[number] = Image(
            number,
            key,
            whale,
            survey,
            _day(date),
            time,
            _ROLES.get(role),
            None if row[14] is None else _made(Photograph, row[14:]),
            scores.get(number, unscored),
            name,
            bool(linked),
            bool(clash),
            None if None in row[10:14] else _made(Crop, (row[10:12], row[12:14])),
        )
    names = {row.id: row.name for row in connection.execute(select(t.surveys))}
    if old is None or ids is None:
        return Roster(images, names)
    return old.revised({number: images.get(number) for number in ids}, names)


def _matches(connection: Connection, old: Mapping[int, Match] | None, ids: Ids) -> dict[int, Match]:
    disclosed: dict[int, set[int]] = defaultdict(set)
    for match, person in connection.execute(select(t.disclosures)):
        disclosed[match].add(person)
    m, r = t.matches.c, t.reviewers.c
    reviewers = func.aggregate_strings(cast(r.reviewer_id, Text), ",")
    query = select(
        *(m.id, m.phase, m.image_id, m.other_image_id, m.proposer_id, t.verdicts.c.state),
        select(reviewers).where(r.match_id == m.id).scalar_subquery(),
        *(m.earlier_round_id, m.merged_because),
    ).join_from(t.matches, t.verdicts)
    found = {} if old is None or ids is None else dict(old)
    gone, nobody = set(ids or ()), frozenset[int]()
    for row in _rows(connection, query, m.id, ids):
        number, phase, image, other, proposer, state, reviewed, earlier, because = row
        not_blind = found[earlier].not_blind if earlier else nobody
        if number in disclosed:
            not_blind |= disclosed[number]
        found[number] = Match(
            number,
            _PHASES[phase],
            image,
            other,
            proposer,
            _STATES[state],
            _people_among(reviewed),
            not_blind,
            because,
        )
        gone.discard(number)
    for number in gone:
        found.pop(number, None)
    restored = old and ids and min(set(ids) - old.keys(), default=max(old)) < max(old)
    return dict(sorted(found.items())) if restored else found


def _searches(connection: Connection, old: Searches | None, ids: Ids) -> Searches:
    rows = _rows(connection, select(t.searches), t.searches.c.id, ids)
    found = {}
    for number, phase, image, matcher, listed, viewed, same, skipped, ranked, audit in rows:
        lists = listed, viewed, same, skipped
        found[number] = StoredSearch(
            number, _PHASES[phase], image, matcher, *lists, bool(ranked), bool(audit)
        )
    if old is None or ids is None:
        return Searches(found)
    return old.revised({number: found.get(number) for number in ids})


def _waivers(connection: Connection, *_: object) -> dict[tuple[Phase, frozenset[int]], int]:
    rows = connection.execute(select(t.waivers).order_by(t.waivers.c.through_image))
    return {
        (Phase(row.phase), frozenset((row.survey_id, row.other_survey_id))): row.through_image
        for row in rows
    }


@lru_cache(maxsize=100_000)
def scores_from_json(text: str) -> Scores:
    pairs = (_zone_score(f"{zone} {score}") for zone, score in json.loads(text).items())
    return dict(pairs)


def _composites(connection: Connection, *_: object) -> dict[frozenset[int], Scores]:
    c = t.composites.c
    rows = connection.execute(select(c.images, c.scores).order_by(c.id)).all()
    return {frozenset(decode_ids(images)): scores_from_json(scores) for images, scores in rows}


def _settings(connection: Connection, *_: object) -> dict[str, str]:
    return {row.key: row.value for row in connection.execute(select(t.settings))}


def load_people(connection: Connection, *_: object) -> dict[int, Person]:
    rows = connection.execute(select(t.people).order_by(t.people.c.folded))
    return {row.id: Person(row.id, row.name, row.curator, bool(row.retired)) for row in rows}


def _effort(connection: Connection, *_: object) -> dict[dt.date, float]:
    return {dt.date.fromisoformat(day): h for day, h in connection.execute(select(t.effort))}


_PARTS: dict[str, tuple[str, Callable[[Connection, Any, Ids], Any]]] = {
    "settings": ("settings", _settings),
    "people": ("people", load_people),
    "roster": ("images identities scores photographs surveys", _roster),
    "matches": ("matches reviews verdicts disclosures", _matches),
    "searches": ("searches", _searches),
    "waivers": ("waivers", _waivers),
    "composites": ("composites", _composites),
    "effort": ("effort", _effort),
}
