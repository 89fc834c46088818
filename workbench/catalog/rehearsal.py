"""Try an action and take it back, to show what it would change."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

from sqlalchemy import Connection

from workbench.catalog.gate import Catalog, Notice
from workbench.catalog.loading import SnapshotCache
from workbench.catalog.snapshot import Snapshot

T = TypeVar("T")


@dataclass(frozen=True)
class Rehearsal(Generic[T]):
    """`summaries` are what the log would say; there are none if nothing would change."""

    before: Snapshot
    after: Snapshot
    summaries: list[str]
    result: T


class Remarks(tuple[str, ...]):
    """What an action returns to have its preview say more than the snapshots can show."""

    __slots__ = ()


class _Stage(Catalog):
    """The catalogue as seen from inside one transaction, which its writes do not end."""

    def __init__(self, real: Catalog, connection: Connection, before: Snapshot) -> None:
        vars(self).update(vars(real), listeners=[], _cache=SnapshotCache(before))
        self._connection = connection

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        yield self._connection


def rehearse(
    catalog: Catalog,
    action: Callable[[Catalog], T],
    keep: Callable[[Rehearsal[T]], bool] = lambda _: False,
) -> Rehearsal[T]:
    """Run the real action, so that a preview cannot differ from the deed.

    Nothing is stored unless `keep` says so. It is asked while other writers are still locked out.
    """
    notices: list[Notice] = []
    catalog.snapshot()  # most of the loading, before others are locked out
    with catalog.unlogged() as connection:
        before = catalog.snapshot(connection)
        stage = _Stage(catalog, connection, before)
        stage.listeners.append(notices.append)
        result = action(stage)
        summaries = [notice.summary for notice in notices]
        rehearsal = Rehearsal(before, stage.snapshot(), summaries, result)
        if not keep(rehearsal):
            connection.rollback()
            return rehearsal
    for notice in notices:
        for listener in catalog.listeners:
            listener(notice)
    return rehearsal
