"""Two whales side by side."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QWidget

from workbench.catalog.rings import Ring
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.pane import Pane, view_commands
from workbench.gui.widgets.picture_view import Viewpoint


class Comparison(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.left, self.right = Pane(session.pictures), Pane(session.pictures)
        self._linked = True
        self._ringing = False
        self._rings: list[Ring] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for pane, other in ((self.left, self.right), (self.right, self.left)):
            layout.addWidget(pane, 1)
            pane.view.moved.connect(partial(self._follow, other))

    @property
    def showing(self) -> bool:
        return self.left.view.showing and self.right.view.showing

    @property
    def rings(self) -> list[Ring]:
        return list(self._rings)

    def allow_ringing(self) -> None:
        """Let the person ring marks. Call it before `commands`."""
        self._ringing = True

    def show_rings(self, rings: Sequence[Ring]) -> None:
        self._rings = list(rings)

    def clear_rings(self) -> None:
        self.show_rings(())

    def fit(self) -> None:
        for pane in (self.left, self.right):
            pane.view.set_viewpoint(Viewpoint())

    def commands(self) -> list[Command]:
        return [
            Command("Next image of the left whale", self.left.next_image, ("A",)),
            Command("Next image of the right whale", self.right.next_image, ("D",)),
            Command("Link or unlink zoom and pan", self._toggle_link, ("L",)),
            *view_commands(lambda: self.right.view),
        ]

    def _toggle_link(self) -> None:
        self._linked = not self._linked
        self._follow(self.left, self.right.view.viewpoint)
        self._session.said.emit(f"Zoom and pan are {'linked' if self._linked else 'separate'}.")

    def _follow(self, pane: Pane, viewpoint: Viewpoint) -> None:
        if self._linked:
            pane.view.set_viewpoint(viewpoint)
