"""What every screen has in common."""

from collections.abc import Callable, Sequence
from typing import ClassVar, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from workbench.catalog.history import Work
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label
from workbench.progress import CancelledError, Progress

T = TypeVar("T")
R = TypeVar("R")


class Screen(QWidget, Generic[T]):
    """`load` runs on the worker and must touch no widget; `present` then shows its result."""

    title: ClassVar[str]
    # A screen that works through a queue keeps its place, and reloads only when rewound.
    follows_changes: ClassVar[bool] = True
    # A screen whose `load` walks the whole catalogue must not keep writes waiting.
    counts: ClassVar[bool] = False
    # The log's names for what is done here. Undo asks before it reaches anything else.
    own_actions: ClassVar[tuple[str, ...]] = ()

    wants = Signal(str, object)  # another screen's title, and what to show there

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.loading = True
        self._request = 0
        self._in_view = True
        self._pages = QStackedLayout(self)
        self._nothing = label("", "strong", wrap=True)
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(holder(column(self._nothing, margin=80)))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def set_content(self, layout: QLayout) -> None:
        layout.setContentsMargins(12, 10, 12, 8)
        self._pages.addWidget(holder(layout))

    def show_nothing(self, why: str | None) -> None:
        """Replace the content with a sentence on what to do; None brings the content back."""
        self._nothing.setText(why or "")
        self._pages.setCurrentIndex(0 if why else 1)

    @property
    def idle(self) -> bool:
        """With nothing in hand, even a queue follows what other people do."""
        return not self.loading and self._pages.currentIndex() == 0

    def commands(self) -> Sequence[Command]:
        return ()

    def load(self, snapshot: Snapshot, person: Person) -> T:
        raise NotImplementedError

    def present(self, data: T) -> None:
        raise NotImplementedError

    def aim_at(self, subject: object) -> None:
        """Another screen has sent the user here to see `subject`."""

    def show_again(self, work: Work) -> None:
        """This has been undone. Unless it is shown next, its correction would go astray."""

    def flush(self) -> None:
        """Store any work in hand: the user is leaving."""

    def count_more(self, work: Callable[[Progress], R], done: Callable[[R], object]) -> None:
        """Slow figures that follow what is on show. Leaving or reloading stops the counting."""
        request = self._request

        def progress(step: str, done: int, total: int) -> None:
            if request != self._request or not self._in_view:
                raise CancelledError

        def attempt() -> tuple[R] | None:
            try:
                progress("", 0, 0)
                return (work(progress),)
            except CancelledError:
                return None

        self.session.count(
            attempt, lambda result: result and request == self._request and done(result[0])
        )

    def hideEvent(self, event: QHideEvent) -> None:
        self._in_view = event.spontaneous()  # a minimised window has not left its screen

    def refresh(self) -> None:
        self.loading = self._in_view = True
        self._request += 1
        request, person = self._request, self.session.person

        def work() -> tuple[T] | None:
            stale = request != self._request
            return None if stale else (self.load(self.session.catalog.snapshot(), person),)

        def done(result: tuple[T] | None) -> None:
            if result and request == self._request:
                self.loading = False
                self.show_nothing(None)
                self.present(result[0])

        (self.session.count if self.counts else self.session.read)(work, done)
