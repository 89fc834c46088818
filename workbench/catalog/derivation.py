"""Keep the stored identities and verdicts equal to what identity.py derives from the links."""

from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Table, bindparam, select

from catalog_schema.tables import (
    identities,
    images,
    matches,
    reviews,
    settings,
    tallies,
    verdicts,
    verification,
)
from workbench.catalog.identity import Identities, Link, Node, derive
from workbench.catalog.protocol import Protocol, parse_protocol
from workbench.catalog.records import MatchState
from workbench.catalog.transaction import AnyRow, Change, rows_among

_IDENTIFYING = {"photograph_id", "given_name", "name_linked"}
_MANY = 2_000  # changed images, past which deriving everything is quicker than finding neighbours
_NODES = select(images.c.id, images.c.photograph_id, images.c.given_name, images.c.name_linked)
# The database counts the reviews, so that nobody need read them to know the whales.
_LINKS = select(
    matches.c.id,
    matches.c.image_id,
    matches.c.other_image_id,
    tallies.c.state,
    tallies.c.last_review,
).join_from(matches, tallies, tallies.c.match_id == matches.c.id)


def stored_protocol(connection: Connection) -> Protocol:
    own = select(settings.c.value).where(settings.c.key == "protocol")
    return parse_protocol(connection.execute(own).scalar_one())


def derive_everything(connection: Connection) -> Identities:
    return _derive(connection.execute(_NODES), connection.execute(_LINKS))


def verification_rows(protocol: Protocol) -> set[tuple[str, int, int, int]]:
    """The protocol's rule of verification, as the view `tallies` reads it."""
    rule = protocol.threshold, protocol.different_below
    return {(phase.value, count, *rule) for phase, count in protocol.reviewers.items()}


def derive_after(connection: Connection, changes: Sequence[Change]) -> Identities:
    """Whatever `changes` can have touched, as it now follows from the links. Nothing is stored."""
    touched, names = _touched(connection, changes)
    if len(touched) > _MANY or any(c.key == {"key": "protocol"} for c in changes):
        return derive_everything(connection)
    return _derive_around(connection, touched, names) if touched else Identities({}, set(), {})


def rederive(connection: Connection, changes: Sequence[Change]) -> dict[str, list[int]]:
    """Store what `changes` have made of the whales, and give each table's ids that moved."""
    if any(change.key == {"key": "protocol"} for change in changes):
        connection.execute(verification.delete())
        rows = sorted(verification_rows(stored_protocol(connection)))
        connection.execute(verification.insert().values(rows))
    found = derive_after(connection, changes)
    wanted: dict[Table, dict[int, Any]] = {
        identities: {i: (w, i in found.name_conflicts) for i, w in found.whale_of.items()},
        verdicts: {match: (str(state),) for match, state in found.state_of.items()},
    }
    return {t.name: ids for t, rows in wanted.items() if (ids := _store(connection, t, rows))}


def _touched(connection: Connection, changes: Sequence[Change]) -> tuple[set[int], set[str]]:
    touched: set[int] = set()
    names: set[str] = set()
    match_ids: set[int] = set()
    for change in changes:
        for values in (change.before or {}, change.after or {}):
            if change.table == images.name and _IDENTIFYING & values.keys():
                touched.add(change.key["id"])
                names.add(values.get("given_name") or "")
            elif change.table == matches.name:
                match_ids.add(change.key["id"])
                touched.update(values[k] for k in ("image_id", "other_image_id") if k in values)
            elif change.table == reviews.name and "match_id" in values:
                match_ids.add(values["match_id"])
    for match in rows_among(connection, select(matches), matches.c.id, match_ids):
        touched |= {match.image_id, match.other_image_id}
    return touched, names - {""}


def _derive_around(connection: Connection, touched: set[int], names: set[str]) -> Identities:
    """Follow names and matches of every state outwards, until nothing new is reached."""
    nodes: dict[int, AnyRow] = {}
    links: dict[int, AnyRow] = {}
    followed: set[str] = set()
    while touched or names:
        found = [
            *rows_among(connection, _NODES, images.c.id, touched),
            *rows_among(connection, _NODES, images.c.given_name, names),
        ]
        new = {row.id: row for row in found if row.id not in nodes}
        nodes |= new
        followed |= names
        names = {row.given_name for row in new.values() if row.given_name} - followed
        touched = set()
        for column in (matches.c.image_id, matches.c.other_image_id):
            for match in rows_among(connection, _LINKS, column, new):
                links[match.id] = match
                touched |= {match.image_id, match.other_image_id} - nodes.keys()
    return _derive(nodes.values(), links.values())


def _derive(image_rows: Iterable[AnyRow], match_rows: Iterable[AnyRow]) -> Identities:
    links = [
        Link(n, one, other, MatchState(state), last) for n, one, other, state, last in match_rows
    ]
    nodes = [Node(i, frame, name if linked else None) for i, frame, name, linked in image_rows]
    return derive(nodes, links)


def _store(connection: Connection, table: Table, wanted: dict[int, Any]) -> list[int]:
    key, *_ = table.c
    if not wanted:
        return []
    stored = {row[0]: tuple(row[1:]) for row in rows_among(connection, select(table), key, wanted)}
    moved = {row_id: values for row_id, values in wanted.items() if stored.get(row_id) != values}
    if outdated := [{"old": row_id} for row_id in moved if row_id in stored]:
        connection.execute(table.delete().where(key == bindparam("old")), outdated)
    if moved:
        rows = [dict(zip(table.c.keys(), (i, *values), strict=True)) for i, values in moved.items()]
        connection.execute(table.insert(), rows)
    return list(moved)
