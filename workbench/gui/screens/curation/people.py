"""Who works on the catalogue, and who may curate it."""

from PySide6.QtWidgets import QWidget

from workbench.catalog.people import set_curator
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, current_row, fill, label, row, table


class PeopleTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._people: list[Person] = []
        self.list = table("People", "Name", "Curator")
        about = label(
            "People add themselves with 'Change who is working'. Names are taken on trust.",
            wrap=True,
        )
        self.button = Command("Make or unmake a curator", self._toggle).button()
        self.setLayout(column(about, self.list, row(self.button, None), margin=6))

    def present(self, snapshot: Snapshot) -> None:
        self._people = list(snapshot.people.values())
        fill(self.list, [[person.name, "yes" * person.curator] for person in self._people])

    def _toggle(self) -> None:
        person = self._people[current_row(self.list)]
        self._session.write(
            lambda catalog, by: set_curator(catalog, by, person, not person.curator)
        )
