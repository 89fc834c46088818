"""Give a confidence for each proposed match, blind to everyone else's."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRegularExpression, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QRegularExpressionValidator
from PySide6.QtWidgets import QLineEdit

from estimators.errors import counted
from workbench.catalog.history import Work
from workbench.catalog.lengths.growth import length_notice
from workbench.catalog.records import Match, Person
from workbench.catalog.review import give_confidence, matches_to_review, sides
from workbench.catalog.rings import Ring, disclose_rings
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, holder, label, row

_CHORDS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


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
            event.setAccepted(event.text().isdigit() and not event.modifiers() & _CHORDS)
            return True
        return super().event(event)


class ReviewScreen(Screen[tuple[Snapshot, list[Match]]]):
    title = "Review"
    follows_changes = False
    own_actions = ("review",)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.queue: list[Match] = []
        self._undone: int | None = None
        self._snapshot: Snapshot | None = None
        self._last: Match | None = None  # the one just reviewed
        self._looking_back = False
        self.comparison = Comparison(session)
        for pane in (self.comparison.left, self.comparison.right):
            pane.view.reset_key = "Alt+0"  # 0 is typed here
        self.confidence = _Percent()
        self.confidence.textChanged.connect(self._echo)
        self._about = label(kind="quiet", wrap=True)
        self.notice = label(kind="verdict", wrap=True)
        self.notice.setAccessibleName("What the lengths say")
        # Once the pictures are painted, which the check would otherwise slow down.
        self._length_check = QTimer(self, interval=80, singleShot=True)
        self._length_check.setObjectName("soon")
        self._length_check.timeout.connect(self._check_lengths)
        self._rings = Command(
            "Last match's rings",
            self._ask_for_rings,
            ("M",),
            tip="The marks that convinced the matcher, in the match that you have just reviewed. "
            "Once you see any, your review is final and you review no later round of that match.",
        )
        self._rings_button = self._rings.button()
        self._go_on = Command("Go on", self._show, ENTER).button(primary=True)
        self._give = Command("Give", self._submit, ENTER)
        self._later = Command("Later", self._postpone, ("S",))
        question = label("How sure are you that this is one whale?", "strong")
        answer = (
            self.confidence,
            label("%"),
            self._give.button(primary=True),
            self._later.button(),
        )
        self._answer = holder(row(self._rings_button, question, *answer))
        footer = row(self._about, self._answer, self._go_on, grow=self._about)
        self.set_content(column(self.comparison, self.notice, footer, grow=self.comparison))

    def commands(self) -> list[Command]:
        return [self._give, self._later, self._rings, *self.comparison.commands()]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, list[Match]]:
        return snapshot, matches_to_review(snapshot, person)

    def show_again(self, work: Work) -> None:
        self._undone = work.reviewed

    def present(self, data: tuple[Snapshot, list[Match]]) -> None:
        self._snapshot, self.queue = data
        self.queue.sort(key=lambda match: match.id != self._undone)
        self._undone = None
        last = self._last and self._snapshot.matches.get(self._last.id)
        self._last = last if last and self.session.person.id in last.reviewers else None
        self._show()

    def _show(self) -> None:
        self.confidence.clear()
        self._look_back(False)
        if not self.queue or self._snapshot is None:
            self.show_nothing(
                f"No match is waiting for {self.session.person.name}.\n"
                "If someone else is to review here, change who is working."
                + "\nM shows the matcher's rings for the last match, and makes your review final."
                * bool(self._last)
            )
            return
        match = self.queue[0]
        self._show_sides(self._snapshot, match)
        self._length_check.start()
        protocol = self.session.protocol
        self._about.setText(
            f"{counted(len(self.queue), 'match', 'matches')} waiting for "
            f"{self.session.person.name}. This is match {match.id}.\nIt needs "
            f"{protocol.threshold}% or more from each of {protocol.reviewers[match.phase]} people."
        )
        self.confidence.setFocus()
        later = (sides(self._snapshot, own) for own in self.queue[1:4])
        self.session.pictures.prefetch(side[0] for pair in later for side in pair)

    def _check_lengths(self) -> None:
        if not self.queue or not self.isVisible():
            return
        match = self.queue[0]

        def show(notice: str | None) -> None:
            if notice and self.queue[:1] == [match] and not self._looking_back:
                self.notice.setText(notice)
                self.notice.show()
                self._echo()

        catalog, person = self.session.catalog, self.session.person
        self.session.read(lambda: length_notice(catalog, match, person), show)

    def _show_sides(self, snapshot: Snapshot, match: Match, rings: Sequence[Ring] = ()) -> None:
        panes = (self.comparison.left, self.comparison.right)
        both = sides(snapshot, match, also={ring.image for ring in rings})
        for pane, images in zip(panes, both, strict=True):
            pane.show_images(snapshot.roster.survey_names[images[0].survey], images)
        self.comparison.show_rings(rings)
        self.comparison.fit()

    def _look_back(self, looking: bool) -> None:
        self._looking_back = looking
        self.notice.clear()
        self.notice.hide()
        self._answer.setVisible(not looking)
        self._go_on.setVisible(looking)
        self._rings_button.setEnabled(self._last is not None)
        self._echo()

    def _echo(self) -> None:
        """In full screen the confidence's own field is out of sight."""
        asking = f"How sure are you that this is one whale?  {self.confidence.text() or '…'} %"
        asking = f"{self.notice.text()}\n{asking}".lstrip()
        looking = "The matcher's rings. Enter goes on."
        self.comparison.other_window.prompt.setText(looking if self._looking_back else asking)

    def _ask_for_rings(self) -> None:
        if self._looking_back:
            self._show()
        elif (match := self._last) is None:
            self.session.said.emit("The matcher's rings are shown after you give your confidence.")
        elif not self.loading:
            self.session.write(
                lambda catalog, person: disclose_rings(catalog, person, match.id),
                lambda rings: self._show_rings(match, rings),
            )

    def _show_rings(self, match: Match, rings: list[Ring]) -> None:
        if self.loading or match is not self._last or self._snapshot is None:
            return
        if not rings:
            self.session.said.emit(f"The matcher ringed nothing in match {match.id}.")
            return
        self.show_nothing(None)
        self.setFocus()
        self._look_back(True)
        self._show_sides(self._snapshot, match, rings)
        self._about.setText(
            f"The matcher drew {counted(len(rings), 'ring')} for match {match.id}, "
            "which you have reviewed.\nA ring in the strip marks each image that has some."
        )

    def _submit(self) -> None:
        if self._looking_back:
            self._show()
            return
        if self.loading or not self.queue or not self.comparison.showing:
            return
        if not (text := self.confidence.text()) or int(text) > 100:
            self.confidence.selectAll()
            self.session.refused.emit("Type your confidence as a whole number from 0 to 100.")
            return
        match = self._last = self.queue.pop(0)
        self.session.write(
            lambda catalog, person: give_confidence(catalog, person, match.id, int(text)),
            lambda _: self.session.said.emit(f"Your review of match {match.id} is saved."),
        )
        self._show()

    def _postpone(self) -> None:
        if not self._looking_back:
            self.queue = self.queue[1:] + self.queue[:1]
        self._show()
