"""A red bar that says what was refused and why. It stays until it is dismissed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFrame

from workbench.gui.commands import Command
from workbench.gui.widgets.layout import label, row

_LINES = 5


class ProblemBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("problem")
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.dismiss = Command("Dismiss the message", self.hide, ("Esc",))
        self.setLayout(row(self.text, self.dismiss.button(), grow=self.text, margin=8))
        self.hide()

    def complain(self, message: str) -> None:
        lines = message.splitlines()
        self.text.setText(
            "\n".join([*lines[: _LINES - 1], "…", lines[-1]] if lines[_LINES:] else lines)
        )
        if not self.isVisible():
            QApplication.beep()
        self.show()
