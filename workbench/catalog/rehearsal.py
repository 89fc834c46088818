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


class Stage(Catalog):
    """The catalogue as seen from inside one transaction, which its writes do not end."""

    def __init__(self, real: Catalog, connection: Connection) -> None:
        self.before = real.snapshot(connection)
        self.notices: list[Notice] = []
        self.kept = False
        vars(self).update(
            vars(real), listeners=[self.notices.append], _cache=SnapshotCache(self.before)
        )
        self._connection = connection

    def rehearsal(self, result: T) -> Rehearsal[T]:
        summaries = [notice.summary for notice in self.notices]
        return Rehearsal(self.before, self.snapshot(), summaries, result)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        yield self._connection


@contextmanager
def staged(catalog: Catalog) -> Iterator[Stage]:
    """Other writers are locked out meanwhile. Nothing is stored unless `kept` is set."""
    catalog.snapshot()  # most of the loading, before the lock is taken
    with catalog.unlogged() as connection:
        stage = Stage(catalog, connection)
        yield stage
        if not stage.kept:
            connection.rollback()
            return
    for notice in stage.notices:
        for listener in catalog.listeners:
            listener(notice)


def rehearse(catalog: Catalog, action: Callable[[Catalog], T]) -> Rehearsal[T]:
    """Run the real action, so that a preview cannot differ from the deed. Nothing is stored."""
    with staged(catalog) as stage:
        return stage.rehearsal(action(stage))
