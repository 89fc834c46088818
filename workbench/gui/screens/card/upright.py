"""The crop in hand, head up, as it will be scored and matched."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.gui.screens.card.frame_view import FrameView


class UprightView(QWidget):
    def __init__(self, frame: FrameView) -> None:
        super().__init__()
        self.setAccessibleName("Upright crop")
        self.setMinimumHeight(120)
        self._frame = frame
        frame.changed.connect(self.update)
        frame.supplied.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        picture, crop = self._frame.picture, self._frame.in_hand
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            if picture is None or crop is None:
                painter.setPen(Qt.GlobalColor.white)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "The crop shows here.")
                return
            width, height = crop.size
            scale = min(self.width() / width, self.height() / height)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(scale, scale)
            painter.translate(-width / 2, -height / 2)
            painter.setClipRect(QRectF(0, 0, width, height))
            painter.setTransform(QTransform(*crop.to_original().T.flat).inverted()[0], True)
            painter.drawImage(QRectF(0, 0, *self._frame.extent), picture)
