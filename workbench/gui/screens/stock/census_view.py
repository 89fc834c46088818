"""The fitted census: its rate, its chart and its table."""

import math
from dataclasses import astuple
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTreeWidget, QWidget

from workbench.analysis.report.document import Table
from workbench.gui.widgets.layout import column, fill, label, named, table

if TYPE_CHECKING:
    from workbench.analysis.census.fitting import Census

_Align = Qt.AlignmentFlag


def _step(span: float, most: int) -> int:
    """A round distance between ticks, of which at most `most` fit the span."""
    power = 10 ** math.floor(math.log10(max(span / most, 1)))
    return int(next(n * power for n in (1, 2, 5, 10) if span / (n * power) <= most))


class CensusChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._census: Census | None = None
        self._names: dict[str, str] = {}
        self.setAccessibleName("Abundance by year, with its trend")
        self.setAccessibleDescription("The table below has the same figures.")
        self.setToolTip("Bars are 95% intervals. The band is the trend's 95% interval.")
        self.setMinimumSize(320, 190)

    def show_census(self, census: "Census", names: dict[str, str]) -> None:
        """`names` has the legend's words for each source, the census first."""
        self._census, self._names = census, names
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (census := self._census):
            return
        first, last = census.series.years[0], census.series.years[-1]
        top = 1.05 * max(point.abundance.upper or 0 for point in census.points)
        plot, own = QRectF(self.rect()).adjusted(62, 30, -18, -24), self.palette()
        ink = own.text().color()

        def at(year: float, whales: float | None) -> QPointF:
            along, up = (year - first + 1) / (last - first + 2), min((whales or 0) / top, 1)
            return QPointF(plot.left() + along * plot.width(), plot.bottom() - up * plot.height())

        with QPainter(self) as painter:
            painter.fillRect(self.rect(), own.base())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            years = [first + (last - first) * k / 40 for k in range(41)]
            line, _, lower, upper = zip(*(astuple(census.trend.at(y)) for y in years), strict=True)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(own.midlight())
            painter.drawPolygon(
                QPolygonF([*map(at, years, lower), *[*map(at, years, upper)][::-1]])
            )
            for whales in range(0, math.ceil(top), _step(top, 5)):
                y = at(first, whales).y()
                painter.setPen(own.midlight().color() if whales else ink)
                painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
                painter.setPen(ink)
                painter.drawText(QRectF(0, y - 8, 56, 16), _Align.AlignRight, f"{whales:,}")
            step = _step(last - first + 2, 8)
            for year in (year for year in range(first - 1, last + 2) if year % step == 0):
                foot = at(year, 0)
                painter.drawLine(foot, foot + QPointF(0, 3))
                box = QRectF(foot.x() - 25, foot.y() + 5, 50, 16)
                painter.drawText(box, _Align.AlignCenter, str(year))
            painter.drawText(QRectF(0, 6, 56, 16), _Align.AlignRight, "Whales")
            painter.setPen(QPen(ink, 1.5))
            painter.drawPolyline(QPolygonF([*map(at, years, line)]))
            key = QPointF(plot.left() + 24, 14)
            painter.drawLine(key, key + QPointF(18, 0))
            painter.drawText(key + QPointF(24, 5), "Trend")
            key += QPointF(50 + self.fontMetrics().horizontalAdvance("Trend"), 0)
            for second, (source, name) in enumerate(self._names.items()):
                painter.setPen(ink)
                painter.drawText(key + QPointF(9, 5), name)
                colour, marks = (own.linkVisited() if second else own.link()).color(), [key]
                painter.setPen(QPen(colour, 1.5))
                painter.setBrush(colour)
                for point in (point for point in census.points if point.source == source):
                    size, place = point.abundance, point.year + 0.25 * second
                    painter.drawLine(at(place, size.lower), at(place, size.upper))
                    marks.append(at(place, size.estimate))
                for mark in marks:
                    box = QRectF(mark.x() - 3, mark.y() - 3, 6, 6)
                    painter.drawRect(box) if second else painter.drawEllipse(box)
                key = key + QPointF(34 + self.fontMetrics().horizontalAdvance(name), 0)


class CensusView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.headline = label("Fitting the census…", "strong", wrap=True)
        self.findings, self.warning = label(wrap=True), label(kind="verdict", wrap=True)
        self.chart = CensusChart()
        self.abundances, self.correlations = table("Abundances"), table("Correlations")
        self.notes = named(QPlainTextEdit(), "Notes on the census")
        self.notes.setReadOnly(True)
        self.pages = named(QTabWidget(), "Results of the census")
        self.pages.setDocumentMode(True)
        self.pages.addTab(self.abundances, "Abundances")
        self.pages.addTab(self.correlations, "Correlations")
        self.pages.addTab(self.notes, "Notes")
        layout = column(self.headline, self.findings, self.warning, self.chart, self.pages, None)
        for place, stretch in ((3, 100), (4, 100)):
            layout.setStretch(place, stretch)
        self.setLayout(layout)
        self.show_trouble("Fitting the census…", "")

    def show_trouble(self, headline: str, cause: str) -> None:
        """No figure stays on show for a table that it did not come from."""
        self.headline.setText(headline)
        self.findings.setText(cause)
        for part in (self.warning, self.chart, self.pages):
            part.hide()

    def show_census(self, census: "Census") -> None:
        from workbench.analysis.census import wording  # SciPy is in by now: the worker loaded it

        self.headline.setText(wording.headline(census))
        self.findings.setText(" ".join(wording.findings(census)))
        first, more = census.warnings[:1], len(census.warnings) - 1
        self.warning.setText(" ".join([*first, *[f"Notes has {more} more."] * (more > 0)]))
        sources = sorted({point.source for point in census.points})
        self.chart.show_census(census, {s: wording.source_name(census, s) for s in sources})
        _fill(self.abundances, wording.abundance_table(census))
        _fill(self.correlations, wording.correlation_table(census))
        self.notes.setPlainText("\n\n".join([*census.warnings, *wording.methods(census)]))
        self.warning.setVisible(bool(first))
        self.chart.show()
        self.pages.show()


def _fill(tree: QTreeWidget, content: Table) -> None:
    tree.setColumnCount(len(content.headings))
    tree.setHeaderLabels(list(content.headings))
    tree.setToolTip(content.caption)
    fill(tree, [[str(cell) for cell in cells] for cells in content.rows])
    items = [tree.headerItem(), *map(tree.topLevelItem, range(len(content.rows)))]
    for place in (place for place, numeric in enumerate(content.numeric) if numeric):
        for item in filter(None, items):
            item.setTextAlignment(place, _Align.AlignRight | _Align.AlignVCenter)
