"""One picture, with zoom and pan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.catalog.records import Image
from workbench.gui import pictures, theme
from workbench.gui.pictures import PictureLoader

_MAX_ZOOM = 40.0


@dataclass(frozen=True)
class Viewpoint:
    """The zoom over the fitted size, and the point in the middle as fractions of the picture.

    Fractions let two pictures of different sizes share one viewpoint.
    """

    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5


class PictureView(QWidget):
    moved = Signal(Viewpoint)

    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.image: Image | None = None
        self.viewpoint = Viewpoint()
        self._loader = loader
        self._rings: Sequence[Sequence[float]] = ()
        self._overlay: tuple[Image, QTransform] | None = None
        self._grip: QPointF | None = None
        loader.loaded.connect(self.update)
        self.setAccessibleName("Photograph")
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setMinimumSize(120, 120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def showing(self) -> bool:
        """Whether there is a picture to be seen. Nobody may judge one that is not there."""
        return isinstance(self._picture(), QImage)

    def show_image(self, image: Image | None) -> None:
        if image != self.image:
            self.annotate()
        self.image = image
        self._picture()
        self.update()

    def annotate(
        self, rings: Sequence[Sequence[float]] = (), overlay: tuple[Image, QTransform] | None = None
    ) -> None:
        """Ring some points, and lay another image on top. Both are in fractions of the picture."""
        self._rings, self._overlay = rings, overlay
        self.update()

    def set_viewpoint(self, viewpoint: Viewpoint) -> None:
        self.viewpoint = viewpoint
        self.update()

    def fit(self) -> None:
        self._move(Viewpoint())

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        zoom = min(max(self.viewpoint.zoom * factor, 1.0), _MAX_ZOOM)
        offset = around - QRectF(self.rect()).center() if around else QPointF()
        shifted = self._shifted(offset * (1 - self.viewpoint.zoom / zoom))
        self._move(Viewpoint() if zoom == 1 else replace(shifted, zoom=zoom))

    def pan_by(self, x: float, y: float) -> None:
        """In fractions of the view."""
        self._move(self._shifted(QPointF(x * self.width(), y * self.height())))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            picture = self._picture()
            if isinstance(picture, QImage):
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(self._frame(picture), self._sharpest(picture))
                self._paint_annotations(painter, self._frame(picture))
            elif self.image:
                painter.setPen(QColor("#c5d5e2"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, picture or "Loading…")

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self._move(self._shifted(self._grip - event.position()))
            self._grip = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.zoom_by(3 if self.viewpoint.zoom == 1 else 0, event.position())

    def _paint_annotations(self, painter: QPainter, frame: QRectF) -> None:
        to_view = QTransform(frame.width(), 0, 0, frame.height(), frame.left(), frame.top())
        if self._overlay and isinstance(other := self._loader.get(self._overlay[0]), QImage):
            painter.save()
            painter.setTransform(self._overlay[1] * to_view)
            painter.setOpacity(0.5)
            painter.drawImage(QRectF(0, 0, 1, 1), other)
            painter.restore()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(theme.RING), 1.5))
        radius = 0.016 * max(frame.width(), frame.height())
        for number, (x, y) in enumerate(self._rings, 1):
            centre = to_view.map(QPointF(x, y))
            painter.drawEllipse(centre, radius, radius)
            painter.drawText(centre + QPointF(radius + 2, 4), str(number))

    def _picture(self) -> QImage | str | None:
        return self._loader.get(self.image) if self.image else None

    def _sharpest(self, picture: QImage) -> QImage:
        """The original, once the reduced copy would have to be enlarged."""
        reduced = max(picture.width(), picture.height()) >= pictures.SCREEN
        enlarged = self._frame(picture).width() * self.devicePixelRatioF() > picture.width()
        full = (
            self._loader.get(self.image, pictures.FULL)
            if self.image and reduced and enlarged
            else None
        )
        return full if isinstance(full, QImage) else picture

    def _frame(self, picture: QImage) -> QRectF:
        fitted = QSizeF(picture.size()).scaled(
            QSizeF(self.size()), Qt.AspectRatioMode.KeepAspectRatio
        )
        size = fitted * self.viewpoint.zoom
        middle = QPointF(self.viewpoint.x * size.width(), self.viewpoint.y * size.height())
        return QRectF(QRectF(self.rect()).center() - middle, size)

    def _shifted(self, pixels: QPointF) -> Viewpoint:
        if not isinstance(picture := self._picture(), QImage):
            return self.viewpoint
        frame, view = self._frame(picture), self.viewpoint
        x, y = view.x + pixels.x() / frame.width(), view.y + pixels.y() / frame.height()
        return Viewpoint(view.zoom, min(max(x, 0), 1), min(max(y, 0), 1))

    def _move(self, viewpoint: Viewpoint) -> None:
        self.set_viewpoint(viewpoint)
        self.moved.emit(viewpoint)
