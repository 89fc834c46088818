"""Where a turned and zoomed picture lies in its view, and where its zones are."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QTransform

from estimators.scores import Zone
from workbench.vision.anatomy import span_in_crop

WHOLE = QRectF(0, 0, 1, 1)
MAX_ZOOM = 40.0
_AROUND_ZONE = 0.94  # of the view, so that a mark on a zone's edge is seen whole


@dataclass(frozen=True)
class Viewpoint:
    """The zoom over the fitted size, and the point in the middle as fractions of the picture.

    The fractions are of the picture as it is turned, so that two pictures of different sizes share
    one viewpoint once they lie the same way.
    """

    zoom: float = 1.0
    x: float = 0.5
    y: float = 0.5


@dataclass(frozen=True)
class Placement:
    """A picture of some size, turned clockwise by `angle` degrees, in a view of some size."""

    picture: QSizeF
    angle: int
    view: QSizeF

    @property
    def turned(self) -> QTransform:
        """From fractions of the picture to its pixels once turned, counted from its middle."""
        scale = QTransform.fromScale(self.picture.width(), self.picture.height())
        return QTransform.fromTranslate(-0.5, -0.5) * scale * QTransform().rotate(self.angle)

    @property
    def size(self) -> QSizeF:
        return self.turned.mapRect(WHOLE).size()

    @property
    def to_box(self) -> QTransform:
        """From fractions of the picture to fractions of the upright box round it."""
        shrink = QTransform.fromScale(1 / self.size.width(), 1 / self.size.height())
        return self.turned * shrink * QTransform.fromTranslate(0.5, 0.5)

    def frame(self, viewpoint: Viewpoint) -> QRectF:
        """That box, in the view's pixels."""
        size = self.size.scaled(self.view, Qt.AspectRatioMode.KeepAspectRatio) * viewpoint.zoom
        middle = QPointF(viewpoint.x * size.width(), viewpoint.y * size.height())
        return QRectF(QPointF(self.view.width(), self.view.height()) / 2 - middle, size)

    def to_view(self, viewpoint: Viewpoint) -> QTransform:
        box = self.frame(viewpoint)
        return self.to_box * QTransform(box.width(), 0, 0, box.height(), box.left(), box.top())

    def zones(self, cropped: bool) -> dict[Zone, Viewpoint]:
        """From head to tail; none if the whale's axis is unknown.

        A crop is head up. So, it is supposed, is any other tall picture, or one turned to be tall.
        """
        if not cropped and self.angle % 90 == 0 and self.size.width() < self.size.height():
            to_box = QTransform()
        elif cropped or self.picture.width() < self.picture.height():
            to_box = self.to_box
        else:
            return {}
        fitted, found = self.frame(Viewpoint()), {}
        for zone, (start, end) in span_in_crop().items():
            box = to_box.mapRect(QRectF(0.1, start, 0.8, end - start))
            zoom = _AROUND_ZONE * min(
                self.view.width() / (box.width() * fitted.width()),
                self.view.height() / (box.height() * fitted.height()),
            )
            found[zone] = Viewpoint(
                min(max(zoom, 1.1), MAX_ZOOM), box.center().x(), box.center().y()
            )
        return found
