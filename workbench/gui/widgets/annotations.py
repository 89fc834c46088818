"""What is drawn over a picture: rings, a sight for placing them, and lines of text."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from workbench.catalog.rings import Ring
from workbench.gui import theme

_EVIDENCE_RADIUS = 0.016


def longer_side(to_view: QTransform) -> float:
    """Of the picture, in the view's pixels."""
    return max(math.hypot(to_view.m11(), to_view.m12()), math.hypot(to_view.m21(), to_view.m22()))


def paint_evidence(
    painter: QPainter, points: Sequence[Sequence[float]], to_view: QTransform
) -> None:
    """The computer's rings are thin, dashed and numbered, so that none is taken for a person's."""
    painter.setPen(QPen(QColor(theme.RING), 1.5, Qt.PenStyle.DashLine))
    radius = _EVIDENCE_RADIUS * longer_side(to_view)
    for number, (x, y) in enumerate(points, 1):
        centre = to_view.map(QPointF(x, y))
        painter.drawEllipse(centre, radius, radius)
        painter.drawText(centre + QPointF(radius + 2, 4), str(number))


def paint_rings(painter: QPainter, rings: Sequence[Ring], to_view: QTransform) -> None:
    """Edged in dark, to show on white water too."""
    for colour, width in ((theme.BACKDROP, 4.5), (theme.RING, 2.5)):
        painter.setPen(QPen(QColor(colour), width))
        for ring in rings:
            radius = ring.radius * longer_side(to_view)
            painter.drawEllipse(to_view.map(QPointF(ring.x, ring.y)), radius, radius)


def paint_sight(painter: QPainter, centre: QPointF) -> None:
    """Open in the middle, where the mark is."""
    painter.setPen(QPen(QColor(theme.RING), 1))
    for way in (QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)):
        painter.drawLine(QLineF(centre + way * 10, centre + way * 16))


def paint_banner(
    painter: QPainter, view: QRect, text: str, edge: Qt.AlignmentFlag, colour: str
) -> None:
    if text:
        flags = edge | Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
        box = painter.fontMetrics().boundingRect(view.adjusted(6, 3, -6, -3), flags, text)
        painter.fillRect(box.adjusted(-6, -3, 6, 3), QColor(colour))
        painter.setPen(QColor("white"))
        painter.drawText(view.adjusted(6, 3, -6, -3), flags, text)
