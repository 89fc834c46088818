"""The menu bar, made from commands."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu

from workbench.gui.commands import Command
from workbench.gui.workspace import Workspace


@dataclass(frozen=True)
class Inside:
    """A command that needs an open catalogue, of a kind that `when` accepts."""

    title: str
    run: Callable[[Workspace], object]
    keys: tuple[str, ...] = ()
    when: Callable[[Workspace], bool] = lambda _: True


Entry = Command | Inside | QMenu | Mapping[str, Sequence["Entry"]] | None
"""A mapping holds submenus, and None is a line between groups."""


class Menus:
    def __init__(self, window: QMainWindow, workspace: Callable[[], Workspace | None]) -> None:
        self.commands: list[Command] = []
        self._window, self._workspace = window, workspace
        self._conditional: dict[QAction, Inside] = {}
        self._of_screen = QMenu("&Screen", window)

    def add(self, title: str, entries: Sequence[Entry]) -> None:
        self._fill(self._window.menuBar().addMenu(title), entries)

    def add_screen_menu(self) -> None:
        self._window.menuBar().addMenu(self._of_screen)

    def update(self) -> None:
        """A screen's shortcuts work only while they are in the menu."""
        workspace = self._workspace()
        for action, entry in self._conditional.items():
            action.setEnabled(workspace is not None and entry.when(workspace))
        for action in self._of_screen.actions():
            self._of_screen.removeAction(action)
        self._of_screen.addActions(workspace.screen_actions() if workspace else [])
        self._of_screen.setEnabled(not self._of_screen.isEmpty())

    def _fill(self, menu: QMenu, entries: Sequence[Entry]) -> None:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            elif isinstance(entry, Mapping):
                for title, inner in entry.items():
                    self._fill(menu.addMenu(title), inner)
            else:
                self.commands.append(self._bound(entry) if isinstance(entry, Inside) else entry)
                menu.addAction(action := self.commands[-1].action(self._window))
                if isinstance(entry, Inside):
                    self._conditional[action] = entry

    def _bound(self, entry: Inside) -> Command:
        return Command(
            entry.title, lambda: (own := self._workspace()) and entry.run(own), entry.keys
        )
