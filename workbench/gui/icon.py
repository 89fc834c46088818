"""The application's icon: a bowhead from above."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF

from workbench.gui import theme
from workbench.vision.anatomy import outline


def draw_icon(side: int = 256) -> QImage:
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.scale(side, side)
        painter.setBrush(QColor(theme.BLUE))
        painter.drawRoundedRect(QRectF(0.03, 0.03, 0.94, 0.94), 0.2, 0.2)
        painter.translate(0.5, 0.5)
        painter.rotate(45)
        painter.setBrush(QColor("white"))
        painter.drawPolygon(QPolygonF([QPointF(1.1 * x, 0.9 * y - 0.48) for x, y in outline()]))
    return image
