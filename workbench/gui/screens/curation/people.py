"""Who works on the catalogue, and who may curate it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from workbench.catalog import people
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, current_row, fill, label, named, table
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog, confirm_action


class PeopleTab(Tab[Snapshot]):
    title = "People"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._people: list[Person] = []
        self.list = table("People", "Name", "Curator", "Retired", "Earlier names")
        how = (
            "The catalogue's owner lets each person sign in, under File, Team, Members."
            if session.catalog.is_team
            else "People can also add themselves with 'Change who is working'. Names are on trust."
        )
        about = label(
            f"{how} Nobody is deleted, since their scores and reviews stay in the catalogue.",
            wrap=True,
        )
        for_chosen = {
            "Rename this person…": (self._rename, "Their work stays theirs"),
            "Make or unmake a curator…": (self._curate, "Curators can merge, split and mend"),
            "Retire or bring back…": (self._retire, "A retired person's name is not offered"),
        }
        buttons = self.offer(
            Command("Add a person…", self._add, tip="Their name is then offered to choose from"),
            *(
                Command(t, partial(self._with, run), tip=tip)
                for t, (run, tip) in for_chosen.items()
            ),
        )
        self.setLayout(column(about, self.list, buttons, margin=6))

    def load(self, snapshot: Snapshot) -> Snapshot:
        return snapshot

    def present(self, data: Snapshot) -> None:
        self._people = list(data.people.values())
        rows = [
            [p.name, "yes" * p.curator, "yes" * p.retired, ", ".join(people.former_names(data, p))]
            for p in self._people
        ]
        fill(self.list, rows)

    def _with(self, run: Callable[[Person], None]) -> None:
        if (place := current_row(self.list)) >= 0:
            run(self._people[place])

    def _add(self) -> None:
        self._ask_name(
            "Add a person", "Add", "", lambda name: partial(people.add_person, name=name)
        )

    def _rename(self, person: Person) -> None:
        def action(name: str) -> Action:
            return partial(people.rename_person, person=person, name=name)

        self._ask_name(f"Rename {person.name}", "Rename", person.name, action)

    def _ask_name(self, title: str, verb: str, name: str, action: Callable[[str], Action]) -> None:
        field = named(QLineEdit(name), "Name of the person")
        fields = [label("Name"), field]
        PreviewDialog(self, self.session, title, verb, lambda: action(field.text()), fields)
        field.setFocus()
        field.selectAll()

    def _curate(self, person: Person) -> None:
        verb = "Unmake curator" if person.curator else "Make curator"
        action = partial(people.set_curator, person=person, curator=not person.curator)
        confirm_action(self, self.session, person.name, verb, action)

    def _retire(self, person: Person) -> None:
        verb = "Bring back" if person.retired else "Retire"
        action = partial(people.set_retired, person=person, retired=not person.retired)
        confirm_action(self, self.session, person.name, verb, action)
