"""Which rows each entry of the log moved, so that a reader can catch up without reloading all."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from catalog_schema.tables import log
from workbench.catalog.transaction import Change

_MANY = 30_000  # rows, past which reloading them all is as quick
# For each table: the part of a snapshot that it feeds, and the column that has that part's id.
_FEEDS = {
    "images": ("roster", "id"),
    "scores": ("roster", "image_id"),
    "identities": ("roster", "image_id"),
    "photographs": ("roster", None),
    "matches": ("matches", "id"),
    "reviews": ("matches", "match_id"),
    "verdicts": ("matches", "match_id"),
    "disclosures": ("matches", None),  # a disclosure passes on to the match's later rounds
    "searches": ("searches", "id"),
}


@dataclass(frozen=True)
class Touched:
    """`rows` has the ids to reload for each part of a snapshot. An absent part needs them all."""

    tables: set[str]
    rows: dict[str, set[int]]


def describe(changes: Sequence[Change], derived: Mapping[str, Collection[int]]) -> str | None:
    """The log's `touched`: JSON with each part's ids, or null for a part that must be reloaded."""
    if len(changes) + sum(map(len, derived.values())) > _MANY:
        return None
    rows: dict[str, set[int | None]] = {}
    for table, ids in derived.items():
        rows.setdefault(_FEEDS[table][0], set()).update(ids)
    for change in changes:
        edited = change.before is not None and change.after is not None
        if change.table in _FEEDS and (change.table != "photographs" or edited):
            part, column = _FEEDS[change.table]
            values = {**(change.before or {}), **(change.after or {}), **change.key}
            rows.setdefault(part, set()).add(values.get(column or ""))
    listed = {part: None if None in ids else [*ids] for part, ids in rows.items()}
    return json.dumps(listed, separators=(",", ":"))


def touched_since(connection: Connection, revision: int) -> Touched:
    found = Touched(set(), {part: set() for part, _ in _FEEDS.values()})
    query = select(log.c.tables, log.c.touched).where(log.c.id > revision)
    for names, text in connection.execute(query):
        found.tables.update(names.split())
        unknown = {_FEEDS[name][0]: None for name in names.split() if name in _FEEDS}
        for part, ids in (unknown if text is None else json.loads(text)).items():
            if ids is None or len(found.rows.get(part, ())) > _MANY:
                found.rows.pop(part, None)
            elif part in found.rows:
                found.rows[part].update(ids)
    return found
