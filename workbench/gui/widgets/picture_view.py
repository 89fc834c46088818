"""One picture, with zoom, pan, turn and adjustments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.catalog.records import Image
from workbench.catalog.rings import Ring
from workbench.gui import theme
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets import annotations
from workbench.gui.widgets.rendition import Rendition
from workbench.gui.widgets.viewpoint import MAX_ZOOM, Placement, Viewpoint
from workbench.vision.adjustment import Adjustment

_NOTICE_MS = 4_000


@dataclass(frozen=True)
class Layer:
    """Another image laid on top. `alignment` takes its fractions to those of the one beneath."""

    image: Image
    adjustment: Adjustment
    alignment: QTransform
    opacity: float
    caption: str


class PictureView(QWidget):
    """Adjustments stay from one image to the next; a turn belongs to its image."""

    moved = Signal(Viewpoint)
    changed = Signal()  # another image, turn or adjustment

    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.image: Image | None = None
        self.viewpoint = Viewpoint()
        self.adjustment = Adjustment()
        self.rings: Sequence[Ring] = ()
        self.layer: Layer | None = None
        self.sighted = False  # whether to mark the middle, once zoomed
        self.notice = ""
        self.reset_key = "0"
        self._loader = loader
        self._angles: dict[int, int] = {}
        self._evidence: Sequence[Sequence[float]] = ()
        self._grip: QPointF | None = None
        self._own, self._other = Rendition(self, loader), Rendition(self, loader)
        self._fading = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._fading.timeout.connect(lambda: self.say(""))
        for signal in (loader.loaded, self._own.ready, self._other.ready, self.changed):
            signal.connect(self.update)
        self.setAccessibleName("Photograph")
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setMinimumSize(120, 120)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def showing(self) -> bool:
        """Whether there is a picture to be seen. Nobody may judge one that is not there."""
        return isinstance(self._picture(), QImage)

    @property
    def angle(self) -> int:
        return self._angles.get(self.image.id, 0) if self.image else 0

    @property
    def placement(self) -> Placement | None:
        if not isinstance(picture := self._picture(), QImage):
            return None
        return Placement(QSizeF(picture.size()), self.angle, QSizeF(self.size()))

    @property
    def to_view(self) -> QTransform | None:
        """From fractions of the picture to this widget's pixels."""
        return placement.to_view(self.viewpoint) if (placement := self.placement) else None

    @property
    def alterations(self) -> str:
        words = self.adjustment.words() + [f"turned {self.angle}°"] * bool(self.angle)
        return f"Adjusted: {', '.join(words)}. Press {self.reset_key} to reset." if words else ""

    def show_image(self, image: Image | None) -> None:
        other, self.image = image != self.image, image
        self._picture()
        if other:
            self._evidence, self.notice = (), ""
            self.changed.emit()

    def annotate(self, points: Sequence[Sequence[float]] = ()) -> None:
        """Ring and number what the computer found, in fractions of the picture."""
        self._evidence = points
        self.update()

    def say(self, notice: str) -> None:
        """Write on the picture for a moment."""
        self.notice = notice
        if notice:
            self._fading.start()
        self.update()

    def alter(self, adjustment: Adjustment, angle: int) -> None:
        self.adjustment = adjustment
        if self.image:
            self._angles[self.image.id] = angle % 360
        self.changed.emit()

    def set_viewpoint(self, viewpoint: Viewpoint) -> None:
        self.viewpoint = viewpoint
        self.say("")

    def move_to(self, viewpoint: Viewpoint) -> None:
        """As `set_viewpoint`, but a linked view follows."""
        self.set_viewpoint(viewpoint)
        self.moved.emit(viewpoint)

    def fit(self) -> None:
        self.move_to(Viewpoint())

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        zoom = min(max(self.viewpoint.zoom * factor, 1.0), MAX_ZOOM)
        offset = around - QRectF(self.rect()).center() if around else QPointF()
        shifted = self._shifted(offset * (1 - self.viewpoint.zoom / zoom))
        self.move_to(Viewpoint() if zoom == 1 else replace(shifted, zoom=zoom))

    def pan_by(self, x: float, y: float) -> None:
        """In fractions of the view."""
        self.move_to(self._shifted(QPointF(x * self.width(), y * self.height())))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            if self.image and (to_view := self.to_view) is not None:
                self._own.paint(painter, self.image, self.adjustment, to_view)
                self._paint_over(painter, to_view)
            elif self.image:
                painter.setPen(QColor(theme.ON_BACKDROP))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                why = str(self._picture() or "Loading…")
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, why)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.25 ** (event.angleDelta().y() / 120), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self.move_to(self._shifted(self._grip - event.position()))
            self._grip = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.zoom_by(3 if self.viewpoint.zoom == 1 else 0, event.position())

    def _paint_over(self, painter: QPainter, to_view: QTransform) -> None:
        if (layer := self.layer) and layer.opacity:
            painter.setOpacity(layer.opacity)
            self._other.paint(painter, layer.image, layer.adjustment, layer.alignment * to_view)
            painter.setOpacity(1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        annotations.paint_evidence(painter, self._evidence, to_view)
        own = [ring for ring in self.rings if self.image and ring.image == self.image.id]
        annotations.paint_rings(painter, own, to_view)
        if self.sighted and self.viewpoint.zoom > 1:
            annotations.paint_sight(painter, QRectF(self.rect()).center())
        top, bottom = Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom
        annotations.paint_banner(painter, self.rect(), self.alterations, top, theme.BLUE)
        caption = self.notice or (layer.caption if layer else "")
        annotations.paint_banner(painter, self.rect(), caption, bottom, theme.BACKDROP)

    def _picture(self) -> QImage | str | None:
        return self._loader.get(self.image) if self.image else None

    def _shifted(self, pixels: QPointF) -> Viewpoint:
        if (placement := self.placement) is None:
            return self.viewpoint
        frame, view = placement.frame(self.viewpoint), self.viewpoint
        x, y = view.x + pixels.x() / frame.width(), view.y + pixels.y() / frame.height()
        return Viewpoint(view.zoom, min(max(x, 0), 1), min(max(y, 0), 1))
