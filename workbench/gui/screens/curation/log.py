"""Who did what and when, with a way to reverse any one action."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.catalog import history
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, current_row, fill, named, row, table


class LogTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._entries: list[history.Entry] = []
        self.search = named(QLineEdit(placeholderText="Search the log"), "Search the log")
        self.search.textChanged.connect(self.reload)
        self.list = table("Log", "Revision", "When", "Who", "What")
        self.button = Command("Reverse this action…", self._ask).button()
        self.setLayout(column(self.search, self.list, row(self.button, None), margin=6))

    def reload(self) -> None:
        text = self.search.text()
        self._session.read(lambda: history.entries(self._session.catalog, text), self._present)

    def _present(self, entries: list[history.Entry]) -> None:
        self._entries = entries
        rows = [
            [str(e.id), f"{e.at.astimezone():%Y-%m-%d %H:%M}", e.actor, e.summary] for e in entries
        ]
        fill(self.list, rows)

    def _ask(self) -> None:
        if (place := current_row(self.list)) < 0:
            return
        entry, session = self._entries[place], self._session
        dialogs.confirm(
            self,
            f"Reverse this action of {entry.actor}?\n\n{entry.summary}",
            "Reverse",
            lambda: session.write(lambda c, person: history.revert(c, person.name, entry.id)),
        )
