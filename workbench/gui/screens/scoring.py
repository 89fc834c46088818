"""Score one image after another."""

import datetime as dt
import time
from collections import defaultdict, deque
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QComboBox

from estimators.errors import counted
from workbench.catalog.card.pairs import give_role
from workbench.catalog.examples import Examples, load_examples
from workbench.catalog.history import Work
from workbench.catalog.records import Image, Person, Role
from workbench.catalog.repeats import repeat_share, score_again, scoring_queue
from workbench.catalog.scoring import score_image
from workbench.catalog.sharing import take_day
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.choosing_examples import ExampleChooser
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label, named, row, unfocused
from workbench.gui.widgets.pane import Pane, view_commands
from workbench.gui.widgets.score_pad import ScorePad, verdict_text

_ROLES = (None, *Role)
_RENEW_SECONDS = 600
_REMEMBERED = 200  # of a person's latest images, which an undo brings back to the front


@dataclass
class ScoringWork:
    queue: list[Image]
    repeats: frozenset[int] = frozenset()
    left: int = 0
    blind: bool = False  # some images may be repeats, so none is named
    opened: int | None = None  # the image that another screen sent


class ScoringScreen(Screen[tuple[ScoringWork, Examples]]):
    title = "Score"
    follows_changes = False
    counts = True
    own_actions = ("score", "role", "example")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._work = ScoringWork([])
        self._lately: dict[int, deque[int]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))
        self._place = 0
        self._rescored: set[int] = set()
        self._day: tuple[dt.date, int] | None = None
        self._wanted: int | None = None
        self.pane, self.pad = Pane(session.pictures, tools=True), ScorePad(session.protocol)
        self.pad.finished.connect(lambda: self._move(1))
        self.pad.backed_out.connect(lambda: self._move(-1))
        self.examples = ExampleChooser(session, self.pad, self._offer_example)
        self._role = unfocused(named(QComboBox(), "Role"))
        self._role.addItems([role.label if role else "none" for role in _ROLES])
        self._role.activated.connect(self._set_role)
        self._previous = Command("Previous", lambda: self._move(-1), ("Left", "PgUp"))
        self._next = Command("Next", lambda: self._move(1), ("Right", "PgDown", *ENTER))
        role = row(label("Role (R)"), self._role, None, self.examples.toggle.button())
        footer = row(None, self._previous.button(), self._next.button())
        side = holder(column(self.pad, role, footer, grow=self.pad), 460)
        self.set_content(row(self.pane, self.examples.panel, side, grow=self.pane))

    @property
    def image(self) -> Image | None:
        queue = self._work.queue
        return queue[self._place] if self._place < len(queue) else None

    def commands(self) -> list[Command]:
        role = Command("Next role", lambda: self._set_role(self._role.currentIndex() + 1), ("R",))
        return [
            *self.pad.commands(),
            self._previous,
            self._next,
            role,
            *self.examples.commands(),
            *view_commands(lambda: self.pane.view),
        ]

    def aim_at(self, subject: object) -> None:
        self._wanted = subject.id if isinstance(subject, Image) else None

    def show_again(self, work: Work) -> None:
        """A queue's image comes back by itself, and a blind repeat must not be shown as it is."""
        self._wanted = work.scored if work.scored in self._rescored else None

    def refresh(self) -> None:
        self._work = ScoringWork([])
        self.show_nothing("Loading…")  # hides the pad, so that no key lands on the wrong image
        super().refresh()

    def load(self, snapshot: Snapshot, person: Person) -> tuple[ScoringWork, Examples]:
        catalog = self.session.catalog
        queue = scoring_queue(catalog, snapshot, person, tuple(self._lately[person.id]))
        work = ScoringWork(
            queue.images, queue.repeats, len(queue.images), repeat_share(snapshot) > 0
        )
        if wanted := snapshot.images.get(self._wanted or 0):
            others = [image for image in queue.images if image.id != wanted.id]
            work.queue, work.left = [wanted, *others], len(others) + self._waits(wanted)
            work.repeats, work.opened = queue.repeats - {wanted.id}, wanted.id
        return work, load_examples(catalog, snapshot)

    def present(self, data: tuple[ScoringWork, Examples]) -> None:
        self._work, self._place, self._wanted = data[0], 0, None
        self._day = None  # loading has claimed the first
        self.examples.present(data[1])
        self._show()

    def flush(self) -> None:
        image, scores = self.image, self.pad.scores
        if image is None or scores.items() <= image.scores.items():
            return
        changed = {zone: score for zone, score in scores.items() if image.scores.get(zone) != score}
        self._work.queue[self._place] = now = replace(image, scores={**image.scores, **changed})
        self._work.left += self._waits(now) - self._waits(image)
        self._lately[self.session.person.id].append(image.id)
        if not self._waits(image) and image.id not in self._work.repeats:
            self._rescored.add(image.id)
        store = (
            score_again
            if image.id in self._work.repeats
            else partial(score_image, seen=image.scores)
        )
        saved = "Saved" if self._unnamed(image) else f"Saved image {image.id}"
        verdict = verdict_text(scores, self.session.protocol.rules)
        self.session.write(
            lambda catalog, person: store(catalog, person, image.id, changed),
            lambda _: self.session.said.emit(f"{saved}. {verdict}."),
        )
        if image.id == self._work.opened:  # it may have been an example of its old score
            self.examples.reload()

    def _waits(self, image: Image) -> bool:
        return any(zone not in image.scores for zone in self.session.protocol.zones)

    def _unnamed(self, image: Image) -> bool:
        """A repeat's name, number or date would stand out from its neighbours'."""
        return self._work.blind and image.id != self._work.opened

    def _offer_example(self) -> Image | str:
        self.flush()
        if (image := self.image) is None or self._unnamed(image):
            why = "While some images are scored twice, no example is taken from this queue. "
            return f"{why * bool(image)}Find the image under Browse, and open it for scoring."
        return image

    def _move(self, step: int) -> None:
        if not self.loading:
            self.flush()
            self._place = min(max(self._place + step, 0), len(self._work.queue))
            self._show()

    def _show(self) -> None:
        if (image := self.image) is None:
            self.show_nothing(self._why_nothing(self._work.left))
            return
        self.show_nothing(None)
        self._show_picture(image)
        self.pane.view.fit()
        self.pad.start(image.scores)
        if image.id not in self._work.repeats and image.id != self._work.opened:
            self._claim_day(image)
        self.session.pictures.prefetch(self._work.queue[self._place + 1 : self._place + 4])

    def _claim_day(self, image: Image) -> None:
        """On coming to a new day that another scorer has taken, go on to a free one."""

        def answered(won: bool) -> None:
            if not won and self.image is image and not self.pad.scores:
                self.refresh()

        day, self._day = self._day, (image.date, int(time.monotonic() // _RENEW_SECONDS))
        if day and day != self._day:
            catalog, person = self.session.catalog, self.session.person
            self.session.read(lambda: take_day(catalog, person, image), answered)

    def _show_picture(self, image: Image) -> None:
        left = f"{self._work.left:,} left to score"
        if self._unnamed(image):
            self.pane.show_images(left, [image])
            self.pane.caption.setText("Names and dates are hidden, to keep\nsecond scores blind.")
        else:
            name = image.photograph.file_name if image.photograph else f"Image {image.id}"
            self.pane.show_images(f"{name}    ({left})", [image])
        self._role.setCurrentIndex(_ROLES.index(image.role))

    def _why_nothing(self, left: int) -> str:
        if not self.session.protocol.zones:
            return "This catalogue's protocol has no zones, so there is nothing to score."
        if left:
            return (
                f"That was the last, but you passed over {counted(left, 'image')}. Left goes back."
            )
        return "No image is waiting for scores.\nTo change a score, find the image under Browse."

    def _set_role(self, index: int) -> None:
        if image := self.image:
            role = _ROLES[index % len(_ROLES)]
            self._work.queue[self._place] = changed = replace(image, role=role)
            self._show_picture(changed)
            if image.id not in self._work.repeats:  # a role would move the estimate
                self.session.write(
                    lambda catalog, by: give_role(catalog, by, image.id, role, seen=[image.role])
                )
