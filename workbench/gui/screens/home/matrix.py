"""The matching matrix: a row for each survey, against itself and each earlier one."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from estimators.errors import counted
from workbench.catalog.records import Phase
from workbench.catalog.search_plan import Cell, Completeness
from workbench.catalog.snapshot import Snapshot
from workbench.gui import theme
from workbench.gui.widgets.layout import plain_tip


def done_text(own: Completeness) -> str:
    """Rounded down, so that 100% means that nothing is left."""
    return f"{(own.pairs - own.pairs_left) * 100 // own.pairs}%" if own.pairs else "–"


class MatrixView(QTableWidget):
    chosen = Signal(Cell)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Matching matrix")
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.horizontalHeader().setMinimumSectionSize(50)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(34)
        self._cells: dict[tuple[int, int], Cell] = {}
        self.cellClicked.connect(self._choose)

    def present(self, snapshot: Snapshot, matrix: Mapping[Cell, Completeness]) -> None:
        surveys = snapshot.roster.surveys
        place = {survey.id: index for index, survey in enumerate(surveys)}
        self.clear()
        self._cells = {}
        self.setRowCount(len(surveys))
        self.setColumnCount(len(surveys) + 1 if surveys else 0)
        self.setVerticalHeaderLabels([survey.name for survey in surveys])
        against = [f"against\n{survey.name}" for survey in surveys[:-1]]
        self.setHorizontalHeaderLabels(["within\nthe day", "look-\nahead", *against])
        for cell, own in matrix.items():
            across = list(Phase).index(cell.phase)
            across += place[cell.against] if cell.phase is Phase.INTERYEAR else 0
            self._cells[place[cell.survey], across] = cell
            self.setItem(place[cell.survey], across, _item(cell.label(snapshot), own))

    def _choose(self, down: int, across: int) -> None:
        if cell := self._cells.get((down, across)):
            self.chosen.emit(cell)


def _item(name: str, own: Completeness) -> QTableWidgetItem:
    item = QTableWidgetItem(done_text(own))
    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
    state = f"{own.pairs_left:,} of {counted(own.pairs, 'pair')} left"
    text = f"{name}: {state if own.pairs else 'no pairs to compare'}."
    text += " Recorded as matched elsewhere." * own.waived
    item.setToolTip(plain_tip(text))
    item.setData(Qt.ItemDataRole.AccessibleTextRole, text)
    if own.pairs:
        colour = QColor(theme.ORANGE if own.pairs_left else theme.BLUE)
        colour.setAlphaF(0.55 - 0.3 * own.done)
        item.setBackground(colour)
    return item
