"""A column of one whale's images. Only those in view are ever decoded."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QImage, QPainter, QPen
from PySide6.QtWidgets import QListView, QStyledItemDelegate, QStyleOptionViewItem

from workbench.catalog.records import Image
from workbench.gui import pictures, theme
from workbench.gui.pictures import PictureLoader

_Index = QModelIndex | QPersistentModelIndex
_CELL = QSize(52, 92)
_BAR = 8  # pixels across the scroll bar
_STYLE = f"""
QListView {{ background: {theme.BACKDROP}; border: 0; }}
QScrollBar {{ background: {theme.BACKDROP}; width: {_BAR}px; }}
QScrollBar::handle {{ background: gray; border-radius: 3px; min-height: 24px; }}
QScrollBar::add-line, QScrollBar::sub-line {{ height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
"""


class _Images(QAbstractListModel):
    images: Sequence[Image] = ()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.images) if len(self.images) > 1 else 0

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        image = self.images[index.row()]
        spoken = role in (Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.AccessibleTextRole)
        return f"Image {image.id}, {image.when}" if spoken else None


class _Frames(QStyledItemDelegate):
    """A thumbnail over its year. The one on show is framed, and one with rings has a ring."""

    def __init__(self, strip: "Filmstrip", loader: PictureLoader) -> None:
        super().__init__(strip)
        self._strip, self._loader = strip, loader

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return _CELL

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        image, cell = self._strip.images[index.row()], self._strip.visualRect(index)
        room = cell.adjusted(3, 3, -3, -painter.fontMetrics().height() - 1)
        painter.save()
        painter.setRenderHints(
            QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing
        )
        painter.setPen(QColor("white"))
        if index.row() == self._strip.place:
            painter.fillRect(cell, QColor(theme.BLUE))
            painter.drawRect(cell.adjusted(1, 1, -1, -1))
        thumbnail = self._loader.get(image, pictures.THUMBNAIL)
        if isinstance(thumbnail, QImage):
            box = QRect(room)
            box.setSize(thumbnail.size().scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
            box.moveCenter(room.center())
            painter.drawImage(box, thumbnail)
        elif thumbnail:
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, "–")
        below = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignHCenter
        painter.drawText(cell.adjusted(0, 0, 0, -1), below, str(image.date.year))
        if image.id in self._strip.ringed:
            painter.setPen(QPen(QColor(theme.RING), 2))
            painter.drawEllipse(room.x() + 2, room.y() + 2, 10, 10)
        painter.restore()


class Filmstrip(QListView):
    """It keeps its width when empty, so that the picture does not jump between whales."""

    picked = Signal(int)

    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.place = 0
        self.ringed: Collection[int] = ()
        self._model = _Images(self)
        self.setModel(self._model)
        self.setItemDelegate(_Frames(self, loader))
        self.setUniformItemSizes(True)
        self.setAccessibleName("This whale's images")
        self.setStyleSheet(_STYLE)
        self.setFixedWidth(_CELL.width() + _BAR)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.pressed.connect(lambda index: self.picked.emit(index.row()))
        loader.loaded.connect(self.viewport().update)

    @property
    def images(self) -> Sequence[Image]:
        return self._model.images

    def fill(self, images: Sequence[Image]) -> None:
        self._model.beginResetModel()
        self._model.images = images
        self._model.endResetModel()

    def go_to(self, place: int) -> None:
        """Its neighbours come into view too, to show what is next."""
        self.place = place
        self.setCurrentIndex(self._model.index(place))
        for row in (place - 1, place + 1, place):
            self.scrollTo(self._model.index(row))
        self.viewport().update()
