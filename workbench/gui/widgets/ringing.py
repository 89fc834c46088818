"""Let a matcher ring the marks that convinced them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent

from workbench.catalog.rings import Ring
from workbench.gui.commands import Command
from workbench.gui.widgets.annotations import longer_side
from workbench.gui.widgets.pane import Pane
from workbench.gui.widgets.picture_view import PictureView
from workbench.gui.widgets.view_tools import Groups
from workbench.gui.widgets.viewpoint import WHOLE

_RADIUS = 22  # pixels of the view, so that zooming in makes a tighter ring
_SMALLEST = 8
_PRESSES = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)


class Ringing(QObject):
    """Holds the rings of two panes. Nobody can draw one until `allow` is called."""

    def __init__(self, panes: Sequence[Pane], chosen: Callable[[], Sequence[PictureView]]) -> None:
        super().__init__(panes[0])
        self._panes, self._chosen = panes, chosen
        self._rings: list[Ring] = []
        self._drawing: QPointF | None = None

    @property
    def rings(self) -> list[Ring]:
        """Never any of a whale that has since left the screen."""
        here = {image.id for pane in self._panes for image in pane.images}
        return [ring for ring in self._rings if ring.image in here]

    def show(self, rings: Sequence[Ring]) -> None:
        self._rings = list(rings)
        for pane in self._panes:
            pane.show_rings(self._rings)

    def allow(self) -> Groups:
        for pane in self._panes:
            pane.view.sighted = True
            pane.view.installEventFilter(self)
        tip = (
            "Or right-click a mark: drag for a larger ring, right-click again to remove it. "
            "Reviewers see your rings only after giving their own confidence."
        )
        return {
            "Ring": [
                Command("Ring the mark in the middle", self._ring_middle, ("Ctrl+R",), tip=tip),
                Command("Remove the last ring", self._remove_last, ("Ctrl+Shift+R",)),
            ]
        }

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or not isinstance(watched, PictureView):
            return False
        if event.type() in _PRESSES:
            self._drawing = None
            chord = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            if event.button() is not Qt.MouseButton.RightButton and not chord:
                return False
            if old := self._ring_at(watched, event.position()):
                self.show([ring for ring in self._rings if ring is not old])
            elif self._add(watched, event.position()):
                self._drawing = event.position()
            return True
        if event.type() is QEvent.Type.MouseMove and self._drawing is not None:
            reach, to_view = QLineF(self._drawing, event.position()).length(), watched.to_view
            if reach >= _SMALLEST and to_view is not None and self._rings:
                radius = min(reach / longer_side(to_view), 0.5)
                self.show([*self._rings[:-1], replace(self._rings[-1], radius=radius)])
            return True
        return False

    def _ring_middle(self) -> None:
        for view in self._chosen():
            self._add(view, QRectF(view.rect()).center())

    def _remove_last(self) -> None:
        self.show(self.rings[:-1])

    def _add(self, view: PictureView, point: QPointF) -> bool:
        if view.image is None or (to_view := view.to_view) is None:
            return False
        if not WHOLE.contains(place := to_view.inverted()[0].map(point)):
            view.say("A ring must be on the picture.")
            return False
        ring = Ring(view.image.id, place.x(), place.y(), min(_RADIUS / longer_side(to_view), 0.5))
        self.show([*(old for old in self._rings if old != ring), ring])
        return True

    def _ring_at(self, view: PictureView, point: QPointF) -> Ring | None:
        if view.image is None or (to_view := view.to_view) is None:
            return None
        for ring in reversed(self._rings):
            apart = QLineF(to_view.map(QPointF(ring.x, ring.y)), point).length()
            if ring.image == view.image.id and apart <= ring.radius * longer_side(to_view):
                return ring
        return None
