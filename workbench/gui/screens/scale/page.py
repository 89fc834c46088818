"""What the Scale screen's tabs have in common."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from PySide6.QtWidgets import QBoxLayout, QComboBox, QWidget

from estimators.errors import InputError
from workbench.catalog.lengths.overview import Overview
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import named, row


class Page(QWidget):
    title: ClassVar[str]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.commands: list[Command] = []
        self.shown: Overview | None = None

    def offer(self, *actions: tuple[str, Callable[[Overview], object], str, str]) -> QBoxLayout:
        """A row of buttons, each from its title, what it does, its key and its tip."""
        commands = [
            Command(title, partial(self._run, run), (key,) if key else (), tip=tip)
            for title, run, key, tip in actions
        ]
        self.commands += commands
        return row(*(command.button() for command in commands), None)

    def present(self, data: Overview) -> None:
        self.shown = data

    def _run(self, run: Callable[[Overview], object]) -> None:
        try:
            if self.shown:
                run(self.shown)
        except InputError as error:
            self.session.fail(error)


def chooser(name: str, options: dict[str, int | None]) -> QComboBox:
    box = named(QComboBox(), name)
    for title, value in options.items():
        box.addItem(title, value)
    return box
