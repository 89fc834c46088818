"""A whole frame to zoom and pan."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QWheelEvent
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.vision.crop import Point

REACH = 9  # screen pixels within which a point is grabbed
SLIP = 5  # screen pixels that the mouse may move in a click
_CLOSEST = 6.0  # screen pixels to one of the frame


class ZoomView(QWidget):
    """Its points are pixels of the upright original, whatever the size of the picture shown."""

    changed = Signal()  # the zoom, or what is in hand
    supplied = Signal()  # another picture is showing

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Frame")
        self.setMouseTracking(True)
        self.setMinimumSize(300, 200)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.picture: QImage | None = None
        self.extent = (1, 1)
        self._message = ""
        self._zoom, self._centre = 1.0, QPointF(0.5, 0.5)
        self._mouse = QPointF()

    @property
    def scale(self) -> float:
        return self._zoom * min(self.width() / self.extent[0], self.height() / self.extent[1])

    def show_picture(self, picture: QImage | str, extent: tuple[int, int] = (1, 1)) -> None:
        self.picture = picture if isinstance(picture, QImage) else None
        self._message, self.extent = picture if isinstance(picture, str) else "", extent
        self.update()

    def fit(self) -> None:
        self._zoom, self._centre = 1.0, QPointF(0.5, 0.5)
        self._redraw()

    def close_in(self, points: Sequence[Point]) -> None:
        """Fill the view with the part of the frame that holds these points."""
        xs, ys = zip(*points, strict=True)
        self.fit()
        wanted = min(self.width() / (max(xs) - min(xs)), self.height() / (max(ys) - min(ys)))
        self.zoom(wanted / self.scale)
        middle = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        self.pan(QRectF(self.rect()).center() - self.to_screen(middle))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """About a place on the screen: by default the mouse if it is here, else the middle."""
        if at is None:
            at = self._mouse if self.underMouse() else QRectF(self.rect()).center()
        still = self._to_frame(at)
        self._zoom = max(1.0, min(self._zoom * factor, self._zoom * _CLOSEST / self.scale))
        self.pan(at - self.to_screen(still))

    def pan(self, by: QPointF) -> None:
        def kept(centre: float, moved: float, shown: float, room: int) -> float:
            edge = min(room / shown / 2, 0.5)
            return min(max(centre - moved / shown, edge), 1 - edge)

        width, height = (side * self.scale for side in self.extent)
        self._centre = QPointF(
            kept(self._centre.x(), by.x(), width, self.width()),
            kept(self._centre.y(), by.y(), height, self.height()),
        )
        self._redraw()

    def to_screen(self, point: Point) -> QPointF:
        centre = QPointF(self._centre.x() * self.extent[0], self._centre.y() * self.extent[1])
        return (QPointF(*point) - centre) * self.scale + QRectF(self.rect()).center()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def _paint_picture(self, painter: QPainter) -> bool:
        """Without a picture it paints the reason, and gives False."""
        painter.fillRect(self.rect(), QColor(theme.BACKDROP))
        if self.picture is None:
            painter.setPen(Qt.GlobalColor.white)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(30, 0, -30, 0), flags, self._message)
            return False
        hint = QPainter.RenderHint
        painter.setRenderHints(hint.SmoothPixmapTransform | hint.Antialiasing)
        painter.drawImage(QRectF(self.to_screen((0, 0)), self.to_screen(self.extent)), self.picture)
        return True

    def _to_frame(self, at: QPointF) -> Point:
        point = (at - self.to_screen((0, 0))) / self.scale
        return point.x(), point.y()

    def _inside(self, at: QPointF) -> Point:
        x, y = self._to_frame(at)
        return min(max(x, 0.0), float(self.extent[0])), min(max(y, 0.0), float(self.extent[1]))

    def _redraw(self) -> None:
        self.update()
        self.changed.emit()
