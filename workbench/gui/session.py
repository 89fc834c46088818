"""One open catalogue, the person at the keyboard, and the way to and from the worker."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from catalog_schema.team.server import ConnectionLostError
from estimators.errors import InputError
from workbench.catalog import claims
from workbench.catalog.gate import Catalog, Notice
from workbench.catalog.people import join
from workbench.catalog.protocol import Protocol
from workbench.catalog.records import Person
from workbench.catalog.safekeeping.restoring import restore_since
from workbench.catalog.search_plan import PlanMemory
from workbench.gui.keeper import Keeper
from workbench.gui.pictures import PictureLoader
from workbench.gui.ranker import BackgroundRanker
from workbench.gui.worker import Worker
from workbench.gui.writes import Writes

T = TypeVar("T")
_POLL_MS = 2_000


class Session(QObject):
    changed = Signal()  # the catalogue was written, here or by another program
    changed_by_others = Signal()
    rewound = Signal()  # what is on screen may no longer be true: after an undo or a failed write
    protocol_changed = Signal()  # screens that were built for the old one must be built anew
    said = Signal(str)
    refused = Signal(str)

    def __init__(self, parent: QObject, catalog: Catalog, person: Person) -> None:
        super().__init__(parent)
        self.catalog, self.person = catalog, person
        self.protocol = catalog.protocol()
        self.pictures = PictureLoader(self, catalog)
        self.plan_memory = PlanMemory()
        self.ranker = BackgroundRanker(self, catalog)
        self._worker = Worker(self)
        self._counter = Worker(self)
        self.writes = Writes(self, catalog, self._worker)
        self.writes.said.connect(self.said)
        self.writes.cut_off.connect(self.refused)
        self._cut_off = False
        self._revision = self._polled = catalog.revision()
        self.keeper = Keeper(self, catalog)
        self.keeper.warned.connect(self.refused)
        self.changed.connect(self.keeper.note_work)
        catalog.listeners.append(self._notice)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._look_for_others)
        self._poll.start()

    @property
    def saving(self) -> bool:
        return self._worker.pending > 0

    @property
    def counting(self) -> bool:
        return self._counter.pending > 0

    def read(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        self._worker.run(work, done, self.fail)

    def count(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """A read that walks the whole catalogue, on a thread where no write waits behind it."""
        self.read(lambda: None, lambda _: self._counter.run(work, done, self.fail))

    def write(
        self,
        action: Callable[[Catalog, Person], T],
        done: Callable[[T], object] = lambda _: None,
    ) -> None:
        """Queue an action under the name of whoever is working now.

        Screens move on without waiting. If the write fails they are told to reload, so that what
        was not stored comes back into its queue.
        """

        def failed(error: BaseException) -> None:
            self.rewound.emit()
            self.fail(error)

        self.writes.add(action, self.person, done, failed)

    def fail(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self._cut_off |= isinstance(error, ConnectionLostError)
        self.refused.emit(str(error))

    def close(self) -> None:
        self._poll.stop()
        self.writes.abandon()
        self.catalog.database.stop_waiting()
        self.keeper.close()
        self._worker.close(finish=True)
        self._counter.close(finish=False)
        self.pictures.close()
        self.ranker.close()
        with suppress(InputError):  # claims lapse by themselves
            claims.release(self.catalog, self.person)
        self.catalog.close()

    def _notice(self, notice: Notice) -> None:
        others_came_between, self._revision = notice.revision > self._revision + 1, notice.revision
        self.changed.emit()
        if others_came_between:
            self.changed_by_others.emit()
        if "settings" in notice.tables:
            self._follow_protocol(self.catalog.protocol())

    def _follow_protocol(self, protocol: Protocol) -> None:
        if protocol.text != self.protocol.text:
            self.protocol = protocol
            self.protocol_changed.emit()

    def _look_for_others(self) -> None:
        def look() -> tuple[int, Protocol, str | None]:
            revision = self.catalog.revision()
            restore = restore_since(self.catalog, self._polled, revision)
            return revision, self.catalog.protocol(), restore

        def compare(found: tuple[int, Protocol, str | None]) -> None:
            self._polled = found[0]
            if self._cut_off:  # a screen may have failed to load meanwhile
                self._cut_off = False
                self.said.emit("The server is back.")
                self.rewound.emit()
            if found[2]:
                self._follow_restore(found[2])
            if found[0] > self._revision:
                self._revision = found[0]
                self.changed.emit()
                self.changed_by_others.emit()
            self._follow_protocol(found[1])

        if not self.saving:
            self._worker.run(look, compare, self.fail)
        self.writes.tell_of_any_wait()

    def _follow_restore(self, what: str) -> None:
        def go_on(person: Person) -> None:
            self.person = person
            self.rewound.emit()
            self.refused.emit(f"{what} Work done after that backup is no longer in the catalogue.")

        # The backup may be from before this person joined.
        self.write(lambda catalog, person: join(catalog, person.name), go_on)
