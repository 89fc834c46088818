"""A whole frame to zoom and pan, on which whales are marked by two clicks."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen

from workbench.gui import theme
from workbench.gui.screens.card.zoom_view import REACH, SLIP, ZoomView
from workbench.vision.crop import SHORTEST, Crop, Point


class FrameView(ZoomView):
    """Its points are pixels of the upright original, whatever the size of the picture shown."""

    drawn = Signal(object)  # a new Crop
    moved = Signal(int, object)  # an image's id, and its Crop
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.crops: dict[int, Crop] = {}
        self.captions: Mapping[int, str] = {}
        self.chosen: int | None = None
        self.rostrum: Point | None = None  # after the first click
        self._pressed: QPointF | None = None
        self._held: tuple[int, bool] | None = None  # the image, and whether it is the rostrum
        self._dragged: Crop | None = None
        self._sliding = False

    @property
    def in_hand(self) -> Crop | None:
        """What the upright preview should show."""
        if self.rostrum:
            crop = Crop(self.rostrum, self._inside(self._mouse))
            return crop if crop.length >= max(SHORTEST, REACH / self.scale) else None
        return self._dragged or (None if self.chosen is None else self.crops.get(self.chosen))

    def let_go(self) -> None:
        """Forget a first click, or a drag."""
        self.rostrum = self._pressed = self._held = self._dragged = None
        self._redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._mouse = event.position()
        self._sliding = False
        grabs = event.button() == Qt.MouseButton.LeftButton and self.picture and not self.rostrum
        self._held = self._point_near(event.position()) if grabs else None
        if self._held:
            self.picked.emit(self._held[0])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        last, self._mouse = self._mouse, event.position()
        if self._pressed is not None:
            self._sliding |= (self._mouse - self._pressed).manhattanLength() > SLIP
            if self._sliding and not self._held:
                self.pan(self._mouse - last)
            elif self._sliding and self._held and (crop := self.crops.get(self._held[0])):
                point = self._inside(self._mouse)
                crop = Crop(point, crop.notch) if self._held[1] else Crop(crop.rostrum, point)
                self._dragged = crop if crop.length >= SHORTEST else self._dragged
        if self.rostrum or self._dragged:
            self._redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, held, dragged = self._pressed, self._held, self._dragged
        self._pressed = self._held = self._dragged = None
        if held and dragged:
            self.crops[held[0]] = dragged
            self.moved.emit(held[0], dragged)
        elif pressed is not None and not held and not self._sliding and self.picture:
            self._mouse = pressed
            if event.button() != Qt.MouseButton.LeftButton:
                self.rostrum = None
            elif self.rostrum is None:
                point = self._to_frame(pressed)
                self.rostrum = point if point == self._inside(pressed) else None
            elif crop := self.in_hand:
                self.rostrum = None
                self.drawn.emit(crop)
        self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._paint_picture(painter):
                return
            for image, crop in self.crops.items():
                chosen = image == self.chosen and not self.rostrum
                shown = self._dragged if chosen and self._dragged else crop
                self._outline(painter, shown, self.captions.get(image, ""), chosen)
            if self.rostrum and (new := self.in_hand):
                self._outline(painter, new, "", True)
            elif self.rostrum:
                painter.setPen(QPen(QColor(theme.RING), 2))
                painter.drawEllipse(self.to_screen(self.rostrum), 5, 5)

    def _outline(self, painter: QPainter, crop: Crop, caption: str, chosen: bool) -> None:
        """A circle on the rostrum and a square on the notch, edged in black to show on ice."""
        rostrum, notch = self.to_screen(crop.rostrum), self.to_screen(crop.notch)
        corners = [self.to_screen(corner) for corner in crop.corners()]
        top = min(corners, key=QPointF.y)
        words = QPointF(top.x() + 6, max(top.y() - 5, 14))
        style = Qt.PenStyle.SolidLine if chosen else Qt.PenStyle.DashLine
        if caption:
            box = painter.fontMetrics().boundingRect(caption).translated(words.toPoint())
            painter.fillRect(box.adjusted(-3, -1, 4, 1), QColor(theme.BACKDROP))
        for pen in (QPen(QColor(theme.BACKDROP), 3.5), QPen(QColor(theme.RING), 1.5)):
            painter.setPen(pen)
            painter.drawEllipse(rostrum, 5, 5)
            painter.drawRect(QRectF(notch.x() - 4.5, notch.y() - 4.5, 9, 9))
            pen.setStyle(style)
            painter.setPen(pen)
            painter.drawPolygon(corners)
        painter.drawText(words, caption)

    def _point_near(self, at: QPointF) -> tuple[int, bool] | None:
        points = [
            (math.dist(point, self._to_frame(at)) * self.scale, image, point is crop.rostrum)
            for image, crop in self.crops.items()
            for point in (crop.rostrum, crop.notch)
        ]
        return min(points)[1:] if points and min(points)[0] <= REACH else None
