"""The estimate in context: the census, the stock assessment, and its projection."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from workbench.analysis.stock.choices import Choices, stored_choices
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.stock.assessing import Assessing
from workbench.gui.screens.stock.assessment import AssessmentTab
from workbench.gui.screens.stock.census import CensusTab
from workbench.gui.screens.stock.projection import ProjectionTab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, named


class StockScreen(Screen[tuple[Snapshot, Choices]]):
    title = "Stock"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.census = CensusTab(session)
        self.assessing = Assessing(self, session)
        self.assessment = AssessmentTab(self.assessing)
        self.projection = ProjectionTab(self.assessing)
        self.tabs = named(QTabWidget(documentMode=True), "Census, assessment and projection")
        self.tabs.addTab(self.census, "Census")
        self.tabs.addTab(self.assessment, "Assessment")
        self.tabs.addTab(self.projection, "Projection")
        self.set_content(column(self.tabs))

    def commands(self) -> list[Command]:
        tabs: tuple[CensusTab | AssessmentTab | ProjectionTab, ...]
        tabs = self.census, self.assessment, self.projection
        return [
            replace(command, run=partial(self._run, tab, command))
            for tab in tabs
            for command in tab.commands
        ]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, Choices]:
        return snapshot, stored_choices(snapshot)

    def present(self, data: tuple[Snapshot, Choices]) -> None:
        snapshot, stored = data
        self.census.present(snapshot)
        person = snapshot.people.get(self.session.person.id)
        self.assessing.follow(stored, bool(person and person.curator), snapshot.revision)

    def flush(self) -> None:
        self.census.flush()
        self.assessing.take_typed()
        self.assessing.store()

    def _run(self, tab: QWidget, command: Command) -> None:
        """From the menu or a key, a command first brings up its tab."""
        self.census.flush()
        self.tabs.setCurrentWidget(tab)
        command.run()
