"""Short ways to build layouts, labels and tables."""

import html
from collections.abc import Sequence
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

Part = QWidget | QLayout | None
"""None is a gap that stretches."""

W = TypeVar("W", bound=QWidget)


def named(widget: W, name: str) -> W:
    """Give a widget the name that a screen reader speaks."""
    widget.setAccessibleName(name)
    return widget


def unfocused(widget: W) -> W:
    """Keep the keyboard with the screen, even after a click on this widget."""
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return widget


def label(text: str = "", kind: str = "", wrap: bool = False) -> QLabel:
    """Always plain text: a whale called <b> is no markup."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("kind", kind)
    made.setWordWrap(wrap)
    return made


def plain_tip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like some."""
    return f"<p>{html.escape(text)}</p>"


def restyle(widget: QWidget, kind: str) -> None:
    if widget.property("kind") != kind:
        widget.setProperty("kind", kind)
        widget.style().polish(widget)


def row(*parts: Part, grow: Part = None, margin: int = 0) -> QBoxLayout:
    return _fill(QHBoxLayout(), parts, grow, margin)


def column(*parts: Part, grow: Part = None, margin: int = 0) -> QBoxLayout:
    return _fill(QVBoxLayout(), parts, grow, margin)


def _fill(layout: QBoxLayout, parts: Sequence[Part], grow: Part, margin: int) -> QBoxLayout:
    layout.setContentsMargins(*[margin] * 4)
    layout.setSpacing(8)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, part is grow)
        else:
            layout.addWidget(part, part is grow)
    return layout


def holder(layout: QLayout, width: int = 0) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    if width:
        widget.setFixedWidth(width)
    return widget


def card(layout: QLayout) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    layout.setContentsMargins(14, 10, 14, 10)
    frame.setLayout(layout)
    return frame


def table(name: str, *headings: str) -> QTreeWidget:
    made = QTreeWidget()
    made.setAccessibleName(name)
    made.setHeaderLabels(headings)
    made.setRootIsDecorated(False)
    made.setAlternatingRowColors(True)
    made.setUniformRowHeights(True)
    made.header().setDefaultSectionSize(40)
    made.header().setStretchLastSection(False)
    made.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return made


def fill(tree: QTreeWidget, rows: Sequence[Sequence[str]]) -> None:
    """Replace the rows, keeping the place of the selection. Signals are held meanwhile."""
    place = max(current_row(tree), 0)
    tree.blockSignals(True)
    tree.clear()
    tree.addTopLevelItems([QTreeWidgetItem(list(cells)) for cells in rows])
    if item := tree.topLevelItem(min(place, len(rows) - 1)):
        tree.setCurrentItem(item)
    tree.blockSignals(False)


def current_row(tree: QTreeWidget) -> int:
    return tree.currentIndex().row()
