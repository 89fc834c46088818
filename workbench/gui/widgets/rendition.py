"""Paint a picture as sharply as the zoom needs, adjusting what is in view in the background."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, QRect, QRectF, QSize, Signal
from PySide6.QtGui import QImage, QPainter, QTransform

from workbench.catalog.records import Image
from workbench.gui import pictures
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.viewpoint import WHOLE
from workbench.gui.worker import Worker
from workbench.vision.adjustment import Adjustment, adjust

_ROUGH = 400  # pixels along the copy that fills in while one pans


@dataclass(frozen=True)
class _Adjusted:
    """`part` covers `place`, in fractions of the picture; `rough` covers all of it."""

    image: Image
    rough: QImage
    part: QImage
    place: QRectF


class Rendition(QObject):
    ready = Signal()

    def __init__(self, parent: QObject, loader: PictureLoader) -> None:
        super().__init__(parent)
        self._loader = loader
        self._worker = worker = Worker(self)
        self.destroyed.connect(lambda: worker.close(finish=False))
        self._asked: object = None
        self._latest: _Adjusted | None = None
        self._busy = False

    def paint(
        self, painter: QPainter, image: Image, adjustment: Adjustment, to_view: QTransform
    ) -> None:
        """`to_view` takes fractions of the picture to the painter's pixels."""
        if not isinstance(picture := self._loader.get(image), QImage):
            return
        device = painter.device()
        width = math.hypot(to_view.m11(), to_view.m12()) * device.devicePixelRatioF()
        picture = self._sharpest(image, picture, width)
        seen = to_view.inverted()[0].mapRect(QRectF(0, 0, device.width(), device.height())) & WHOLE
        layers = [(picture, WHOLE)]
        if not adjustment:
            self._asked = self._latest = None
        elif not seen.isEmpty():
            self._ask(image, picture, seen, min(width / picture.width(), 1), adjustment)
            if (latest := self._latest) and latest.image == image:
                covered = latest.place.contains(seen)
                layers = [(latest.rough, WHOLE)] * (not covered) + [(latest.part, latest.place)]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for layer, place in layers:
            across, down = place.width() / layer.width(), place.height() / layer.height()
            painter.setTransform(QTransform(across, 0, 0, down, place.x(), place.y()) * to_view)
            painter.drawImage(0, 0, layer)
        painter.restore()

    def _sharpest(self, image: Image, picture: QImage, width: float) -> QImage:
        """The original, once the reduced copy would have to be enlarged."""
        if max(picture.width(), picture.height()) < pictures.SCREEN or width <= picture.width():
            return picture
        full = self._loader.get(image, pictures.FULL)
        return full if isinstance(full, QImage) else picture

    def _ask(
        self, image: Image, picture: QImage, seen: QRectF, scale: float, adjustment: Adjustment
    ) -> None:
        """One job at a time. The paint that follows it asks for whatever is wanted by then."""
        to_pixels = QTransform.fromScale(picture.width(), picture.height())
        box = to_pixels.mapRect(seen).toAlignedRect().adjusted(-1, -1, 1, 1) & picture.rect()
        wanted = image, picture.cacheKey(), box, scale, adjustment
        if self._busy or wanted == self._asked:
            return

        def work() -> _Adjusted:
            shrink = min(_ROUGH / max(picture.width(), picture.height()), 1)
            small = picture.scaled((picture.size() * shrink).expandedTo(QSize(1, 1)))
            rough = _adjusted(small, small.rect(), 1, adjustment)
            place = to_pixels.inverted()[0].mapRect(QRectF(box))
            return _Adjusted(image, rough, _adjusted(picture, box, scale, adjustment), place)

        def done(adjusted: _Adjusted) -> None:
            self._latest, self._busy = adjusted, False
            self.ready.emit()

        def failed(error: BaseException) -> None:
            self._busy = False
            raise error

        self._asked, self._busy = wanted, True
        self._worker.run(work, done, failed)


def _adjusted(picture: QImage, box: QRect, scale: float, adjustment: Adjustment) -> QImage:
    pixels = np.frombuffer(picture.constBits(), np.uint8).reshape(picture.height(), -1, 4)
    edges = box.x(), box.y(), box.x() + box.width(), box.y() + box.height()
    part = adjust(pixels, edges, scale, adjustment)
    return QImage(part.data, part.shape[1], part.shape[0], QImage.Format.Format_RGB32).copy()
