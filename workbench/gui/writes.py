"""The actions that have been made and are not yet stored. They wait out a server's absence."""

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from catalog_schema.team.server import ConnectionLostError, NotAllowedError
from estimators.errors import counted
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Person
from workbench.gui.worker import Worker

T = TypeVar("T")
_HEAD_START = 0.02  # seconds, in which an answer is usually on disk before the next picture shows
_PATIENCE = 2.0  # seconds, after which the person is told of the wait


class Writes(QObject):
    said = Signal(str)
    cut_off = Signal(str)

    def __init__(self, parent: QObject, catalog: Catalog, worker: Worker) -> None:
        super().__init__(parent)
        self._catalog, self._worker = catalog, worker
        self._since: deque[float] = deque()
        self._told = False
        self._abandoned = threading.Event()

    @property
    def waiting_text(self) -> str:
        return f"{counted(len(self._since), 'action is', 'actions are')} not saved yet"

    def add(
        self,
        action: Callable[[Catalog, Person], T],
        person: Person,
        done: Callable[[T], object],
        failed: Callable[[BaseException], object],
    ) -> None:
        def end(then: Callable[..., object], outcome: object) -> None:
            self._since.popleft()
            if self._told and not self._since:
                self._told = False
                self.said.emit("Nothing is waiting to be saved.")
            then(outcome)

        self._since.append(time.monotonic())
        self._worker.run(
            lambda: self._store(action, person),
            lambda result: end(done, result),
            lambda error: end(failed, error),
            _HEAD_START,
        )

    def tell_of_any_wait(self) -> None:
        if self._since and time.monotonic() - self._since[0] > _PATIENCE:
            self._told = True
            self.said.emit(f"{self.waiting_text}…")

    def finish(self) -> bool:
        """Give what is waiting a moment. Says whether it has all been dealt with."""
        if not self._since:
            return True
        reached = threading.Event()
        self._worker.run(reached.set, lambda _: None, lambda _: None)
        return reached.wait(_PATIENCE)

    def abandon(self) -> None:
        """What the server cannot take now is dropped."""
        self._abandoned.set()

    def _store(self, action: Callable[[Catalog, Person], T], person: Person) -> T:
        """A write that lost its connection was certainly not stored, so it is made again."""
        told = False
        while True:
            try:
                return action(self._catalog, person)
            except ConnectionLostError as error:
                if self._abandoned.wait(1):
                    raise
                if not told:
                    told = True
                    self.cut_off.emit(f"{error} Keep the window open: it goes on trying.")
            except NotAllowedError:
                # They may just have been renamed. If they have been retired, this says so.
                if (now := self._catalog.signed_in()) is None or now.name == person.name:
                    raise
                person = now
