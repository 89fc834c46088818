"""Each image's camera, altitude and length, or why it has no scale."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from workbench.catalog.lengths.overview import Overview
from workbench.catalog.records import Image
from workbench.gui.widgets.listing import ROOT, Index, Listing, ListingView

_WIDTHS = {"Image": 64, "Taken": 150, "Picture": 120, "Camera": 120, "Altimeter": 80}
_WIDTHS |= {"Reading": 70, "From": 130, "Tilt": 46, "Length ± SE": 112, "Scale": 150}
_DISPLAY = Qt.ItemDataRole.DisplayRole


def cells(data: Overview, image: Image) -> list[str]:
    scale, found = data.scales[image.id], data.lengths.get(image.id)
    length = found.length if found else None
    return [
        str(image.id),
        image.when + (image.time or "")[5:],
        image.photograph.file_name if image.photograph else "(none)",
        scale.camera.name if scale.camera else "",
        scale.altimeter.name if scale.altimeter else "",
        "" if scale.reading_m is None else f"{scale.reading_m:.1f} m",
        scale.reading_from or "",
        "" if scale.tilt is None else f"{scale.tilt:.1f}°",
        f"{length.metres:.2f} ± {length.se:.2f} m" if length else "",
        f"⚠ {fault}" if (fault := scale.fault(image)) else (found and found.fault) or "Ready",
    ]


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._data: Overview | None = None
        self._cells: dict[int, list[str]] = {}

    def show(self, data: Overview) -> None:
        self.beginResetModel()
        self._data, self._cells = data, {}
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._data.ids) if self._data and not parent.isValid() else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_WIDTHS)

    def data(self, index: Index, role: int = _DISPLAY) -> str | None:
        if role != _DISPLAY or self._data is None:
            return None
        if (place := index.row()) not in self._cells:
            self._cells[place] = cells(self._data, self._data.images[place])
        return self._cells[place][index.column()]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY
    ) -> str | None:
        across = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return [*_WIDTHS][section] if across else None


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


class ScaleTable(ListingView):
    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.rows = _Rows(self)
        self.setAccessibleName("Images and their scales")
        self.setModel(self.rows)
        self.setItemDelegate(_Cell(listing))
        self.setAlternatingRowColors(True)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setStretchLastSection(True)
        for place, width in enumerate(_WIDTHS.values()):
            self.setColumnWidth(place, width)
        listing.replaced.connect(self.updateGeometries)

    def place_at(self, index: Index) -> int | None:
        return index.row() if index.isValid() else None

    def cell_of(self, place: int) -> QModelIndex:
        return self.rows.index(place, 0)

    def step_aside(self, step: int) -> None:
        bar = self.horizontalScrollBar()
        bar.setValue(bar.value() + 120 * step)
