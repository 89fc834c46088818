"""The curator's screen: one tab for each kind of work."""

from PySide6.QtWidgets import QTabWidget

from workbench.catalog.records import Person
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.curation.elsewhere import ElsewhereTab
from workbench.gui.screens.curation.links import LinksTab
from workbench.gui.screens.curation.log import LogTab
from workbench.gui.screens.curation.people import PeopleTab
from workbench.gui.screens.curation.shortcut import ShortcutTab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column

_Data = tuple[Snapshot, dict[Cell, Completeness]]


class CurationScreen(Screen[_Data]):
    title = "Curate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.links, self.elsewhere = LinksTab(session), ElsewhereTab(session)
        self.people, self.log = PeopleTab(session), LogTab(session)
        self.shortcut = ShortcutTab(session)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.links, "Disputes and matches")
        self.tabs.addTab(self.elsewhere, "Matched elsewhere")
        self.tabs.addTab(self.shortcut, "Shortcut")
        self.tabs.addTab(self.people, "People")
        self.tabs.addTab(self.log, "Log")
        self.set_content(column(self.tabs))

    def commands(self) -> list[Command]:
        return self.links.comparison.commands()

    def load(self, snapshot: Snapshot, person: Person) -> _Data:
        plan = SearchPlan(snapshot)
        return snapshot, {cell: plan.completeness(cell) for cell in plan.cells()}

    def present(self, data: _Data) -> None:
        snapshot, cells = data
        if not snapshot.people[self.session.person.id].curator:
            curators = ", ".join(p.name for p in snapshot.people.values() if p.curator)
            self.show_nothing(f"This screen is for the catalogue's curators: {curators}.")
            return
        self.links.present(snapshot)
        self.elsewhere.present(snapshot, cells)
        self.shortcut.present(snapshot, cells)
        self.people.present(snapshot)
        self.log.reload()
