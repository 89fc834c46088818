"""The frame on which a whale's points are placed."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent

from estimators.errors import InputError
from estimators.lengths.axis import Point
from workbench.catalog.lengths.tracing import Handle, Tool, Tracing
from workbench.gui.screens.card.zoom_view import REACH, SLIP, ZoomView
from workbench.gui.screens.measuring.marks import draw_label, draw_tracing


class Canvas(ZoomView):
    """A click places a point, a drag from a point moves it, and any other drag pans."""

    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Whale to measure")
        self.tracing, self.tool = Tracing(), Tool.ENDS
        self.others: Sequence[Tracing] = ()  # the other repeats of a complete round
        self.editable = False
        self.chosen: Handle | None = None
        self.this_whale: Point | None = None  # in a frame that holds several
        self._hovering = False
        self._pressed: QPointF | None = None
        self._held: Point | None = None  # where the point was when it was grabbed
        self._sliding = False

    @property
    def spot(self) -> Point | None:
        """What the loupe shows: the mouse's place, or else the point last touched."""
        if self._hovering and not self._held:
            return self._inside(self._mouse)
        return self.tracing.at(self.chosen) if self.chosen else None

    def show_tracing(
        self, tracing: Tracing, editable: bool, others: Sequence[Tracing] = ()
    ) -> None:
        self.tracing, self.editable, self.others = tracing, editable, others
        self.chosen = self._pressed = self._held = None
        self.use(Tool.ENDS)

    def use(self, tool: Tool) -> None:
        self.tool = tool
        self._redraw()

    def choose_next(self) -> None:
        if handles := self.tracing.handles():
            place = handles.index(self.chosen) + 1 if self.chosen else 0
            self.chosen, self._hovering = handles[place % len(handles)], False
            self._redraw()

    def move_chosen(self, to: Point) -> None:
        if self.chosen and self.editable and self.picture:
            self.tracing.move(self.chosen, self._inside(self.to_screen(to)))
            self._hovering = False
            self._redraw()

    def nudge(self, dx: float, dy: float) -> None:
        if self.chosen:
            x, y = self.tracing.at(self.chosen)
            self.move_chosen((x + dx, y + dy))

    def remove_chosen(self) -> None:
        if self.chosen and self.editable:
            self.tracing.remove(self.chosen)
            self.chosen = next(reversed(self.tracing.handles(self.tool)), None)
            self._held = None
            self._redraw()

    def leaveEvent(self, event: QEvent) -> None:
        self._hovering = False
        self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._mouse = event.position()
        self._sliding, self._held = False, None
        at = self._to_frame(self._mouse)
        near = [(math.dist(self.tracing.at(h), at), h) for h in self.tracing.handles(self.tool)]
        left = event.button() == Qt.MouseButton.LeftButton
        if left and near and min(near)[0] * self.scale <= REACH:
            self.chosen = min(near)[1]
            self._held = self.tracing.at(self.chosen)
        self._redraw()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        last, self._mouse, self._hovering = self._mouse, event.position(), True
        if self._pressed is None:
            self.changed.emit()
            return
        self._sliding |= (self._mouse - self._pressed).manhattanLength() > SLIP
        if self._sliding and self._held:
            by = (self._mouse - self._pressed) / self.scale
            self.move_chosen((self._held[0] + by.x(), self._held[1] + by.y()))
        elif self._sliding:
            self.pan(self._mouse - last)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, held = self._pressed, self._held
        self._pressed = self._held = None
        self._hovering = False
        clicked = not held and not self._sliding and event.button() == Qt.MouseButton.LeftButton
        if pressed is not None and clicked and self.editable and self.picture:
            point = self._to_frame(pressed)
            try:
                if point == self._inside(pressed):
                    self.chosen = self.tracing.place(self.tool, point)
            except InputError as error:
                self.refused.emit(str(error))
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._paint_picture(painter):
                return
            if self.this_whale:
                draw_label(painter, self.to_screen(self.this_whale), "this whale")
            for other in self.others:
                draw_tracing(painter, other, self.to_screen, faint=True)
            guides = self.editable and self.tool is Tool.WIDTHS
            draw_tracing(painter, self.tracing, self.to_screen, self.chosen, guides=guides)
