"""Two whales side by side."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QWidget

from workbench.catalog.rings import Ring
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label, row
from workbench.gui.widgets.other_window import OtherWindow
from workbench.gui.widgets.overlay import Overlay
from workbench.gui.widgets.pane import Pane
from workbench.gui.widgets.picture_view import PictureView
from workbench.gui.widgets.ringing import Ringing
from workbench.gui.widgets.toolbar import Toolbar
from workbench.gui.widgets.view_tools import Groups, ViewTools
from workbench.gui.widgets.viewpoint import Viewpoint

_SIDES = ("Both sides", "Left only", "Right only")


class Comparison(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.left, self.right = Pane(session.pictures), Pane(session.pictures)
        self._views = self.left.view, self.right.view
        self._linked, self._side = True, 0
        self._ringing = Ringing((self.left, self.right), self._chosen)
        self._overlay = Overlay(session, *self._views)
        self._groups = self._make_groups()
        self._toolbar = Toolbar(self._groups)
        panes = row()
        for pane, other in ((self.left, self.right), (self.right, self.left)):
            panes.addWidget(pane, 1)
            pane.view.moved.connect(partial(self._follow, other))
        body = column(self._toolbar, panes, grow=panes)
        body.setSpacing(2)
        self._body = holder(body)
        self._away = label("The pictures are in their own window. Ctrl+D brings them back.")
        self._away.setWordWrap(True)
        self._away.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._layout = column(self._body, self._away)
        self.setLayout(self._layout)
        self._away.hide()
        self.other_window = OtherWindow(self, session)
        self.other_window.closed.connect(self._come_back)

    @property
    def showing(self) -> bool:
        return self.left.view.showing and self.right.view.showing

    @property
    def rings(self) -> list[Ring]:
        """Those on any image of the two whales."""
        return self._ringing.rings

    def allow_ringing(self) -> None:
        """Let the person ring marks. Call it before `commands`."""
        if "Ring" not in self._groups:
            self._groups |= (groups := self._ringing.allow())
            self._toolbar.add(groups)

    def show_rings(self, rings: Sequence[Ring]) -> None:
        """Call it after `show_images`: each side turns to an image that has some."""
        self._ringing.show(rings)
        for pane in (self.left, self.right):
            ringed = [image for image in pane.images if image.id in pane.strip.ringed]
            if ringed and pane.view.image not in ringed:
                pane.choose(ringed[0])

    def clear_rings(self) -> None:
        self.show_rings(())

    def fit(self) -> None:
        for view in self._views:
            view.set_viewpoint(Viewpoint())

    def commands(self) -> list[Command]:
        return [command for group in self._groups.values() for command in group]

    def hideEvent(self, event: QHideEvent) -> None:
        """The person has left this screen; a window that is merely minimised is spontaneous."""
        if not event.spontaneous() and self.other_window.isVisible():
            self.other_window.close()

    def _make_groups(self) -> Groups:
        groups = ViewTools(self._chosen, lambda: self._views).groups()
        groups["Zoom"].append(Command("Link or unlink zoom and pan", self._toggle_link, ("L",)))
        images = [
            Command(
                f"{which} image of the {side} whale", partial(pane.next_image, step), (key,), True
            )
            for side, pane, letter in (("left", self.left, "A"), ("right", self.right, "D"))
            for which, step, key in (("Next", 1, letter), ("Previous", -1, f"Alt+{letter}"))
        ]
        sides = "Chooses the picture that is turned, adjusted or ringed."
        apart = "On a second monitor if there is one. Every key still works there."
        return {
            "Images": images,
            **groups,
            _SIDES[0]: [
                Command("Work on both sides, or one", self._next_side, ("Shift+L",), tip=sides)
            ],
            **self._overlay.groups(),
            "Full screen": [
                Command("Pictures in their own window", self._toggle_window, ("Ctrl+D",), tip=apart)
            ],
        }

    def _chosen(self) -> Sequence[PictureView]:
        return [self._views[self._side - 1]] if self._side else self._views

    def _next_side(self) -> None:
        self._side = (self._side + 1) % len(_SIDES)
        self._toolbar.retitle(_SIDES[0], _SIDES[self._side])
        self._session.said.emit(f"Turning, adjusting and ringing: {_SIDES[self._side].lower()}.")

    def _toggle_link(self) -> None:
        self._linked = not self._linked
        self._follow(self.left, self.right.view.viewpoint)
        self._session.said.emit(f"Zoom and pan are {'linked' if self._linked else 'separate'}.")

    def _follow(self, pane: Pane, viewpoint: Viewpoint) -> None:
        if self._linked:
            pane.view.set_viewpoint(viewpoint)

    def _toggle_window(self) -> None:
        if self.other_window.isVisible():
            self.other_window.close()
        else:
            self.go_apart()

    def go_apart(self) -> None:
        if self.isVisible():
            self._away.show()
            self.other_window.present(self._body)

    def _come_back(self) -> None:
        self._away.hide()
        self._layout.insertWidget(0, self._body)
        self.window().activateWindow()
