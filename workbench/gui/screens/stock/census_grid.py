"""The census table, edited in place. Its last row is always empty, for the next year."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from workbench.exchange.census import TITLES

_TIPS = (
    "The year of the spring migration",
    "The estimated number of whales that passed within 4 km of the perch",
    "The standard error of N4, in whales",
    "The proportion of acoustic locations within 4 km, from 0 to 1",
    "The standard error of the acoustic P4",
    "The proportion of aerial sightings within 4 km, from 0 to 1",
    "The standard error of the aerial P4",
)


class CensusGrid(QTableWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__(0, len(TITLES))
        self._typing = self.editTriggers()
        self.setAccessibleName("Census table")
        self.setAlternatingRowColors(True)
        self.setStyleSheet("QTableView { gridline-color: palette(midlight); }")
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        for place, (title, tip) in enumerate(zip(TITLES, _TIPS, strict=True)):
            heading = QTableWidgetItem("\n".join(title.rsplit(" ", 1)))
            heading.setToolTip(tip)
            self.setHorizontalHeaderItem(place, heading)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.itemChanged.connect(self._changed)

    @property
    def editable(self) -> bool:
        return self.editTriggers() == self._typing

    def set_editable(self, editable: bool) -> None:
        self.setEditTriggers(self._typing if editable else self.EditTrigger.NoEditTriggers)

    def rows(self) -> list[tuple[str, ...]]:
        """Those that are not empty."""
        return [cells for place in range(self.rowCount()) if any(cells := self._row(place))]

    def show_rows(self, rows: Sequence[tuple[str, ...]]) -> None:
        """A table that already has these rows is left alone, with any cell being typed in."""
        if self.rowCount() and self.rows() == list(rows):
            return
        place = self.currentRow(), self.currentColumn()
        self.setRowCount(0)
        for cells in [*rows, [""] * len(TITLES)]:
            self._append(cells)
        self.setCurrentCell(min(place[0], len(rows)), place[1])

    def start_row(self) -> None:
        self.setFocus()
        self.setCurrentCell(self.rowCount() - 1, 0)
        self.edit(self.currentIndex())

    def remove_current(self) -> bool:
        if not 0 <= self.currentRow() < self.rowCount() - 1:
            return False
        self.removeRow(self.currentRow())
        self.edited.emit()
        return True

    def finish_typing(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, self.itemDelegate().EndEditHint.NoHint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        clears = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        if clears and self.editable and (item := self.currentItem()):
            item.setText("")
        else:
            super().keyPressEvent(event)

    def _row(self, place: int) -> tuple[str, ...]:
        items = (self.item(place, column) for column in range(len(TITLES)))
        return tuple(item.text().strip() if item else "" for item in items)

    def _append(self, cells: Sequence[str]) -> None:
        self.insertRow(place := self.rowCount())
        self.blockSignals(True)
        for column, text in enumerate(cells):
            item = QTableWidgetItem(text)
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.setItem(place, column, item)
        self.blockSignals(False)

    def _changed(self) -> None:
        if any(self._row(self.rowCount() - 1)):
            self._append([""] * len(TITLES))
        self.edited.emit()
