"""The screens of one open catalogue, and the list that chooses between them."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from workbench.catalog import history
from workbench.catalog.people import join
from workbench.catalog.records import Person
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.agreement import AgreementScreen
from workbench.gui.screens.browse import BrowseScreen
from workbench.gui.screens.card import CardScreen
from workbench.gui.screens.composites import CompositeScreen
from workbench.gui.screens.curation import CurationScreen
from workbench.gui.screens.home import HomeScreen
from workbench.gui.screens.importing import ImportScreen
from workbench.gui.screens.matching import MatchingScreen
from workbench.gui.screens.planner import PlannerScreen
from workbench.gui.screens.report import ReportScreen
from workbench.gui.screens.review import ReviewScreen
from workbench.gui.screens.scoring import ScoringScreen
from workbench.gui.screens.second_look import SecondLookScreen
from workbench.gui.screens.whale import WhaleScreen
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, row, unfocused

# In the order of the sidebar, each with its shortcut.
SCREENS: dict[type[Screen[Any]], str] = {
    HomeScreen: "Ctrl+1",
    CardScreen: "Ctrl+K",
    ImportScreen: "Ctrl+2",
    ScoringScreen: "Ctrl+3",
    MatchingScreen: "Ctrl+4",
    ReviewScreen: "Ctrl+5",
    CurationScreen: "Ctrl+6",
    CompositeScreen: "Ctrl+7",
    BrowseScreen: "Ctrl+8",
    WhaleScreen: "Ctrl+J",
    ReportScreen: "Ctrl+9",
    PlannerScreen: "Ctrl+0",
    SecondLookScreen: "Ctrl+L",
    AgreementScreen: "Ctrl+G",
}


class Workspace(QWidget):
    switched = Signal()  # another screen is showing, with other commands

    def __init__(self, session: Session, simulated: bool) -> None:
        super().__init__()
        self.session = session
        self.screens = {kind.title: kind(session) for kind in SCREENS}
        self.current = self.screens["Home"]
        self._stack = QStackedWidget()
        self._list = unfocused(named(QListWidget(), "Screens"))
        self._actions: dict[str, list[QAction]] = {}
        for title, screen in self.screens.items():
            self._stack.addWidget(screen)
            self._list.addItem(title)
            unused = title in ("Score", "Composites", "Agreement") and not session.protocol.zones
            self._list.setRowHidden(self._list.count() - 1, unused)
            self._actions[title] = [command.action(screen) for command in screen.commands()]
            screen.wants.connect(self.go_to)
        self._list.itemPressed.connect(lambda item: self.go_to(item.text()))
        self.name = label(session.person.name, "strong", wrap=True)
        warning = label("Simulated data", "simulated")
        warning.setAlignment(Qt.AlignmentFlag.AlignCenter)
        change = Command("Change…", self.ask_person).button()
        change.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        footer = column(label("Working as"), self.name, change, margin=8)
        footer.setSpacing(3)
        sidebar = holder(column(self._list, footer, warning, grow=self._list), 142)
        sidebar.setObjectName("sidebar")
        warning.setVisible(simulated)
        layout = row(sidebar, self._stack, grow=self._stack)
        layout.setSpacing(0)
        self.setLayout(layout)
        session.changed.connect(self._follow_change)
        session.rewound.connect(self._reload)

    def screen_actions(self) -> list[QAction]:
        return self._actions[self.current.title]

    def go_to(self, title: str, subject: object = None) -> None:
        self.current.flush()
        self.current = self.screens[title]
        self._list.setCurrentRow(list(self.screens).index(title))
        self._stack.setCurrentWidget(self.current)
        self.current.setFocus()
        self.session.said.emit("")
        self.switched.emit()
        self.current.aim_at(subject)
        self.current.refresh()

    def undo(self, again: bool = False) -> None:
        step, verb = (history.redo, "Redid") if again else (history.undo, "Undid")
        self.current.flush()
        self.session.write(
            lambda catalog, person: step(catalog, person.name),
            lambda entry: self.session.said.emit(f"{verb}: {entry.summary}"),
        )
        self._reload()

    def ask_person(self) -> None:
        def become(person: Person) -> None:
            self.session.person = person
            self.name.setText(person.name)
            self.go_to(self.current.title)

        def chosen(name: str) -> None:
            self.current.flush()
            self.current.loading = True  # nothing is decided under the old name from here on
            self.session.write(lambda catalog, _: join(catalog, name), become)

        people = self.session.catalog.snapshot
        self.session.read(
            lambda: [person.name for person in people().people.values()],
            partial(dialogs.ask_name, self, usual=self.session.person.name, then=chosen),
        )

    def _follow_change(self) -> None:
        if self.current.follows_changes:
            self.current.refresh()

    def _reload(self) -> None:
        self.current.refresh()
