"""The Scale screen."""

from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column


class ScaleScreen(Screen[None]):
    title = "Scale"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.set_content(column())

    def load(self, snapshot: Snapshot, person: Person) -> None:
        return None

    def present(self, data: None) -> None:
        self.show_nothing("This screen is not built yet.")
