"""Who did what and when, with a way to reverse any one action."""

import datetime as dt

from PySide6.QtWidgets import QCheckBox, QHeaderView, QLineEdit

from workbench.catalog import history
from workbench.catalog.log_search import KINDS, OTHER, LogLine, LogPage, LogQuery, search_log
from workbench.catalog.people import former_names
from workbench.catalog.records import day_text
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, current_row, fill, label, named, row, table
from workbench.gui.widgets.mend_form import choice, day_field, day_of
from workbench.gui.widgets.preview_dialog import confirm_action

_REVERSE, _NEWER, _OLDER = "Reverse this action…", "Newer entries", "Older entries"
_Names = dict[int, tuple[str, ...]]  # each person's name, then those that they had before
_Data = tuple[LogPage, _Names]


class LogTab(Tab[_Data]):
    title = "Log"
    counts = True  # a word that is seldom used is looked for through the whole log

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lines: list[LogLine] = []
        self._names: _Names = {}
        self._query = LogQuery()
        self._pages: list[int | None] = [None]  # where each page so far starts
        self.search = named(QLineEdit(placeholderText="Search the log"), "Search the log")
        self.person = choice("Whose actions", ["Everyone"])
        self.person.setMinimumWidth(150)
        self.kind = choice("Kind of action", ["Every kind", *KINDS, OTHER])
        self.dated = QCheckBox("Only from")
        self.dated.setToolTip("Only what was done on these days, both included")
        self.first = day_field("First day", dt.date.today() - dt.timedelta(7))
        self.last = day_field("Last day", dt.date.today())
        for day in (self.first, self.last):
            day.setDateRange(dt.date(1971, 1, 1), dt.date(2999, 1, 1))  # type: ignore[arg-type]
            day.setEnabled(False)
            self.dated.toggled.connect(day.setEnabled)
            day.dateChanged.connect(self._find)
        for signal in (self.search.textChanged, self.dated.toggled):
            signal.connect(self._find)
        for box in (self.person, self.kind):
            box.currentIndexChanged.connect(self._find)
        self.list = table("Log", "Revision", "When", "Who", "What", "Reversed")
        self.list.header().setSectionResizeMode(3, QHeaderView.ResizeMode.Stretch)
        self.list.currentItemChanged.connect(self._select)
        self._whole, self._place = label(wrap=True), label(kind="quiet")
        buttons = self.offer(
            Command(_REVERSE, self._ask, tip="Preview taking back the selected action alone"),
            Command(_NEWER, self._newer, tip="The page before this one"),
            Command(_OLDER, self._older, tip="Further back in the log"),
        )
        buttons.addWidget(self._place)
        days = self.dated, self.first, label("to"), self.last
        filters = row(self.search, self.person, self.kind, *days, grow=self.search)
        self.setLayout(column(filters, self.list, self._whole, buttons, grow=self.list, margin=6))

    def load(self, snapshot: Snapshot) -> _Data:
        names = {n: (own.name, *former_names(snapshot, own)) for n, own in snapshot.people.items()}
        return search_log(self.session.catalog, self._query, self._pages[-1]), names

    def present(self, data: _Data) -> None:
        page, names = data
        if names != self._names:
            self._list_people(names)
        was, self._lines = self._current(), page.lines
        rows = [
            [
                str(line.id),
                f"{day_text((at := line.at.astimezone()).date())} {at:%H:%M}",
                line.actor,
                line.summary,
                f"by {line.reversed_by}" if line.reversed_by else "",
            ]
            for line in page.lines
        ]
        fill(self.list, rows)
        ids = [line.id for line in page.lines]
        place = ids.index(was.id) if was and was.id in ids else 0
        self.list.setCurrentIndex(self.list.model().index(place, 0))
        self.buttons[_NEWER].setEnabled(len(self._pages) > 1)
        self.buttons[_OLDER].setEnabled(page.has_older)
        self._place.setText(f"Page {len(self._pages):,}")
        self._select()

    def _list_people(self, names: _Names) -> None:
        chosen, self._names = self.person.currentData(), names
        self.person.blockSignals(True)
        self.person.clear()
        self.person.addItem("Everyone")
        for number, own in names.items():
            self.person.addItem(own[0], number)
        self.person.setCurrentIndex(max(self.person.findData(chosen), 0))
        self.person.blockSignals(False)
        if chosen is not None:
            self._find()

    def _find(self) -> None:
        dated = self.dated.isChecked()
        self._query = LogQuery(
            self.search.text(),
            self._names.get(self.person.currentData(), ()),
            self.kind.currentText() if self.kind.currentIndex() else "",
            day_of(self.first) if dated else None,
            day_of(self.last) if dated else None,
        )
        self._turn([None])

    def _older(self) -> None:
        self._turn([*self._pages, self._lines[-1].id])

    def _newer(self) -> None:
        self._turn(self._pages[:-1])

    def _turn(self, pages: list[int | None]) -> None:
        self._pages = pages
        for title in (_NEWER, _OLDER):
            self.buttons[title].setEnabled(False)
        self.refresh()

    def _current(self) -> LogLine | None:
        return self._lines[place] if (place := current_row(self.list)) >= 0 else None

    def _select(self) -> None:
        line = self._current()
        self.buttons[_REVERSE].setEnabled(bool(line and line.undoable and not line.reversed_by))
        if line is None:
            self._whole.setText("No entry fits. Try fewer words, or other people, kinds or days.")
        else:
            self._whole.setText(
                line.summary[:400] + " (This cannot be reversed.)" * (not line.undoable)
            )

    def _ask(self) -> None:
        if line := self._current():
            confirm_action(
                self,
                self.session,
                f"Reverse revision {line.id}, by {line.actor}",
                "Reverse",
                lambda catalog, person: history.revert(catalog, person.name, line.id),
            )
