"""Search the log, a page at a time."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from catalog_schema.tables import log
from workbench.catalog.gate import Catalog

PAGE = 100
# Each kind, with the log's names for its actions. Any not named here is of the kind OTHER.
KINDS = {
    "Imports and crops": ("import", "crop", "remove crop", "place", "set aside", "link cow"),
    "Scores and composites": ("score", "role", "composite", "example"),
    "Matching": ("match", "dismiss"),
    "Reviews": ("review", "disclose"),
    "Merges, splits and rulings": ("merge", "split", "rule", "link"),
    "Mends and surveys": ("mend", "survey"),
    "Lengths": ("measure", "move points", "measuring rules", "scale", "calibrate"),
    "Packets": ("packet",),
    "People": ("join", "people"),
    "Protocol and settings": ("create", "protocol", "setting", "waive"),
    "Undo and redo": ("undo", "redo"),
}
OTHER = "Other"


@dataclass(frozen=True)
class LogQuery:
    """Whatever is left empty lets every entry through. Days are those of this computer's clock."""

    words: str = ""
    actors: tuple[str, ...] = ()
    kind: str = ""
    first_day: dt.date | None = None
    last_day: dt.date | None = None


@dataclass(frozen=True)
class LogLine:
    id: int
    at: dt.datetime
    actor: str
    summary: str
    undoable: bool
    reversed_by: int | None


@dataclass(frozen=True)
class LogPage:
    lines: list[LogLine]
    has_older: bool


def search_log(catalog: Catalog, query: LogQuery, before: int | None = None) -> LogPage:
    """Newest first. Asking for the page `before` an id is equally quick at any depth."""
    c, reverser = log.c, log.alias()
    reversed_by = select(reverser.c.id).where(reverser.c.reverts == c.id).scalar_subquery()
    found = select(c.id, c.at, c.actor, c.summary, c.undoable, reversed_by)
    found = found.where(*_conditions(query), *([] if before is None else [c.id < before]))
    with catalog.read() as connection:
        rows = connection.execute(found.order_by(c.id.desc()).limit(PAGE + 1)).all()
    lines = [LogLine(n, dt.datetime.fromisoformat(at), *rest) for n, at, *rest in rows[:PAGE]]
    return LogPage(lines, len(rows) > PAGE)


def _conditions(query: LogQuery) -> Iterator[ColumnElement[bool]]:
    c = log.c
    for word in query.words.split():
        text = c.actor + " " + c.summary
        found = text.icontains(word, autoescape=True)
        if not word.isascii():  # SQLite folds the case of ASCII letters only
            for spelling in (word.lower(), word.capitalize(), word.upper()):
                found |= text.contains(spelling, autoescape=True)
        yield found
    if query.actors:
        yield c.actor.in_(query.actors)
    if query.kind == OTHER:
        yield c.action.not_in([action for actions in KINDS.values() for action in actions])
    elif query.kind:
        yield c.action.in_(KINDS[query.kind])
    if query.first_day:
        yield c.at >= _start_of(query.first_day)
    if query.last_day:
        yield c.at < _start_of(query.last_day + dt.timedelta(1))


def _start_of(day: dt.date) -> str:
    return dt.datetime.combine(day, dt.time()).astimezone(dt.UTC).isoformat(timespec="seconds")
