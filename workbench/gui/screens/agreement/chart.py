"""A small chart of one figure over time, with a line for each scorer."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from estimators.agreement import Agreement
from estimators.estimate import Estimate
from workbench.catalog.agreement import DriftRow

_DASHES = (
    Qt.PenStyle.SolidLine,
    Qt.PenStyle.DashLine,
    Qt.PenStyle.DotLine,
    Qt.PenStyle.DashDotLine,
)
_Align = Qt.AlignmentFlag


class DriftChart(QWidget):
    """The axis covers `span` at least. Bars are 95% intervals."""

    def __init__(
        self, title: str, figure: Callable[[Agreement], Estimate], span: tuple[float, float]
    ) -> None:
        super().__init__()
        self._title, self._figure, self._span = title, figure, span
        self._rows: Sequence[DriftRow] = ()
        self.setAccessibleName(title)
        self.setAccessibleDescription("The table below has the same figures.")
        self.setMinimumSize(260, 210)

    def show_rows(self, rows: Sequence[DriftRow]) -> None:
        self._rows = rows
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        values = [(row, self._figure(row.agreement)) for row in self._rows]
        ends = [v for _, e in values for v in (e.estimate, e.lower, e.upper) if v is not None]
        low, high = min([*ends, self._span[0]]), max([*ends, self._span[1]])
        periods = sorted({(row.start.toordinal(), row.period) for row in self._rows})
        scorers = list(dict.fromkeys(row.scorer for row in self._rows))
        plot = QRectF(self.rect()).adjusted(46, 32, -132, -26)
        ink = self.palette().text().color()

        def at(day: int, value: float) -> QPointF:
            days = periods[-1][0] - periods[0][0]
            along = 0.07 + 0.86 * (day - periods[0][0]) / days if days else 0.5
            up = (value - low) / (high - low)
            return QPointF(plot.left() + along * plot.width(), plot.bottom() - up * plot.height())

        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink)
            painter.drawText(QPointF(8, 18), self._title)
            if not periods:
                return
            step = 0.25 if high - low <= 2 else 1.0
            for tick in (n * step for n in range(int(low / step), int(high / step) + 1)):
                y = at(periods[0][0], tick).y()
                painter.setPen(self.palette().midlight().color() if tick else ink)
                painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
                painter.setPen(ink)
                painter.drawText(QRectF(0, y - 8, 42, 16), _Align.AlignRight, f"{tick:g}")
            free = 0.0
            for day, name in periods:
                box = QRectF(at(day, low).x() - 32, plot.bottom() + 6, 64, 16)
                if box.left() >= free:
                    painter.drawText(box, _Align.AlignCenter, name)
                    free = box.right()
            colours = (self.palette().link().color(), self.palette().linkVisited().color(), ink)
            for place, scorer in enumerate(scorers):
                colour, line = colours[place % len(colours)], QPolygonF()
                aside = QPointF(4 * place - 2 * (len(scorers) - 1), 0)  # so that bars do not hide
                painter.setPen(QPen(colour, 1))
                painter.setBrush(colour)
                for row, value in values:
                    if row.scorer == scorer and value.estimate is not None:
                        day = row.start.toordinal()
                        line.append(point := at(day, value.estimate) + aside)
                        painter.drawEllipse(point, 3, 3)
                        if value.lower is not None and value.upper is not None:
                            bar = at(day, value.lower) + aside, at(day, value.upper) + aside
                            painter.drawLine(*bar)
                painter.setPen(QPen(colour, 2, _DASHES[place % len(_DASHES)]))
                painter.drawPolyline(line)
                key = QPointF(plot.right() + 8, plot.top() + 16 * place)
                painter.drawLine(key, key + QPointF(26, 0))
                painter.setPen(ink)
                painter.drawText(key + QPointF(32, 4), scorer)
