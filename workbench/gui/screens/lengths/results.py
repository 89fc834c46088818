"""The shares, and the charts and tables behind them."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget, QTreeWidget, QWidget

from estimators.errors import counted
from workbench.analysis import length_tables as tables
from workbench.analysis.lengths import LengthStudy
from workbench.analysis.report.document import Table
from workbench.gui.widgets.chart import Chart, Mark, ticks
from workbench.gui.widgets.layout import card, column, fill, holder, label, named, row, table


class Results(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._cards = [
            (label(), label(kind="title"), label(kind="quiet", wrap=True)) for _ in range(3)
        ]
        self.histogram = Chart(
            "Histogram of lengths", "Length (m)", "Per cent of the population, with 95% intervals"
        )
        self.by_week = Chart(
            "Length by week", "Week", "Length (m), calves apart: median, middle half, middle 90%"
        )
        self.weeks, self.steps = table("Shares by week"), table("Images left after each filter")
        self.cases = table("Sensitivity cases")
        self.tabs = named(QTabWidget(), "Results")
        self.tabs.addTab(self.histogram, "Histogram")
        self.tabs.addTab(self.by_week, "Length by week")
        self.tabs.addTab(self.weeks, "Shares by week")
        self.tabs.addTab(self.steps, "Filters")
        self.tabs.addTab(self.cases, "Sensitivity")
        self._found = holder(
            column(row(*(card(column(*own)) for own in self._cards)), self.tabs, grow=self.tabs)
        )
        self._problem = label(kind="strong", wrap=True)
        self._problem.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes = named(QPlainTextEdit(readOnly=True), "Notes and cautions")
        self.notes.setFixedHeight(112)
        self.notes.setTabChangesFocus(True)
        both = column(self._found, self._problem)
        self.setLayout(column(both, self.notes, grow=both))

    def present(self, study: LengthStudy) -> None:
        result, settings = study.result, study.settings
        self._found.setVisible(result is not None)
        self._problem.setVisible(result is None)
        self._problem.setText(study.problem or "")
        self.show_cases(study)
        if not (result and settings):
            return
        for (name, value, interval), words, share in zip(
            self._cards, tables.class_names(settings), result.shares, strict=True
        ):
            name.setText(words)
            value.setText(f"{share.estimate:.1%}")
            interval.setText(f"95% interval {share.lower:.1%} to {share.upper:.1%}")
        bars = []
        for (low, high), own in zip(pairwise(result.edges), result.histogram, strict=True):
            if own.estimate:
                top, lower, upper = (100 * (v or 0) for v in (own.estimate, own.lower, own.upper))
                bars.append(Mark((low + high) / 2, lower, upper, box=(0, top), width=high - low))
        classes = settings.calf_below_m, settings.adult_from_m
        across = ticks(bars[0].x - bars[0].width / 2, bars[-1].x + bars[-1].width / 2, whole=True)
        self.histogram.plot(bars, across, x=classes)
        boxes = [
            Mark(number, q[0], q[4], q[2], (q[1], q[3]), 0.5)
            for number, week in enumerate(result.weeks, 1)
            if (q := week.quantiles)
        ]
        self.by_week.plot(boxes, range(1, len(result.weeks) + 1), y=classes)
        _show(self.weeks, tables.weeks_table(result))
        _show(self.steps, tables.steps_table(result))

    def show_cases(self, study: LengthStudy) -> None:
        _show(self.cases, tables.cases_table(study))
        lines = [f"From {counted(study.result.images, 'image')}."] if study.result else []
        lines += [f"Caution: {warning}" for warning in study.warnings]
        self.notes.setPlainText("\n".join([*lines, *study.notes, *tables.failed_cases(study)]))


def _show(tree: QTreeWidget, content: Table) -> None:
    tree.setColumnCount(len(content.headings))
    tree.setHeaderLabels(content.headings)
    tree.setToolTip(content.caption)
    fill(tree, [[str(cell) for cell in cells] for cells in content.rows])
