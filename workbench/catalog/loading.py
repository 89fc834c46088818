"""Read snapshots from the database, reloading only the parts whose tables have changed."""

import datetime as dt
import json
import threading
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

from sqlalchemy import Connection, func, select

from catalog_schema import tables as t
from estimators.scores import Identifiability, Quality, Scores, Zone, ZoneScore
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
from workbench.catalog.snapshot import Roster, Snapshot, StoredSearch


def latest_revision(connection: Connection) -> int:
    return int(connection.execute(select(func.max(t.log.c.id))).scalar() or 0)


class SnapshotCache:
    def __init__(self) -> None:
        self._latest: Snapshot | None = None
        self._lock = threading.Lock()

    def get(self, connection: Connection) -> Snapshot:
        revision = latest_revision(connection)
        with self._lock:
            old = self._latest
            if old is not None and old.revision == revision:
                return old
            moved = set(t.metadata.tables)
            if old is not None and old.revision < revision:
                since = select(t.log.c.tables).where(t.log.c.id > old.revision).distinct()
                moved = set(" ".join(connection.execute(since).scalars()).split())
            parts = {
                name: load(connection) if moved & set(sources.split()) else getattr(old, name)
                for name, (sources, load) in _PARTS.items()
            }
            self._latest = Snapshot(revision, **parts)
            return self._latest


@cache
def _zone_score(zone: str, quality: str, identifiability: str) -> tuple[Zone, ZoneScore]:
    return Zone(zone), ZoneScore(Quality(quality), Identifiability(identifiability))


def _roster(connection: Connection) -> Roster:
    scores: dict[int, dict[Zone, ZoneScore]] = defaultdict(dict)
    for image_id, zone, quality, marks, _ in connection.execute(select(t.scores)):
        key, score = _zone_score(zone, quality, marks)
        scores[image_id][key] = score
    frames = {row[0]: Photograph(*row) for row in connection.execute(select(t.photographs))}
    c = t.images.c
    query = select(
        *(c.id, c.key, t.identities.c.whale, c.survey_id, c.date, c.time, c.role, c.photograph_id),
        *(c.given_name, c.name_linked, t.identities.c.name_conflict),
    )
    images = {}
    for row in connection.execute(query.join_from(t.images, t.identities).order_by(c.id)):
        number, key, whale, survey, date, time, role, frame, *naming = row
        day, own = dt.date.fromisoformat(date), scores.get(number, {})
        images[number] = Image(
            number,
            key,
            whale,
            survey,
            day,
            time,
            role and Role(role),
            frames.get(frame),
            own,
            *naming,
        )
    return Roster(images, {row.id: row.name for row in connection.execute(select(t.surveys))})


def _matches(connection: Connection) -> dict[int, Match]:
    reviewers: dict[int, set[int]] = defaultdict(set)
    for match, person in connection.execute(select(t.reviews.c.match_id, t.reviews.c.reviewer_id)):
        reviewers[match].add(person)
    not_blind: dict[int, set[int]] = defaultdict(set)
    for match, person in connection.execute(select(t.disclosures)):
        not_blind[match].add(person)
    query = select(t.matches, t.verdicts.c.state).join_from(t.matches, t.verdicts)
    found = {}
    for row in connection.execute(query.order_by(t.matches.c.id)):
        not_blind[row.id] |= not_blind[row.earlier_round_id]
        found[row.id] = Match(
            row.id,
            Phase(row.phase),
            row.image_id,
            row.other_image_id,
            row.proposer_id,
            MatchState(row.state),
            frozenset(reviewers[row.id]),
            frozenset(not_blind[row.id]),
        )
    return found


def _searches(connection: Connection) -> list[StoredSearch]:
    rows = connection.execute(select(t.searches).order_by(t.searches.c.id))
    return [StoredSearch(number, Phase(phase), *rest) for number, phase, *rest in rows]


def _waivers(connection: Connection) -> dict[tuple[Phase, frozenset[int]], int]:
    rows = connection.execute(select(t.waivers).order_by(t.waivers.c.through_image))
    return {
        (Phase(row.phase), frozenset((row.survey_id, row.other_survey_id))): row.through_image
        for row in rows
    }


def _composites(connection: Connection) -> dict[frozenset[int], Scores]:
    return {
        frozenset(decode_ids(row.images)): {
            Zone(zone): ZoneScore.parse(score) for zone, score in json.loads(row.scores).items()
        }
        for row in connection.execute(select(t.composites).order_by(t.composites.c.id))
    }


def _settings(connection: Connection) -> dict[str, str]:
    return {row.key: row.value for row in connection.execute(select(t.settings))}


def _people(connection: Connection) -> dict[int, Person]:
    rows = connection.execute(select(t.people).order_by(t.people.c.folded))
    return {row.id: Person(row.id, row.name, row.curator) for row in rows}


def _effort(connection: Connection) -> dict[dt.date, float]:
    return {dt.date.fromisoformat(day): h for day, h in connection.execute(select(t.effort))}


_PARTS: dict[str, tuple[str, Callable[[Connection], Any]]] = {
    "settings": ("settings", _settings),
    "people": ("people", _people),
    "roster": ("images identities scores photographs surveys", _roster),
    "matches": ("matches reviews verdicts disclosures", _matches),
    "searches": ("searches", _searches),
    "waivers": ("waivers", _waivers),
    "composites": ("composites", _composites),
    "effort": ("effort", _effort),
}
