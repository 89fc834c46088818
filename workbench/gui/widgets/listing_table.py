"""A listing as a table, whose rows are worded only when they come into view."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from workbench.gui.widgets.listing import ROOT, Index, Listing, ListingView

_DISPLAY = Qt.ItemDataRole.DisplayRole


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QObject, headings: Sequence[str]) -> None:
        super().__init__(parent)
        self._headings, self._count = headings, 0
        self._cells: Callable[[int], Sequence[str]] = lambda _: ()

    def show(self, count: int, cells: Callable[[int], Sequence[str]]) -> None:
        self.beginResetModel()
        self._count, self._cells = count, cache(cells)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._headings)

    def data(self, index: Index, role: int = _DISPLAY) -> str | None:
        if role != _DISPLAY or not 0 <= index.row() < self._count:
            return None
        return self._cells(index.row())[index.column()]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY
    ) -> str | None:
        across = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return self._headings[section] if across else None


class _Cell(QStyledItemDelegate):
    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self._listing = listing

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if self._listing.selected[index.row()]:
            option.state |= QStyle.StateFlag.State_Selected
            if index.column() == 0:
                option.text = f"✓ {option.text}"


class ListingTable(ListingView):
    def __init__(self, listing: Listing, widths: Mapping[str, int]) -> None:
        super().__init__(listing)
        self.rows = _Rows(self, [*widths])
        self.setModel(self.rows)
        self.setItemDelegate(_Cell(listing))
        self.setAlternatingRowColors(True)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setStretchLastSection(True)
        for place, width in enumerate(widths.values()):
            self.setColumnWidth(place, width)
        listing.replaced.connect(self.updateGeometries)

    def place_at(self, index: Index) -> int | None:
        return index.row() if index.isValid() else None

    def cell_of(self, place: int) -> QModelIndex:
        return self.rows.index(place, 0)

    def step_aside(self, step: int) -> None:
        bar = self.horizontalScrollBar()
        bar.setValue(bar.value() + 120 * step)
