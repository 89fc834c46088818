"""Settle disputes and contradictions, and withdraw matches."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from workbench.catalog import curation
from workbench.catalog.records import Image, Match, MatchState
from workbench.catalog.review import sides
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, named, row, table

_EXPLANATIONS = {
    MatchState.PENDING: "Some reviews are still to come.",
    MatchState.VERIFIED: "Every reviewer reached the threshold, so this match joins the images.",
    MatchState.DISPUTED: "The reviewers disagree, so nothing was joined.",
    MatchState.UNCONFIRMED: "This match was not confirmed, or was withdrawn. It joins nothing.",
    MatchState.DIFFERENT: "These were judged different whales, and will never be joined.",
    MatchState.REOPENED: "This match was sent for a new round of reviews.",
}
_RULINGS = {
    "Review again": MatchState.REOPENED,
    "Withdraw": MatchState.UNCONFIRMED,
    "Different whales": MatchState.DIFFERENT,
}


class LinksTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._snapshot: Snapshot | None = None
        self._items: list[Match | Image] = []
        self.kind = named(QComboBox(), "Which matches")
        self.kind.addItems(["Waiting for the curator", *(s.capitalize() for s in MatchState)])
        self.kind.currentIndexChanged.connect(self._list)
        self.list = table("Matches", "Link", "Whales", "State")
        self.list.currentItemChanged.connect(self._show)
        self.comparison = Comparison(session)
        self.explanation = label(wrap=True)
        commands = [
            Command("Show confidences", self._ask_to_disclose),
            *(Command(title, partial(self._rule, ruling)) for title, ruling in _RULINGS.items()),
        ]
        self.buttons = {command.title: command.button() for command in commands}
        main = column(
            self.comparison,
            self.explanation,
            row(*self.buttons.values(), None),
            grow=self.comparison,
        )
        self.setLayout(row(holder(column(self.kind, self.list), 350), main, grow=main, margin=6))

    def present(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._list()

    def _current(self) -> Match | Image | None:
        return self._items[place] if (place := current_row(self.list)) >= 0 else None

    def _list(self) -> None:
        if (snapshot := self._snapshot) is None:
            return
        if index := self.kind.currentIndex():
            state = list(MatchState)[index - 1]
            self._items = [match for match in snapshot.matches.values() if match.state is state]
        else:
            waiting = curation.disputes(snapshot)
            self._items = [*waiting.matches, *waiting.names]

        def cells(item: Match | Image) -> list[str]:
            if isinstance(item, Image):
                return [f"Image {item.id}", item.given_name or "", "conflict"]
            whales = (snapshot.images[image].whale for image in (item.image, item.other_image))
            return [
                f"Match {item.id}",
                ", ".join(dict.fromkeys(map(snapshot.label, whales))),
                item.state,
            ]

        fill(self.list, [cells(item) for item in self._items])
        self._show()

    def _show(self) -> None:
        item, snapshot = self._current(), self._snapshot
        for title, button in self.buttons.items():
            button.setEnabled(isinstance(item, Match) or (item is not None and title == "Withdraw"))
        panes = (self.comparison.left, self.comparison.right)
        if item is None or snapshot is None:
            self.explanation.setText("There is nothing in this list.")
            for pane in panes:
                pane.show_images("", [])
            return
        if isinstance(item, Match):
            shown, text = sides(snapshot, item), _EXPLANATIONS.get(item.state)
            start = "The reviewers agree, but the match is held back."
        else:
            namesakes = [
                image for image in snapshot.images.values() if image.name == item.given_name
            ]
            shown, text = ([item], namesakes), None
            start = f"An import calls this image {item.given_name}, but that link is held back."
        if text is None:
            why = curation.known_difference(snapshot, shown[0][0].id, shown[1][0].id)
            text = f"{start} {why} Withdraw whichever link is wrong."
        self.explanation.setText(text)
        for pane, images in zip(panes, shown, strict=True):
            pane.show_images(snapshot.label(images[0].whale), images)

    def _ask_to_disclose(self) -> None:
        if not isinstance(match := self._current(), Match):
            return

        def show(given: dict[str, int]) -> None:
            lines = "\n".join(f"{name}: {confidence}%" for name, confidence in given.items())
            dialogs.form(self, f"Match {match.id}", [label(lines or "Nobody reviewed this match.")])

        def disclose() -> None:
            self._session.write(
                lambda c, person: curation.disclose_confidences(c, person, match.id), show
            )

        if self._session.person.id in match.not_blind:
            disclose()
        else:
            warning = (
                "Once you have seen the confidences, you cannot review this match in a new round."
            )
            dialogs.confirm(self, warning, "Show them", disclose)

    def _rule(self, ruling: MatchState) -> None:
        item, said = self._current(), self._session.said.emit
        if isinstance(item, Match):
            self._session.write(lambda c, person: curation.rule(c, person, item.id, ruling), said)
        elif item is not None:
            self._session.write(
                lambda c, person: curation.link_by_name(c, person, item.id, False), said
            )
