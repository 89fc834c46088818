"""Run work off the window's thread, and bring its result back."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from workbench.progress import lower_priority

T = TypeVar("T")
BEHIND, FAR_BEHIND = 4, 10  # steps of priority below the window and its writes


class Worker(QObject):
    """With one thread, jobs run in the order given, so writes land in the order they were made."""

    _finished = Signal(object)

    def __init__(self, parent: QObject, threads: int = 1, behind: int = 0) -> None:
        super().__init__(parent)
        self.pending = 0
        self._pool = ThreadPoolExecutor(threads, initializer=lower_priority, initargs=(behind,))
        self._closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def run(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[BaseException], object],
        head_start: float = 0,
    ) -> None:
        """The caller waits `head_start` seconds at most, to leave a short job undisturbed."""

        def hand_over(future: Future[T]) -> None:
            if not future.cancelled():
                error = future.exception()
                self._finished.emit(lambda: failed(error) if error else done(future.result()))

        if not self._closed:
            self.pending += 1
            (future := self._pool.submit(work)).add_done_callback(hand_over)
            if head_start:
                wait([future], head_start)

    def close(self, finish: bool) -> None:
        """Wait for the running job, and for the queued ones too if `finish`."""
        self._closed = True
        self._pool.shutdown(cancel_futures=not finish)

    def _deliver(self, callback: Callable[[], object]) -> None:
        try:
            if not self._closed:
                callback()
        finally:
            self.pending -= 1
