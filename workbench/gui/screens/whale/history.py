"""The whale's sighting history: a cell for every survey of the catalogue."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from estimators.errors import counted
from workbench.catalog.records import Image
from workbench.catalog.whale_page.page import WhalePage


class HistoryStrip(QTableWidget):
    chosen = Signal(object)  # an image

    def __init__(self) -> None:
        super().__init__(1, 0)
        self._seen: list[Sequence[Image]] = []
        self.setAccessibleName("Sighting history")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * 6))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(4 * self.fontMetrics().height() + 4)
        self.cellClicked.connect(self._choose)
        self.cellActivated.connect(self._choose)

    def show_page(self, page: WhalePage) -> None:
        self._seen = [images for _, images in page.history]
        self.setColumnCount(len(page.history))
        self.setHorizontalHeaderLabels([survey.name for survey, _ in page.history])
        for place, (survey, images) in enumerate(page.history):
            cell = QTableWidgetItem(f"● {len(images)}" if images else "–")
            roles = "".join(sorted({f", {image.role.label}" for image in images if image.role}))
            said = (
                f"{survey.name}: {counted(len(images), 'image') if images else 'not seen'}{roles}"
            )
            cell.setStatusTip(said)
            cell.setData(Qt.ItemDataRole.AccessibleTextRole, said)
            cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            if images:
                cell.setBackground(self.palette().highlight())
                cell.setForeground(self.palette().highlightedText())
            self.setItem(0, place, cell)

    def _choose(self, _: int, place: int) -> None:
        if images := self._seen[place]:
            self.chosen.emit(images[0])
