"""Settle disputes and contradictions, and withdraw matches and merges."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from estimators.errors import counted
from workbench.catalog.curation import disclose_confidences
from workbench.catalog.link_search import Explained, Item, explain, find_links, whales_of
from workbench.catalog.records import Match, MatchState
from workbench.catalog.rings import Ring, disclose_rings
from workbench.catalog.snapshot import Snapshot
from workbench.gui import mending
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, named, row, table
from workbench.gui.widgets.mend_form import choice

_LISTED = 200
_KINDS: dict[str, MatchState | None] = {"Waiting for the curator": None} | {
    "Merged by the curator" if s is MatchState.MERGED else s.capitalize(): s for s in MatchState
}
_RULINGS = {
    "Review again": (MatchState.REOPENED, "Start a new, blind round of reviews"),
    "Withdraw": (MatchState.UNCONFIRMED, "The link then joins nothing"),
    "Different whales": (MatchState.DIFFERENT, "The two can then never be joined"),
}
_CONFIDENCES, _RINGS = "Show confidences", "Show rings"
_Data = tuple[Snapshot, list[Item], int]


class LinksTab(Tab[_Data]):
    title = "Disputes and matches"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._snapshot: Snapshot | None = None
        self._items: list[Item] = []
        self._shown: Explained | None = None
        self._wanted: tuple[MatchState | None, str] = None, ""
        self.kind = choice("Which matches", list(_KINDS))
        self.kind.currentIndexChanged.connect(self._find)
        self.search = named(QLineEdit(), "Find a link")
        self.search.setPlaceholderText("Find a whale, match, image or reason")
        self.search.textChanged.connect(self._find)
        self.list = table("Matches", "Link", "Whales", "State")
        self.list.currentItemChanged.connect(self._select)
        self._count = label(kind="quiet", wrap=True)
        self.comparison = Comparison(session)
        self.explanation = label(wrap=True)
        buttons = self.offer(
            Command(
                _CONFIDENCES, self._confidences, tip="What each reviewer gave, once all are in"
            ),
            Command(_RINGS, self._rings, tip="The marks that convinced the matcher"),
            *(Command(t, partial(self._rule, how), tip=tip) for t, (how, tip) in _RULINGS.items()),
        )
        main = column(self.comparison, self.explanation, buttons, grow=self.comparison)
        side = holder(column(self.kind, self.search, self.list, self._count), 350)
        self.setLayout(row(side, main, grow=main, margin=6))

    def load(self, snapshot: Snapshot) -> _Data:
        _ = snapshot.roster.whales  # grouped here, and not on the window's thread
        items = find_links(snapshot, *self._wanted)
        return snapshot, items[:_LISTED], len(items)

    def present(self, data: _Data) -> None:
        was = self._current()
        snapshot, self._items, total = data
        self._snapshot = snapshot

        def cells(item: Item) -> list[str]:
            state = item.state if isinstance(item, Match) else "conflict"
            return [_name(item), whales_of(snapshot, item), state]

        fill(self.list, [cells(item) for item in self._items])
        for place, item in enumerate(self._items):
            if was and _name(item) == _name(was):
                self.list.setCurrentIndex(self.list.model().index(place, 0))
        cut = f"{_LISTED} of {total:,} links. Search to find the others."
        self._count.setText(cut if total > _LISTED else counted(total, "link"))
        self._select()

    def _find(self) -> None:
        self._wanted = _KINDS[self.kind.currentText()], self.search.text()
        self.refresh()

    def _current(self) -> Item | None:
        return self._items[place] if (place := current_row(self.list)) >= 0 else None

    def _select(self) -> None:
        item, snapshot = self._current(), self._snapshot
        match = item if isinstance(item, Match) else None
        for title, button in self.buttons.items():
            if match is None:
                button.setEnabled(item is not None and title == "Withdraw")
            elif title in _RULINGS:
                button.setEnabled(match.state not in (MatchState.REOPENED, _RULINGS[title][0]))
            else:
                button.setEnabled(bool(match.reviewers) and match.state is not MatchState.PENDING)
        if item and snapshot:
            self.session.read(lambda: explain(snapshot, item), self._show)
            return
        self._shown = None
        self.comparison.clear_rings()
        self.explanation.setText("There is nothing in this list. Choose another above it.")
        for pane in (self.comparison.left, self.comparison.right):
            pane.show_images("", [])

    def _show(self, found: Explained) -> None:
        if found.item != self._current():
            return
        self.explanation.setText(found.text)
        was, self._shown = self._shown, found
        if was and (_name(was.item), was.sides) == (_name(found.item), found.sides):
            return  # others' work must not reset the zoom or the rings
        self.comparison.clear_rings()
        panes = (self.comparison.left, self.comparison.right)
        for pane, name, images in zip(panes, found.labels, found.sides, strict=True):
            pane.show_images(name, images)

    def _confidences(self) -> None:
        def disclose(match: int) -> None:
            def show(given: dict[str, int]) -> None:
                lines = "\n".join(f"{name}: {confidence}%" for name, confidence in given.items())
                dialogs.form(self, f"Match {match}", [label(lines)])

            self.session.write(lambda c, person: disclose_confidences(c, person, match), show)

        self._unblind("confidences", disclose)

    def _rings(self) -> None:
        def disclose(match: int) -> None:
            def show(rings: list[Ring]) -> None:
                if isinstance(now := self._current(), Match) and now.id == match:
                    self.comparison.show_rings(rings)
                    self.session.said.emit(f"The matcher drew {counted(len(rings), 'ring')}.")

            self.session.write(lambda c, person: disclose_rings(c, person, match), show)

        self._unblind("matcher's rings", disclose)

    def _unblind(self, what: str, disclose: Callable[[int], None]) -> None:
        if not isinstance(match := self._current(), Match):
            return
        if self.session.person.id in match.not_blind:
            disclose(match.id)
        else:
            warning = f"Once you have seen the {what}, you cannot review this match in a new round."
            dialogs.confirm(self, warning, "Show them", lambda: disclose(match.id))

    def _rule(self, ruling: MatchState) -> None:
        if isinstance(item := self._current(), Match):
            mending.rule_on_match(self, self.session, item.id, ruling)
        elif item is not None:
            mending.toggle_name_link(self, self.session, item.id)


def _name(item: Item) -> str:
    return f"{'Match' if isinstance(item, Match) else 'Image'} {item.id}"
