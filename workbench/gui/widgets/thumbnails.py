"""A listing as a grid of thumbnails. Only what is in sight is drawn or decoded."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QRect, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem

from workbench.catalog.records import Image
from workbench.gui import pictures, theme
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.listing import ROOT, Index, Listing, ListingView

_TILE = QSize(98, 172)
_Role = Qt.ItemDataRole
Caption = Callable[[Image], tuple[str, str]]


class _Grid(QAbstractTableModel):
    def __init__(self, parent: QObject, listing: Listing, caption: Caption) -> None:
        super().__init__(parent)
        self.listing, self.caption = listing, caption
        self.across = 1
        self.headings: dict[int, str] = {}  # by the place that starts each group
        self.starts = np.zeros(1, int)  # each row's first place, then the number of places

    def arrange(self, across: int) -> None:
        self.beginResetModel()
        self.across, count = across, len(self.listing)
        edges = sorted({0, count, *(place for place in self.headings if place < count)})
        rows = [np.arange(edges[i], edges[i + 1], across) for i in range(len(edges) - 1)]
        self.starts = np.concatenate([*rows, [count]])
        self.endResetModel()

    def place_at(self, index: Index) -> int | None:
        if not index.isValid():
            return None
        place = int(self.starts[index.row()]) + index.column()
        return place if place < self.starts[index.row() + 1] else None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.starts) - 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.across

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | None:
        spoken = role in (_Role.AccessibleTextRole, _Role.StatusTipRole)
        if not spoken or (place := self.place_at(index)) is None:
            return None
        selected = ", selected" * bool(self.listing.selected[place])
        return ", ".join(self.caption(self.listing.images[place])) + selected

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | None:
        if role != _Role.DisplayRole or orientation != Qt.Orientation.Vertical:
            return None
        return self.headings.get(int(self.starts[section]), "")


class _Tile(QStyledItemDelegate):
    def __init__(self, grid: _Grid, loader: PictureLoader) -> None:
        super().__init__(grid)
        self._grid, self._loader = grid, loader

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (place := self._grid.place_at(index)) is None:
            return
        listing, palette = self._grid.listing, option.palette
        image, selected = listing.images[place], listing.selected[place]
        tile, line = option.rect.adjusted(2, 2, -2, -2), option.fontMetrics.height()
        frame = tile.adjusted(3, 3, -3, -2 * line - 4)
        painter.save()
        painter.fillRect(tile, palette.highlight() if selected else palette.alternateBase())
        self._paint_picture(painter, frame, image)
        painter.setPen((palette.highlightedText() if selected else palette.text()).color())
        first, second = self._grid.caption(image)
        for number, text in enumerate(("✓ " * bool(selected) + first, second)):
            box = QRect(frame.left(), frame.bottom() + 2 + number * line, frame.width(), line)
            short = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, short)
        if place == listing.place:
            painter.setPen(QPen(palette.text().color(), 2))
            painter.drawRect(tile)
        painter.restore()

    def _paint_picture(self, painter: QPainter, frame: QRect, image: Image) -> None:
        painter.fillRect(frame, QColor(theme.BACKDROP))
        picture = self._loader.get(image, pictures.THUMBNAIL)
        if isinstance(picture, QImage):
            fitted = QRect(frame)
            fitted.setSize(picture.size().scaled(frame.size(), Qt.AspectRatioMode.KeepAspectRatio))
            fitted.moveCenter(frame.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(fitted, picture)
        elif picture:
            painter.setPen(QColor(Qt.GlobalColor.lightGray))  # the backdrop is dark in any theme
            why = "Cannot\nbe read" if image.photograph else "No picture"
            painter.drawText(frame, Qt.AlignmentFlag.AlignCenter, why)


class Thumbnails(ListingView):
    def __init__(self, listing: Listing, loader: PictureLoader, caption: Caption) -> None:
        super().__init__(listing)
        self._grid = _Grid(self, listing, caption)
        self.setModel(self._grid)
        self.setItemDelegate(_Tile(self._grid, loader))
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(_TILE.height())
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(_TILE.height() // 4)
        listing.replaced.connect(self._arrange)
        loader.loaded.connect(self.viewport().update)

    def set_groups(self, groups: Sequence[str]) -> None:
        """Each place's group, for the listing to come. A group starts a row, under its name."""
        self._grid.headings = {
            place: name
            for place, name in enumerate(groups)
            if not place or groups[place - 1] != name
        }
        self.verticalHeader().show()

    def place_at(self, index: Index) -> int | None:
        return self._grid.place_at(index)

    def cell_of(self, place: int) -> QModelIndex:
        row = int(np.searchsorted(self._grid.starts, place, "right")) - 1
        return self._grid.index(row, place - int(self._grid.starts[row]))

    def place_below(self, rows: int) -> int:
        cell, starts = self.cell_of(self.listing.place), self._grid.starts
        row = min(max(cell.row() + rows, 0), len(starts) - 2)
        return int(min(starts[row] + cell.column(), starts[row + 1] - 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._across() != self._grid.across:
            self._arrange()
            self.reveal()

    def _across(self) -> int:
        return max(self.viewport().width() // _TILE.width(), 1)

    def _arrange(self) -> None:
        self._grid.arrange(self._across())
        self.updateGeometries()
