"""Give a confidence for each proposed match, blind to everyone else's."""

from PySide6.QtCore import QEvent, QRegularExpression, Qt
from PySide6.QtGui import QKeyEvent, QRegularExpressionValidator
from PySide6.QtWidgets import QLineEdit

from estimators.errors import counted
from workbench.catalog.records import Match, Person
from workbench.catalog.review import give_confidence, matches_to_review, sides
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, label, row


class _Percent(QLineEdit):
    """Takes digits, and leaves every other key to the screen's shortcuts."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Confidence in per cent")
        self.setValidator(QRegularExpressionValidator(QRegularExpression("[0-9]{0,3}"), self))
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(60)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride:
            chord = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            event.setAccepted(event.text().isdigit() and not chord)
            return True
        return super().event(event)


class ReviewScreen(Screen[tuple[Snapshot, list[Match]]]):
    title = "Review"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.queue: list[Match] = []
        self._snapshot: Snapshot | None = None
        self.comparison = Comparison(session)
        self.confidence = _Percent()
        self._about = label(kind="quiet")
        self._give = Command("Give", self._submit, ENTER)
        self._later = Command("Later", self._postpone, ("S",))
        question = label("How sure are you that this is one whale?", "strong")
        answer = (
            self.confidence,
            label("%"),
            self._give.button(primary=True),
            self._later.button(),
        )
        footer = row(self._about, None, question, *answer)
        self.set_content(column(self.comparison, footer, grow=self.comparison))

    def commands(self) -> list[Command]:
        return [self._give, self._later, *self.comparison.commands()]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, list[Match]]:
        return snapshot, matches_to_review(snapshot, person)

    def present(self, data: tuple[Snapshot, list[Match]]) -> None:
        self._snapshot, self.queue = data
        self._show()

    def _show(self) -> None:
        self.confidence.clear()
        if not self.queue or self._snapshot is None:
            self.show_nothing(
                f"No match is waiting for {self.session.person.name}.\n"
                "If someone else is to review here, change who is working."
            )
            return
        match = self.queue[0]
        panes = (self.comparison.left, self.comparison.right)
        for pane, images in zip(panes, sides(self._snapshot, match), strict=True):
            pane.show_images(self._snapshot.roster.survey_names[images[0].survey], images)
        self.comparison.fit()
        protocol = self.session.protocol
        self._about.setText(
            f"{counted(len(self.queue), 'match', 'matches')} waiting for "
            f"{self.session.person.name}. This is match {match.id}.\nIt needs "
            f"{protocol.threshold}% or more from each of {protocol.reviewers[match.phase]} people."
        )
        self.confidence.setFocus()
        for later in self.queue[1:3]:
            self.session.pictures.prefetch(side[0] for side in sides(self._snapshot, later))

    def _submit(self) -> None:
        if self.loading or not self.queue or not self.comparison.showing:
            return
        if not (text := self.confidence.text()) or int(text) > 100:
            self.confidence.selectAll()
            self.session.refused.emit("Type your confidence as a whole number from 0 to 100.")
            return
        match = self.queue.pop(0)
        self.session.write(
            lambda catalog, person: give_confidence(catalog, person, match.id, int(text)),
            lambda _: self.session.said.emit(f"Your review of match {match.id} is saved."),
        )
        self._show()

    def _postpone(self) -> None:
        self.queue = self.queue[1:] + self.queue[:1]
        self._show()
