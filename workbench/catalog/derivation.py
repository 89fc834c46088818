"""Keep the stored identities and verdicts equal to what identity.py derives from the links."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from sqlalchemy import Connection, Table, bindparam, select

from catalog_schema.tables import identities, images, matches, reviews, settings, verdicts
from workbench.catalog.identity import Identities, Link, Node, count_reviews, derive
from workbench.catalog.protocol import Protocol, parse_protocol
from workbench.catalog.records import MatchState, Phase
from workbench.catalog.transaction import AnyRow, Change, rows_among

_IDENTIFYING = {"photograph_id", "given_name", "name_linked"}
_MANY = 2_000  # changed images, past which deriving everything is quicker than finding neighbours
_NODES = select(images.c.id, images.c.photograph_id, images.c.given_name, images.c.name_linked)


def stored_protocol(connection: Connection) -> Protocol:
    own = select(settings.c.value).where(settings.c.key == "protocol")
    return parse_protocol(connection.execute(own).scalar_one())


def derive_everything(connection: Connection) -> Identities:
    return _derive(
        connection,
        connection.execute(_NODES).all(),
        connection.execute(select(matches)).all(),
        connection.execute(select(reviews)),
    )


def derive_after(connection: Connection, changes: Sequence[Change]) -> Identities:
    """Whatever `changes` can have touched, as it now follows from the links. Nothing is stored."""
    touched, names = _touched(connection, changes)
    if len(touched) > _MANY or any(c.key == {"key": "protocol"} for c in changes):
        return derive_everything(connection)
    return _derive_around(connection, touched, names) if touched else Identities({}, set(), {})


def rederive(connection: Connection, changes: Sequence[Change]) -> dict[str, list[int]]:
    """Store what `changes` have made of the whales, and give each table's ids that moved."""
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
            for match in rows_among(connection, select(matches), column, new):
                links[match.id] = match
                touched |= {match.image_id, match.other_image_id} - nodes.keys()
    given = rows_among(connection, select(reviews), reviews.c.match_id, links)
    return _derive(connection, nodes.values(), links.values(), given)


def _derive(
    connection: Connection,
    image_rows: Collection[AnyRow],
    match_rows: Collection[AnyRow],
    review_rows: Iterable[AnyRow],
) -> Identities:
    given: dict[int, dict[int, int]] = defaultdict(dict)
    for review in review_rows:
        given[review.match_id][review.id] = review.confidence
    protocol = stored_protocol(connection)
    links = [
        Link(
            match.id,
            match.image_id,
            match.other_image_id,
            MatchState.MERGED
            if match.merged_because and not match.ruling
            else count_reviews(
                given[match.id].values(), match.ruling, Phase(match.phase), protocol
            ),
            order=max(given[match.id], default=0),
        )
        for match in match_rows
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
