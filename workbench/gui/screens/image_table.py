"""The catalogue's images as a table that can be filtered and sorted."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from workbench.catalog.marking import screen_whales
from workbench.catalog.records import Image
from workbench.catalog.snapshot import Snapshot

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


@dataclass(frozen=True, slots=True)
class ImageRow:
    image: Image
    whale: str
    survey: str
    marked: bool
    words: str  # what a search looks through


_COLUMNS: dict[str, Callable[[ImageRow], Any]] = {
    "Image": lambda row: row.image.id,
    "Whale": lambda row: row.whale,
    "Survey": lambda row: row.survey,
    "Date": lambda row: row.image.date.isoformat(),
    "Marked": lambda row: "yes" if row.marked else "",
    "Role": lambda row: row.image.role.label if row.image.role else "",
    "File": lambda row: row.image.photograph.file_name if row.image.photograph else "",
}


def image_rows(snapshot: Snapshot) -> list[ImageRow]:
    screened = screen_whales(snapshot)
    rows = []
    for whale, images in snapshot.roster.whales.items():
        label, marked = snapshot.label(whale), whale in screened and screened[whale].marked
        aliases = " ".join([*snapshot.names(whale), *(snapshot.number_label(i.id) for i in images)])
        for image in images:
            survey = snapshot.roster.survey_names[image.survey]
            file = image.photograph.file_name if image.photograph else ""
            role = image.role.label if image.role else ""
            words = f"{aliases} {survey} {image.date} {role} {file} {image.key}".casefold()
            rows.append(ImageRow(image, label, survey, marked, words))
    return rows


class ImageTable(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.rows: list[ImageRow] = []
        self._order = (0, Qt.SortOrder.AscendingOrder)

    def set_rows(self, rows: list[ImageRow]) -> None:
        key = list(_COLUMNS.values())[self._order[0]]
        self.beginResetModel()
        self.rows = sorted(rows, key=key, reverse=self._order[1] is Qt.SortOrder.DescendingOrder)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        self.set_rows(self.rows)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_COLUMNS)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return str(list(_COLUMNS.values())[index.column()](self.rows[index.row()]))

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        return list(_COLUMNS)[section] if role == Qt.ItemDataRole.DisplayRole else None
