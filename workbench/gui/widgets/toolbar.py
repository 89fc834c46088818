"""A row of small buttons, through which a newcomer finds the commands and their keys."""

from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from workbench.gui.widgets.layout import unfocused
from workbench.gui.widgets.view_tools import Groups


class Toolbar(QToolBar):
    """A group of one command is a button, and any other a menu. What does not fit folds away."""

    def __init__(self, groups: Groups) -> None:
        super().__init__()
        self.buttons: dict[str, QToolButton] = {}
        self.setAccessibleName("Picture tools")
        self.setStyleSheet(
            "QToolBar { border: 0; padding: 0; spacing: 1px; }"
            "QToolButton::menu-indicator { image: none; width: 0; }"
        )
        self.add(groups)

    def add(self, groups: Groups) -> None:
        for name, commands in groups.items():
            action, first = self.addAction(name), commands[0]
            button = self.widgetForAction(action)
            assert isinstance(button, QToolButton)
            self.buttons[name] = unfocused(button)
            button.setAccessibleName(name)
            if len(commands) == 1:
                action.triggered.connect(lambda _=False, run=first.run: run())
                keys = " or ".join(first.key_names)
                action.setToolTip(f"{first.title} ({keys})\n{first.tip}".strip())
                continue
            menu = QMenu(self)
            menu.setToolTipsVisible(True)
            for command in commands:
                # The key is only named: a second shortcut would make the screen's ambiguous.
                entry = menu.addAction(f"{command.title}\t{''.join(command.key_names[:1])}")
                entry.setToolTip(command.tip)
                entry.triggered.connect(lambda _=False, run=command.run: run())
            action.setMenu(menu)
            action.setText(f"{name} ▾")
            action.setToolTip("\n".join(command.title for command in commands))
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def retitle(self, name: str, text: str) -> None:
        self.buttons[name].defaultAction().setText(text)
