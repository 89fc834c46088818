"""Each command is one record. Menus, shortcuts, buttons and the shortcut sheet are made from it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget


@dataclass(frozen=True)
class Command:
    """`repeats` is off by default, so that a key held down cannot decide a whole list."""

    title: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    repeats: bool = False
    tip: str = ""

    @property
    def key_names(self) -> list[str]:
        native = QKeySequence.SequenceFormat.NativeText
        names = (QKeySequence(key).toString(native).replace("Return", "Enter") for key in self.keys)
        return list(dict.fromkeys(names))

    def action(self, parent: QWidget) -> QAction:
        action = QAction(self.title, parent)
        action.setShortcuts([QKeySequence(key) for key in self.keys])
        action.setStatusTip(self.tip)
        action.setAutoRepeat(self.repeats)
        action.triggered.connect(lambda: self.run())
        return action

    def button(self, primary: bool = False) -> QPushButton:
        """A button with a shortcut takes no focus, which Space or Enter would then press."""
        button = QPushButton(self.title + "".join(f"  ({key})" for key in self.key_names[:1]))
        button.setToolTip(self.tip)
        button.setProperty("primary", primary)
        if self.keys:
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(lambda: self.run())
        return button


ENTER = ("Return", "Enter")
