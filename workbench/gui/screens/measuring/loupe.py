"""The original's pixels, enlarged about the mouse or the chosen point."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.gui.screens.measuring.canvas import Canvas

_POWERS = (4, 8, 16, 2)  # screen pixels to one of the original


class Loupe(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.setAccessibleName("Loupe")
        self.setToolTip("Click here to put the chosen point exactly. Z changes the power.")
        self.setMinimumHeight(110)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._canvas, self.power = canvas, _POWERS[0]
        canvas.changed.connect(self.update)
        canvas.supplied.connect(self.update)

    def next_power(self) -> None:
        self.power = _POWERS[(_POWERS.index(self.power) + 1) % len(_POWERS)]
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            by = (event.position() - QRectF(self.rect()).center()) / self.power
            self._canvas.nudge(by.x(), by.y())

    def paintEvent(self, event: QPaintEvent) -> None:
        canvas, middle = self._canvas, QRectF(self.rect()).center()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            if canvas.picture is None or (spot := canvas.spot) is None:
                painter.setPen(QColor(theme.ON_BACKDROP))
                hint = "Loupe: point at the whale"
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, hint)
                return
            corner = middle - QPointF(*spot) * self.power
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            whole = QRectF(corner, corner + QPointF(*canvas.extent) * self.power)
            painter.drawImage(whole, canvas.picture)
            arms = [QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)]
            for pen in (QPen(QColor(theme.BACKDROP), 3), QPen(QColor(theme.RING), 1)):
                painter.setPen(pen)
                painter.drawLines([QLineF(middle + arm * 5, middle + arm * 24) for arm in arms])
