"""Back up in the background, in the pauses of someone's work."""

import threading
import time

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.safekeeping.backups import back_up, is_due
from workbench.catalog.safekeeping.copying import DisturbedError
from workbench.catalog.safekeeping.hazards import hazards
from workbench.gui.worker import FAR_BEHIND, Worker
from workbench.progress import CancelledError, lower_priority

TICK_MS = 1_000
PAUSE_SECONDS = 5.0  # without a write, before a backup starts
EVERY_SECONDS = 15 * 60.0
_CLOSING_SECONDS = 1.0


class Keeper(QObject):
    """A backup that an answer disturbs is dropped, and tried again in the next pause."""

    warned = Signal(str)

    def __init__(self, parent: QObject, catalog: Catalog) -> None:
        super().__init__(parent)
        self._catalog = catalog
        self._worked = self._due = time.monotonic()
        self._closed = False
        self._failure: Exception | None = None
        self._thread: threading.Thread | None = None
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self._looker = Worker(self)
        self._looker.run(lambda: hazards(catalog.folder), self._warn, lambda _: None)

    def note_work(self) -> None:
        self._worked = time.monotonic()

    def close(self) -> None:
        self._closed = True
        self._timer.stop()
        self._looker.close(finish=False)
        if self._thread:
            self._thread.join(_CLOSING_SECONDS)

    def _warn(self, warnings: list[str]) -> None:
        if warnings:
            self.warned.emit("\n".join(warnings))

    def _tick(self) -> None:
        if (self._thread and self._thread.is_alive()) or QApplication.activeModalWidget():
            return
        failure, self._failure = self._failure, None
        if isinstance(failure, InputError):
            self.warned.emit(f"The automatic backup failed. {failure}")
        elif failure:
            raise failure
        now = time.monotonic()
        overdue = now > self._due + EVERY_SECONDS  # someone who never pauses: try between answers
        if now >= self._due and (overdue or now >= self._worked + PAUSE_SECONDS):
            # Not a Worker, whose threads are waited for when the program ends.
            self._thread = threading.Thread(target=self._back_up, daemon=True)
            self._thread.start()

    def _back_up(self) -> None:
        lower_priority(FAR_BEHIND)
        try:
            if is_due(self._catalog):
                back_up(self._catalog, progress=self._stop_if_closed, give_way=True)
        except (DisturbedError, CancelledError):
            return
        except Exception as error:
            self._failure = error
        self._due = time.monotonic() + EVERY_SECONDS

    def _stop_if_closed(self, *_: object) -> None:
        if self._closed:
            raise CancelledError
