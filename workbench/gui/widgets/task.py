"""Long work behind a progress dialog with Cancel."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QWidget

from workbench.gui.widgets.layout import column, label, row
from workbench.gui.worker import Worker
from workbench.progress import CancelledError, Progress

T = TypeVar("T")


class TaskDialog(QDialog):
    """It stays up until the work has really stopped, so nothing can be closed under it."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self._state = (title, 0, 0)
        self._cancelled = False
        self._step, self._bar = label(title), QProgressBar(maximum=0)
        self._cancel = QPushButton("Cancel", autoDefault=False)
        self._cancel.clicked.connect(self.reject)
        self.setLayout(column(self._step, self._bar, row(None, self._cancel), margin=16))
        timer = QTimer(self, interval=100)
        timer.timeout.connect(self._show_state)
        timer.start()

    def progress(self, step: str, done: int, total: int) -> None:
        if self._cancelled:
            raise CancelledError
        self._state = (step, done, total)

    def reject(self) -> None:
        self._cancelled = True
        self._cancel.setEnabled(False)

    def _show_state(self) -> None:
        step, done, total = self._state
        self._step.setText("Stopping…" if self._cancelled else f"{step}…")
        self._bar.setMaximum(total if total > 1 else 0)
        self._bar.setValue(done)


def run_task(
    parent: QWidget,
    title: str,
    work: Callable[[Progress], T],
    done: Callable[[T], object],
    failed: Callable[[BaseException], object],
) -> None:
    """Neither callback is made if the user cancels."""
    dialog = TaskDialog(parent, title)

    def succeed(result: T) -> None:
        dialog.accept()
        done(result)

    def fail(error: BaseException) -> None:
        dialog.accept()
        if not isinstance(error, CancelledError):
            failed(error)

    dialog.open()
    Worker(dialog).run(lambda: work(dialog.progress), succeed, fail)
