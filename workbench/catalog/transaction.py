"""Row changes that remember what they replaced, so that any action can be undone."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, and_, bindparam, select

from catalog_schema import tables
from estimators.errors import InputError

Values = dict[str, Any]
AnyRow = Row[*tuple[Any, ...]]
_CHUNK = 900  # ids in one query


class Change(NamedTuple):
    """`before` is None for a new row and `after` for a removed one; an edit has only what moved."""

    table: str
    key: Values
    before: Values | None
    after: Values | None


class Transaction:
    def __init__(self, connection: Connection, summary: str) -> None:
        self.connection = connection
        self.summary = summary
        self.changes: list[Change] = []
        self.always_logged = False  # for an action whose effect is outside the tables

    def get(self, table: Table, **key: Any) -> AnyRow | None:
        return self.connection.execute(select(table).where(_is(table, key))).first()

    def require(self, table: Table, row_id: int) -> AnyRow:
        if (row := self.get(table, id=row_id)) is None:
            raise InputError(f"Number {row_id} is no longer among the catalogue's {table.name}.")
        return row

    def insert(self, table: Table, **values: Any) -> int:
        return self.insert_all(table, [values])[0]

    def insert_all(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> Sequence[int]:
        """Add rows, and give their new ids (or, in a table without ids, their positions)."""
        ids = self._new_ids(table, len(rows)) if "id" in table.c else range(len(rows))
        blank = dict.fromkeys(table.c.keys())
        keys = table.primary_key.columns.keys()
        changes = []
        for row_id, row in zip(ids, rows, strict=True):
            values = {**blank, **row, **({"id": row_id} if "id" in blank else {})}
            changes.append(Change(table.name, {k: values.pop(k) for k in keys}, None, values))
        self.apply(changes)
        return ids

    def put(self, table: Table, key: Values, /, **values: Any) -> None:
        """Edit the row with this key, or add it. Writing what is already there is no change."""
        if (row := self.get(table, **key)) is None:
            self.insert(table, **key, **values)
        elif moved := {k: v for k, v in values.items() if row._mapping[k] != v}:
            self.apply([Change(table.name, key, {k: row._mapping[k] for k in moved}, moved)])

    def delete(self, table: Table, **key: Any) -> None:
        if (row := self.get(table, **key)) is not None:
            before = {k: v for k, v in row._asdict().items() if k not in key}
            self.apply([Change(table.name, key, before, None)])

    def apply(self, changes: Sequence[Change]) -> None:
        """Carry out changes, each only if its row is still as `before` says."""
        for (name, before, after), run in groupby(changes, _shape):
            table, batch = tables.metadata.tables[name], list(run)
            if before is None:
                rows = [change.key | (change.after or {}) for change in batch]
                self.connection.execute(table.insert(), rows)
                continue
            unmoved = and_(
                *(table.c[k] == bindparam(f"was_{k}") for k in batch[0].key),
                *(table.c[k].is_not_distinct_from(bindparam(f"was_{k}")) for k in before),
            )
            statement = (table.delete() if after is None else table.update()).where(unmoved)
            rows = [
                {f"was_{k}": v for k, v in (c.key | (c.before or {})).items()} | (c.after or {})
                for c in batch
            ]
            if self.connection.execute(statement, rows).rowcount != len(rows):
                raise StaleRowError(
                    f"Someone else has just changed these {name}, or the server does not let you. "
                    "Nothing was changed."
                )
        self.changes += changes

    def _new_ids(self, table: Table, count: int) -> range:
        counters = tables.counters
        counter = self.get(counters, name=table.name)
        if counter is None:
            self.connection.execute(counters.insert().values(name=table.name, last=count))
            return range(1, count + 1)
        own = counters.update().where(counters.c.name == table.name)
        self.connection.execute(own.values(last=counter.last + count))
        return range(counter.last + 1, counter.last + count + 1)


class StaleRowError(InputError):
    """A row is not as the change expected, because a later action edited it."""


def rows_among(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    column: ColumnElement[Any],
    values: Iterable[Any],
) -> Iterator[AnyRow]:
    """The rows of `query` whose `column` is one of `values`, however many those are."""
    listed = list(values)
    for start in range(0, len(listed), _CHUNK):
        yield from connection.execute(query.where(column.in_(listed[start : start + _CHUNK])))


def _is(table: Table, key: Mapping[str, Any]) -> ColumnElement[bool]:
    return and_(*(table.c[name] == value for name, value in key.items()))


def _shape(change: Change) -> tuple[str, tuple[str, ...] | None, tuple[str, ...] | None]:
    before, after = change.before, change.after
    return (
        change.table,
        None if before is None else tuple(before),
        None if after is None else tuple(after),
    )
