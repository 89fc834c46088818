"""A bowhead from above, with its four zones and the one being scored."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from estimators.scores import Zone
from workbench.gui import theme
from workbench.vision.anatomy import ZONE_SPANS, outline


class ZoneDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._current: Zone | None = None
        self.setAccessibleName("Zone diagram")
        self.setMinimumSize(160, 170)

    def highlight(self, zone: Zone) -> None:
        self._current = zone
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        length = min(self.height() - 8, (self.width() - 76) / 0.4)
        middle, top = 0.2 * length + 2, 3
        body = QPolygonF([QPointF(middle + x * length, top + y * length) for x, y in outline()])
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for zone, (start, end) in ZONE_SPANS.items():
                current = zone is self._current
                band = QRectF(0, top + start * length + 1, self.width(), (end - start) * length - 2)
                painter.setClipRect(band.adjusted(0, -4 * (start == 0), 0, 5 * (end == 1)))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(theme.BLUE if current else "#8793a0"))
                painter.drawPolygon(body)
                font = painter.font()
                font.setBold(current)
                painter.setFont(font)
                painter.setPen(self.palette().text().color())
                painter.setClipping(False)
                inset = middle + length * (0.21 if zone is Zone.FLUKES else 0.15)
                flags = Qt.AlignmentFlag.AlignVCenter
                painter.drawText(band.adjusted(inset, 0, 0, 0), flags, zone.label.capitalize())
