"""The curator's screen: one tab for each kind of work."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget

from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.curation.elsewhere import ElsewhereTab
from workbench.gui.screens.curation.links import LinksTab
from workbench.gui.screens.curation.log import LogTab
from workbench.gui.screens.curation.people import PeopleTab
from workbench.gui.screens.curation.protocol import ProtocolTab
from workbench.gui.screens.curation.shortcut import ShortcutTab
from workbench.gui.screens.curation.surveys import SurveysTab
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, named


class CurationScreen(Screen[list[Person]]):
    title = "Curate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.links, self.elsewhere = LinksTab(session), ElsewhereTab(session)
        self.surveys, self.people = SurveysTab(session), PeopleTab(session)
        self.protocol, self.shortcut = ProtocolTab(session), ShortcutTab(session)
        self.log = LogTab(session)
        self._all: list[Tab[Any]] = [self.links, self.surveys, self.elsewhere, self.people]
        self._all += [self.protocol, self.shortcut, self.log]
        self.tabs = named(QTabWidget(documentMode=True), "Kinds of curating")
        for tab in self._all:
            self.tabs.addTab(tab, tab.title)
        self.tabs.currentChanged.connect(lambda place: self._all[place].refresh())
        self.set_content(column(self.tabs))

    def commands(self) -> list[Command]:
        own = [
            replace(command, run=partial(self._run, tab, command))
            for tab in self._all
            for command in tab.commands
        ]
        return [*own, *self.links.comparison.commands()]

    def load(self, snapshot: Snapshot, person: Person) -> list[Person]:
        return [own for own in snapshot.people.values() if own.curator]

    def present(self, data: list[Person]) -> None:
        if any(curator.id == self.session.person.id for curator in data):
            self._all[self.tabs.currentIndex()].refresh()
        else:
            names = ", ".join(curator.name for curator in data)
            self.show_nothing(f"This screen is for the catalogue's curators: {names}.")

    def _run(self, tab: Tab[Any], command: Command) -> None:
        """From the menu, a command first brings up its tab."""

        def press() -> None:
            tab.buttons[command.title].click()

        if not self.tabs.isVisible():
            self.session.refused.emit("Only a curator can do this.")
        elif self.tabs.currentWidget() is tab:
            press()
        else:
            tab.when_loaded = press
            self.tabs.setCurrentWidget(tab)
