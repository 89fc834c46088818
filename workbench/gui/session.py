"""One open catalogue, the person at the keyboard, and the way to and from the worker."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from catalog_schema.team.server import ConnectionLostError
from estimators.errors import InputError, counted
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

T = TypeVar("T")
_POLL_MS = 2_000
_HEAD_START = 0.02  # seconds, in which an answer is usually on disk before the next picture shows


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
        self._unsaved: deque[float] = deque()  # when each write that still waits was made
        self._told_of_wait = False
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
        person = self.person

        def stored(result: T) -> None:
            self._unsaved.popleft()
            if self._told_of_wait and not self._unsaved:
                self._told_of_wait = False
                self.said.emit("Saved.")
            done(result)

        def failed(error: BaseException) -> None:
            self._unsaved.popleft()
            self.rewound.emit()
            self.fail(error)

        def work() -> T:
            try:
                return action(self.catalog, person)
            except ConnectionLostError:  # it was not stored, and the server may be back
                return action(self.catalog, person)

        self._unsaved.append(time.monotonic())
        self._worker.run(work, stored, failed, _HEAD_START)

    def fail(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(str(error))

    def close(self) -> None:
        self._poll.stop()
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
            if found[2]:
                self._follow_restore(found[2])
            if found[0] > self._revision:
                self._revision = found[0]
                self.changed.emit()
                self.changed_by_others.emit()
            self._follow_protocol(found[1])

        if not self.saving:
            self._worker.run(look, compare, self.fail)
        elif self._unsaved and time.monotonic() - self._unsaved[0] > _POLL_MS / 1000:
            self.said.emit(
                f"{counted(len(self._unsaved), 'action is', 'actions are')} not saved yet…"
            )
            self._told_of_wait = True

    def _follow_restore(self, what: str) -> None:
        def go_on(person: Person) -> None:
            self.person = person
            self.rewound.emit()
            self.refused.emit(f"{what} Work done after that backup is no longer in the catalogue.")

        # The backup may be from before this person joined.
        self.write(lambda catalog, person: join(catalog, person.name), go_on)
