"""What the curator's tabs have in common. Only the one that is showing is loaded."""

from collections.abc import Callable
from typing import ClassVar, Generic, TypeVar

from PySide6.QtWidgets import QBoxLayout, QPushButton, QWidget

from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import row

T = TypeVar("T")


class Tab(QWidget, Generic[T]):
    """As for a screen, `load` runs on a worker and must touch no widget."""

    title: ClassVar[str]
    counts: ClassVar[bool] = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.commands: list[Command] = []
        self.buttons: dict[str, QPushButton] = {}
        self.when_loaded: Callable[[], object] | None = None
        self._request = 0

    def offer(self, *commands: Command) -> QBoxLayout:
        """A row of buttons. The screen also puts the commands in its menu."""
        self.commands += commands
        self.buttons |= {command.title: command.button() for command in commands}
        return row(*(self.buttons[command.title] for command in commands), None)

    def load(self, snapshot: Snapshot) -> T:
        raise NotImplementedError

    def present(self, data: T) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        self._request += 1
        request = self._request

        def work() -> tuple[T] | None:
            stale = request != self._request
            return None if stale else (self.load(self.session.catalog.snapshot()),)

        def done(result: tuple[T] | None) -> None:
            if result and request == self._request:
                self.present(result[0])
                waiting, self.when_loaded = self.when_loaded, None
                if waiting and self.isVisible():
                    waiting()

        (self.session.count if self.counts else self.session.read)(work, done)
