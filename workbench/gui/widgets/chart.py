"""Bars, boxes and points with error bars, on two axes, in the theme's colours."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Mark:
    """A line from `low` to `high`, with a `box` that is `width` wide, and a dot at `value`."""

    x: float
    low: float
    high: float
    value: float | None = None
    box: tuple[float, float] | None = None
    width: float = 0
    hollow: bool = False


def ticks(low: float, high: float, whole: bool = False) -> list[float]:
    """Round values that enclose the range."""
    rough = max((high - low) / 6, 1 if whole else 1e-3)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
    first = math.floor(low / step)
    return [round(n * step, 6) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


class Chart(QWidget):
    def __init__(self, name: str, across: str, up: str, empty: str = "") -> None:
        super().__init__()
        self.marks: Sequence[Mark] = ()
        self._across, self._up, self._empty = across, up, empty
        self._labels: Sequence[float] = ()
        self._dashes: Mapping[str, Sequence[float]] = {}
        self.setAccessibleName(name)
        self.setMinimumSize(240, 170)

    def plot(
        self, marks: Sequence[Mark], labels: Sequence[float], **dashes: Sequence[float]
    ) -> None:
        """`labels` are the values to name across; `dashes` are lines at some `x` or `y`."""
        self.marks, self._labels, self._dashes = marks, labels, dashes
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self.marks:
                self._paint(painter)
            else:
                painter.drawText(self.rect(), _CENTRE | Qt.TextFlag.TextWordWrap, self._empty)

    def _paint(self, painter: QPainter) -> None:
        colours, area = self.palette(), QRectF(self.rect()).adjusted(46, 34, -14, -42)
        heights = [y for mark in self.marks for y in (mark.low, mark.high, *(mark.box or ()))]
        levels, places = (
            ticks(min(heights), max(heights)),
            [*self._labels, *(m.x for m in self.marks)],
        )
        left, right = min(places) - 0.6, max(places) + 0.6

        def at(x: float, y: float) -> QPointF:
            across, up = (x - left) / (right - left), (y - levels[0]) / (levels[-1] - levels[0])
            return area.bottomLeft() + QPointF(across * area.width(), -up * area.height())

        def write(middle: QPointF, text: str) -> None:
            painter.setPen(colours.text().color())
            painter.drawText(QRectF(middle.x() - 200, middle.y() - 10, 400, 20), _CENTRE, text)

        for level in levels:
            painter.setPen(colours.midlight().color())
            painter.drawLine(at(left, level), at(right, level))
            write(at(left, level) - QPointF(22, 0), f"{level:g}")
        for x in self._labels:
            write(at(x, levels[0]) + QPointF(0, 12), f"{x:g}")
        write(QPointF(area.center().x(), area.bottom() + 30), self._across)
        painter.drawText(QPointF(10, 18), self._up)
        painter.setPen(QPen(colours.placeholderText(), 1, Qt.PenStyle.DashLine))
        for x in (x for x in self._dashes.get("x", ()) if left < x < right):
            painter.drawLine(at(x, levels[0]), at(x, levels[-1]))
        for y in (y for y in self._dashes.get("y", ()) if levels[0] < y < levels[-1]):
            painter.drawLine(at(left, y), at(right, y))
        fill = colours.link().color()
        fill.setAlpha(130)
        for mark in self.marks:
            if mark.box:
                corners = (
                    at(mark.x - mark.width / 2, mark.box[1]),
                    at(mark.x + mark.width / 2, mark.box[0]),
                )
                painter.fillRect(QRectF(*corners).adjusted(0.5, 0, -0.5, 0), fill)
            painter.setPen(QPen(colours.text(), 1))
            painter.drawLine(QLineF(at(mark.x, mark.low), at(mark.x, mark.high)))
            if mark.value is not None:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setBrush(colours.base() if mark.hollow else colours.text())
                painter.drawEllipse(at(mark.x, mark.value), 3.5, 3.5)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
