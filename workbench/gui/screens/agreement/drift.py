"""Each scorer's agreement with the first scores, period by period."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from estimators.scores import Zone
from workbench.analysis.agreement_tables import DRIFT_HEADINGS, drift_cells
from workbench.catalog.agreement import PERIODS, SCALES, DriftRow
from workbench.gui.commands import Command
from workbench.gui.screens.agreement.chart import DriftChart
from workbench.gui.widgets.layout import column, fill, label, named, row, table, unfocused


class DriftTab(QWidget):
    regrouped = Signal()  # another length of period has been chosen

    def __init__(self, zones: Sequence[Zone]) -> None:
        super().__init__()
        self.by = next(iter(PERIODS))
        self._zones = (None, *zones)
        self._rows: Sequence[DriftRow] = ()
        self.table = table("Drift", *DRIFT_HEADINGS)
        self._charts = (
            DriftChart("Steps above the first scores", lambda own: own.difference, (-0.5, 0.5)),
            DriftChart("Kappa with the first scores", lambda own: own.kappa.value, (0, 1)),
        )
        self._boxes: dict[str, QComboBox] = {}
        choices = row()
        for name, items in {
            "Scale": SCALES[::-1],
            "Zone": ["all zones", *(zone.label for zone in zones)],
            "Period": list(PERIODS),
        }.items():
            self._boxes[name] = box = unfocused(named(QComboBox(), name))
            box.addItems(items)
            box.setToolTip(f"The {name.lower()} that drift is shown for")
            box.currentIndexChanged.connect(self._draw)
            choices.addLayout(row(label(f"{name} ({name[0]})"), box))
        choices.addStretch(1)
        about = label(
            "Each person's second scores, by when they gave them. Above 0, they saw better "
            "quality or stronger marks than the first scorer did.",
            "quiet",
            wrap=True,
        )
        parts = choices, row(*self._charts), self.table, about
        self.setLayout(column(*parts, grow=self.table, margin=6))
        self.setFocusProxy(self.table)

    def commands(self) -> list[Command]:
        return [
            Command(f"Drift: next {name.lower()}", partial(self._step, box), (name[0],))
            for name, box in self._boxes.items()
        ]

    def present(self, rows: Sequence[DriftRow]) -> None:
        self._rows = rows
        self._draw()

    def _step(self, box: QComboBox) -> None:
        if self.isVisible():
            box.setCurrentIndex((box.currentIndex() + 1) % box.count())

    def _draw(self) -> None:
        if (by := self._boxes["Period"].currentText()) != self.by:
            self.by = by
            self.regrouped.emit()
        chosen = self._zones[self._boxes["Zone"].currentIndex()], self._boxes["Scale"].currentText()
        rows = [own for own in self._rows if (own.zone, own.scale) == chosen]
        fill(self.table, [drift_cells(own) for own in rows])
        for chart in self._charts:
            chart.show_rows(rows)
