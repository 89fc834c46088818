"""The listed images as a table."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from estimators.scores import Zone
from workbench.catalog.browsing.index import Status
from workbench.catalog.browsing.query import Found, Order
from workbench.catalog.records import Image
from workbench.gui.widgets.listing import ROOT, Index, Listing, ListingView

COLUMNS = list(Order)
_WIDTHS = (68, 96, 68, 124, 68, 72, 120, 190, 220)
_DISPLAY = Qt.ItemDataRole.DisplayRole


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._found: Found | None = None
        self._cells: dict[int, list[str]] = {}

    def show(self, found: Found) -> None:
        self.beginResetModel()
        self._found, self._cells = found, {}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._found.ids) if self._found and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(COLUMNS)

    def data(self, index: Index, role: int = _DISPLAY) -> str | None:
        if role != _DISPLAY or self._found is None:
            return None
        if (place := index.row()) not in self._cells:
            self._cells[place] = _cells(self._found, place)
        return self._cells[place][index.column()]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY
    ) -> str | None:
        across = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return COLUMNS[section].value if across else None


def _cells(found: Found, place: int) -> list[str]:
    image: Image = found.images[place]
    return [
        str(image.id),
        found.snapshot.label(image.whale),
        found.snapshot.roster.survey_names[image.survey],
        image.when,
        "…" if found.marked is None else "yes" * bool(found.marked[place]),
        str(image.scores.get(Zone.MIDBACK, "")),
        image.role.label if image.role else "",
        "…" if found.status is None else Status(int(found.status[place])).label,
        image.photograph.file_name if image.photograph else "",
    ]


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


class ImageTable(ListingView):
    def __init__(self, listing: Listing, scored: bool) -> None:
        super().__init__(listing)
        self.rows = _Rows(self)
        self.setModel(self.rows)
        self.setItemDelegate(_Cell(listing))
        self.setAlternatingRowColors(True)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setStretchLastSection(True)
        for place, width in enumerate(_WIDTHS):
            self.setColumnWidth(place, width)
        self.setColumnHidden(COLUMNS.index(Order.MIDBACK), not scored)
        listing.replaced.connect(self.updateGeometries)

    def place_at(self, index: Index) -> int | None:
        return index.row() if index.isValid() else None

    def cell_of(self, place: int) -> QModelIndex:
        return self.rows.index(place, 0)

    def step_aside(self, step: int) -> None:
        bar = self.horizontalScrollBar()
        bar.setValue(bar.value() + 120 * step)
