"""How quickly each person works, from the times of their latest entries in the log."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from enum import StrEnum
from itertools import pairwise

from sqlalchemy import select

from catalog_schema.tables import log
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import pairs_in

_LATEST = 2_000  # entries of each person
_BREAK_SECONDS = 300  # a longer gap is a rest, not work
_FEWEST = 10  # gaps


class Work(StrEnum):
    """The values are the log's actions."""

    SCORING = "score"
    MATCHING = "match"
    REVIEWING = "review"


Pace = Mapping[Work, float]
"""Seconds for an image, a pair or a review. Work of which too little has been done is absent."""


def paces(catalog: Catalog) -> dict[int, Pace]:
    """By person's id."""
    query = select(log.c.at, log.c.action, log.c.summary).order_by(log.c.id.desc()).limit(_LATEST)
    people = catalog.people().values()
    with catalog.read() as connection:
        rows = {p.id: connection.execute(query.where(log.c.actor == p.name)).all() for p in people}
    return {
        person: pace_of([(datetime.fromisoformat(at), did, what) for at, did, what in own[::-1]])
        for person, own in rows.items()
    }


def pace_of(entries: Sequence[tuple[datetime, str, str]]) -> Pace:
    """From (when, action, summary), oldest first. An entry takes the time since the one before."""
    found = {}
    for work in Work:
        steps = [
            (seconds, pairs_in(summary))
            for (earlier, _, _), (at, action, summary) in pairwise(entries)
            if action == work and 0 <= (seconds := (at - earlier).total_seconds()) <= _BREAK_SECONDS
        ]
        if len(steps) >= _FEWEST and (total := sum(seconds for seconds, _ in steps)):
            found[work] = total / sum(items for _, items in steps)
    return found


def duration_text(seconds: float) -> str:
    """Working time, never in days: nobody matches for 24 hours."""
    if seconds < 90:
        return "a minute"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} minutes"
    hours = seconds / 3600
    return f"{hours:.1f} hours" if hours < 10 else f"{float(f'{hours:.2g}'):,.0f} hours"
