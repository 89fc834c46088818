"""The screens of one open catalogue, and the list that chooses between them."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QApplication,
    QLayout,
    QListWidget,
    QListWidgetItem,
    QStackedWidget,
    QWidget,
)

from workbench.catalog import claims, history
from workbench.catalog.gate import Catalog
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
from workbench.gui.screens.lengths import LengthsScreen
from workbench.gui.screens.matching import MatchingScreen
from workbench.gui.screens.measuring import MeasureScreen
from workbench.gui.screens.planner import PlannerScreen
from workbench.gui.screens.report import ReportScreen
from workbench.gui.screens.review import ReviewScreen
from workbench.gui.screens.scale import ScaleScreen
from workbench.gui.screens.scoring import ScoringScreen
from workbench.gui.screens.second_look import SecondLookScreen
from workbench.gui.screens.stock import StockScreen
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
    ScaleScreen: "F6",
    MeasureScreen: "F7",
    LengthsScreen: "F8",
    ReportScreen: "Ctrl+9",
    PlannerScreen: "Ctrl+0",
    SecondLookScreen: "Ctrl+L",
    AgreementScreen: "Ctrl+G",
    StockScreen: "F12",
}
_KINDS = {kind.title: kind for kind in SCREENS}
_PREPARE_AFTER_MS = 3_000  # by when the catalogue has been read
_NEED_ZONES = (ScoringScreen.title, CompositeScreen.title, AgreementScreen.title)
_FOR_CURATORS = (StockScreen.title,)  # anyone else reaches it from the Go menu


class Workspace(QWidget):
    """Each screen is built when it is first shown, or before that in a spare moment."""

    switched = Signal()  # another screen is showing, with other commands
    wants_sign_in = Signal()
    wants_reopening = Signal(object, object)  # a folder, and a Login or None

    def __init__(self, session: Session, simulated: bool) -> None:
        super().__init__()
        self.session = session
        self.screens: dict[str, Screen[Any]] = {}
        self._actions: dict[str, list[QAction]] = {}
        self._rules = session.protocol.rules
        self._stack = QStackedWidget()
        self.current = self._screen(self.home)
        self._list = unfocused(named(QListWidget(), "Screens"))
        for kind, key in SCREENS.items():
            QListWidgetItem(kind.title, self._list).setToolTip(
                Command("", list, (key,)).key_names[0]
            )
        self._list.itemPressed.connect(lambda item: self.go_to(item.text()))
        self._list_screens()
        self.name = label(session.person.name, "strong", wrap=True)
        warning = label("Simulated data", "simulated")
        warning.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._change = unfocused(Command("Change…", self.ask_person).button())
        footer = column(label("Working as"), self.name, self._change, margin=8)
        footer.setSpacing(3)
        self.sidebar = holder(column(self._list, footer, warning, grow=self._list), 142)
        self.sidebar.setObjectName("sidebar")
        warning.setVisible(simulated)
        layout = self._arrange()
        layout.setSpacing(0)
        self.setLayout(layout)
        session.changed.connect(self._follow_change)
        session.changed_by_others.connect(self._wake)
        session.rewound.connect(self._reload)
        session.protocol_changed.connect(self._follow_protocol)
        QTimer.singleShot(_PREPARE_AFTER_MS, self, self._prepare_screens)

    @property
    def home(self) -> str:
        return HomeScreen.title

    def screen_actions(self) -> list[QAction]:
        return self._actions[self.current.title]

    def go_to(self, title: str, subject: object = None) -> None:
        self.current.flush()
        self.current = self._screen(title)
        self._list.setCurrentRow(list(_KINDS).index(title))
        self._stack.setCurrentWidget(self.current)
        self.current.setFocus()
        self.session.said.emit("")
        self.switched.emit()
        self.current.aim_at(subject)
        self.current.refresh()

    def undo(self, again: bool = False) -> None:
        screen = self.current

        def work(catalog: Catalog, person: Person) -> history.Entry:
            if again:
                return history.redo(catalog, person.name)
            entry = history.next_to_undo(catalog, person.name)
            foreign = screen.own_actions and entry.action not in (*screen.own_actions, "redo")
            if entry.action == "import" or foreign:
                return entry
            return history.revert(catalog, person.name, entry.id)

        def done(entry: history.Entry) -> None:
            if entry.can_undo:
                self._ask_to_undo(entry)
                return
            self.session.said.emit(f"{'Redid' if again else 'Undid'}: {entry.summary}")
            if screen is self.current:
                screen.show_again(entry.work)
                self._reload()

        screen.flush()
        self.session.write(work, done)
        self._reload()  # no key counts until then

    def _ask_to_undo(self, entry: history.Entry) -> None:
        """One Ctrl+Z too many must not take away a whole import, or another screen's work."""

        def reverse() -> None:
            self.session.write(
                lambda catalog, person: history.revert(catalog, person.name, entry.id),
                lambda done: self.session.said.emit(f"Undid: {done.summary}"),
            )
            self._reload()

        if not QApplication.activeModalWidget():
            dialogs.confirm(self, f"Undo this too?\n\n{entry.summary}", "Undo", reverse)

    def ask_person(self) -> None:
        def become(person: Person) -> None:
            self.session.person = person
            self.name.setText(person.name)
            self._list_screens()
            self.go_to(self.current.title)

        def chosen(name: str) -> None:
            self.current.flush()
            self.current.loading = True  # nothing is decided under the old name from here on
            self.session.write(claims.release)
            self.session.write(lambda catalog, _: join(catalog, name), become)

        if self.session.catalog.is_team:
            self.wants_sign_in.emit()
            return

        self.session.read(
            lambda: [p.name for p in self.session.catalog.people().values() if not p.retired],
            partial(dialogs.ask_name, self, usual=self.session.person.name, then=chosen),
        )

    def _arrange(self) -> QLayout:
        return row(self.sidebar, self._stack, grow=self._stack)

    def _build(self, title: str) -> Screen[Any]:
        return _KINDS[title](self.session)

    def _screen(self, title: str) -> Screen[Any]:
        if title not in self.screens:
            self.screens[title] = screen = self._build(title)
            self._stack.addWidget(screen)
            self._actions[title] = [command.action(screen) for command in screen.commands()]
            screen.wants.connect(self.go_to)
        return self.screens[title]

    def _prepare_screens(self) -> None:
        """One at a time, since building and showing a large screen at once makes a pause."""
        if title := next((title for title in _KINDS if title not in self.screens), None):
            if not (self.session.counting or self.session.saving or self.session.pictures.busy):
                self._screen(title).ensurePolished()
            QTimer.singleShot(150, self, self._prepare_screens)

    def _list_screens(self) -> None:
        hidden = () if self.session.protocol.zones else _NEED_ZONES
        unlisted = () if self.session.person.curator else _FOR_CURATORS
        for place, title in enumerate(_KINDS):
            self._list.setRowHidden(place, title in (*hidden, *unlisted))

    def _follow_change(self) -> None:
        self.session.read(self._own_record, self._follow_person)
        if self.current.follows_changes:
            self.current.refresh()

    def _wake(self) -> None:
        if self.current.idle and not self.current.follows_changes:
            self.current.refresh()

    def _own_record(self) -> Person | None:
        return self.session.catalog.people().get(self.session.person.id)

    def _follow_person(self, person: Person | None) -> None:
        """A curator may have renamed whoever is working here."""
        if person and person.id == self.session.person.id:
            self.session.person = person
            self.name.setText(person.name)
            self._list_screens()

    def _follow_protocol(self) -> None:
        """Screens that were laid out for other zones or screening rules are built anew."""
        showing = self.current.title
        if self._rules != self.session.protocol.rules:
            self._rules = self.session.protocol.rules
            for title in self.screens.keys() - {CurationScreen.title}:
                self._stack.removeWidget(outdated := self.screens.pop(title))
                outdated.hide()  # not deleted, since its reads may still be under way
            self._list_screens()
            if showing not in self.screens:
                self.go_to(showing)
        else:
            self._reload()

    def _reload(self) -> None:
        self.current.refresh()
