"""Draw a measurement's points and lines, edged in black to show on ice."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from estimators.lengths.axis import Point
from workbench.catalog.lengths.measurements import LENGTH
from workbench.catalog.lengths.tracing import Handle, Tracing
from workbench.gui import theme

_GUIDE = 0.18  # either side of the axis, in body lengths


def draw_label(painter: QPainter, at: QPointF, text: str) -> None:
    box = painter.fontMetrics().boundingRect(text).adjusted(-4, -1, 4, 1)
    box.moveCenter(at.toPoint())
    painter.fillRect(box, QColor(theme.BACKDROP))
    painter.setPen(QColor(theme.RING))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def draw_tracing(
    painter: QPainter,
    tracing: Tracing,
    to_screen: Callable[[Point], QPointF],
    chosen: Handle | None = None,
    guides: bool = False,
    faint: bool = False,
) -> None:
    """Another repeat is `faint`: dashed, and with smaller rings."""
    if guides and tracing.axis:
        reach = _GUIDE * tracing.axis.length
        for part, ((x, y), (dx, dy)) in tracing.guides.items():
            a, b = (to_screen((x + way * dx, y + way * dy)) for way in (-reach, reach))
            painter.setPen(QPen(QColor(theme.RING), 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(a, b))
            draw_label(painter, a, part.rpartition(" ")[2])
    colour = QColor(theme.ON_BACKDROP if faint else theme.RING)
    for pen in (QPen(QColor(theme.BACKDROP), 2.5), QPen(colour, 1)):
        for part, own in tracing.points.items():
            path = tracing.axis.path.tolist() if part == LENGTH and tracing.axis else own
            pen.setStyle(Qt.PenStyle.DashLine if faint else Qt.PenStyle.SolidLine)
            painter.setPen(pen)
            painter.drawPolyline([to_screen((x, y)) for x, y in path])
            pen.setStyle(Qt.PenStyle.SolidLine)
            painter.setPen(pen)
            for place, point in enumerate(own):
                for radius in (3,) if faint else (5, 8) if (part, place) == chosen else (5,):
                    painter.drawEllipse(to_screen(point), radius, radius)
