"""A list of images with a selection, and the keys and clicks that change it.

Qt's own selection calls back into Python for every row, which takes seconds in a large catalogue.
"""

import dataclasses
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QTableView

from workbench.catalog.records import Image
from workbench.gui.commands import Command

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_Key, _Modifier = Qt.Key, Qt.KeyboardModifier


class Listing(QObject):
    replaced = Signal()
    moved = Signal()  # the current image or the selection
    opened = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.images: NDArray[np.object_] = np.empty(0, object)
        self.selected = np.zeros(0, bool)
        self.place = self._anchor = 0
        self._ids = np.zeros(0, np.int64)

    def __len__(self) -> int:
        return len(self.images)

    @property
    def current(self) -> Image | None:
        return self.images[self.place] if len(self) else None

    @property
    def selected_ids(self) -> list[int]:
        return list(self._ids[self.selected].tolist())

    def replace(
        self, images: NDArray[np.object_], ids: NDArray[np.int64], hold_place: bool = False
    ) -> None:
        """What is no longer listed is no longer selected, so nothing unseen is ever acted on."""
        again = np.flatnonzero(ids == (self._ids[self.place] if len(self) else 0))
        self.selected = np.isin(ids, self._ids[self.selected])
        self.images, self._ids = images, ids
        fallback = max(min(self.place, len(ids) - 1), 0) if hold_place else 0
        self.place = self._anchor = int(again[0]) if len(again) else fallback
        if len(self) and not self.selected.any():
            self.selected[self.place] = True
        self.replaced.emit()
        self.moved.emit()

    def go(self, place: int, extend: bool = False, keep: bool = False) -> None:
        """`extend` selects all from the last place chosen; `keep` leaves the others selected."""
        if not len(self):
            return
        self.place = min(max(place, 0), len(self) - 1)
        if not keep:
            self.selected[:] = False
        if extend:
            first, last = sorted((self._anchor, self.place))
            self.selected[first : last + 1] = True
        elif not keep:
            self._anchor = self.place
            self.selected[self.place] = True
        self.moved.emit()

    def go_to_image(self, image: int) -> bool:
        if len(places := np.flatnonzero(self._ids == image)):
            self.go(int(places[0]))
        return len(places) > 0

    def toggle(self) -> None:
        if len(self):
            self._anchor = self.place
            self.selected[self.place] ^= True
            self.moved.emit()

    def select_all(self) -> None:
        self.selected[:] = True
        self.moved.emit()


class ListingView(QTableView):
    """A subclass says which cell shows which place, and paints the selection."""

    def __init__(self, listing: Listing) -> None:
        super().__init__()
        self.listing = listing
        self.empty_text = ""
        self._followed: int | None = None
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAutoScroll(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        listing.moved.connect(self._follow)

    def place_at(self, index: Index) -> int | None:
        raise NotImplementedError

    def cell_of(self, place: int) -> QModelIndex:
        raise NotImplementedError

    def place_below(self, rows: int) -> int:
        return self.listing.place + rows

    def step_aside(self, step: int) -> int | None:
        return self.listing.place + step

    def reveal(self) -> None:
        if len(self.listing):
            across = self.horizontalScrollBar().value()
            self.scrollTo(self.cell_of(self.listing.place))
            self.horizontalScrollBar().setValue(across)

    def event(self, event: QEvent) -> bool:
        """While the list has the keyboard, Shift and an arrow selects, and pans no picture."""
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.key() in (_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down)
            and event.modifiers() & ~_Modifier.KeypadModifier == _Modifier.ShiftModifier
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        page = max(self.viewport().height() // self.verticalHeader().defaultSectionSize(), 1)
        rows = {_Key.Key_Up: -1, _Key.Key_Down: 1, _Key.Key_PageUp: -page, _Key.Key_PageDown: page}
        key, place = _Key(event.key()), None
        if key in rows and len(self.listing):
            place = self.place_below(rows[key])
        elif key in (_Key.Key_Left, _Key.Key_Right):
            place = self.step_aside(1 if key == _Key.Key_Right else -1)
        elif key in (_Key.Key_Home, _Key.Key_End):
            place = 0 if key == _Key.Key_Home else len(self.listing)
        else:
            event.ignore()  # Qt would search every row for what was typed
        if place is not None:
            self.listing.go(place, *_held(event))
            self.reveal()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        place = self.place_at(self.indexAt(event.position().toPoint()))
        if place is not None and event.button() == Qt.MouseButton.LeftButton:
            extend, keep = _held(event)
            self.listing.go(place, extend, keep)
            if keep and not extend:
                self.listing.toggle()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        event.ignore()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        on_image = self.place_at(self.indexAt(event.position().toPoint())) is not None
        if on_image and not any(_held(event)):
            self.listing.opened.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not len(self.listing):
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.empty_text)

    def _follow(self) -> None:
        """A reload that leaves the current image where it was does not scroll the list."""
        if len(self.listing):
            self.setCurrentIndex(self.cell_of(self.listing.place))
            if self.listing.place != self._followed:
                self.reveal()
        self._followed = self.listing.place
        self.viewport().update()


def clear_of_selection(commands: Iterable[Command]) -> list[Command]:
    """Beside a listing, Shift and an arrow selects; so panning gets keys with Ctrl as well."""
    taken = {(f"Shift+{way}",) for way in ("Left", "Right", "Up", "Down")}
    return [
        dataclasses.replace(command, keys=(f"Ctrl+{command.keys[0]}", *command.keys))
        if command.keys in taken
        else command
        for command in commands
    ]


def _held(event: QKeyEvent | QMouseEvent) -> tuple[bool, bool]:
    held = event.modifiers()
    return bool(held & _Modifier.ShiftModifier), bool(held & _Modifier.ControlModifier)
