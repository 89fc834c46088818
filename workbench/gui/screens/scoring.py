"""Score one image after another."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox

from estimators.errors import counted
from workbench.catalog.records import Image, Person, Role
from workbench.catalog.scoring import images_to_score, score_image, set_role
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label, named, row, unfocused
from workbench.gui.widgets.pane import Pane, view_commands
from workbench.gui.widgets.score_pad import ScorePad, verdict_text

_ROLES = (None, *Role)


class ScoringScreen(Screen[list[Image]]):
    title = "Score"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._queue: list[Image] = []
        self._place = 0
        self._wanted: int | None = None
        self.pane, self.pad = Pane(session.pictures), ScorePad(session.protocol)
        self.pad.finished.connect(lambda: self._move(1))
        self.pad.backed_out.connect(lambda: self._move(-1))
        self._role = unfocused(named(QComboBox(), "Role"))
        self._role.addItems([role.label if role else "none" for role in _ROLES])
        self._role.activated.connect(self._set_role)
        self._previous = Command("Previous", lambda: self._move(-1), ("Left", "PgUp"))
        self._next = Command("Next", lambda: self._move(1), ("Right", "PgDown", *ENTER))
        footer = row(
            label("Role (R)"), self._role, None, self._previous.button(), self._next.button()
        )
        side = holder(column(self.pad, footer, grow=self.pad), 460)
        self.set_content(row(self.pane, side, grow=self.pane))

    @property
    def image(self) -> Image | None:
        return self._queue[self._place] if self._place < len(self._queue) else None

    def commands(self) -> list[Command]:
        role = Command("Next role", lambda: self._set_role(self._role.currentIndex() + 1), ("R",))
        return [
            *self.pad.commands(),
            self._previous,
            self._next,
            role,
            *view_commands(lambda: self.pane.view),
        ]

    def aim_at(self, subject: object) -> None:
        self._wanted = subject.id if isinstance(subject, Image) else None

    def refresh(self) -> None:
        self._queue = []
        self.show_nothing("Loading…")  # hides the pad, so that no key lands on the wrong image
        super().refresh()

    def load(self, snapshot: Snapshot, person: Person) -> list[Image]:
        wanted = snapshot.images.get(self._wanted or 0)
        return [*filter(None, [wanted]), *(i for i in images_to_score(snapshot) if i is not wanted)]

    def present(self, data: list[Image]) -> None:
        self._queue, self._place, self._wanted = data, 0, None
        self._show()

    def flush(self) -> None:
        image, scores = self.image, self.pad.scores
        if image is None or scores.items() <= image.scores.items():
            return
        changed = {zone: score for zone, score in scores.items() if image.scores.get(zone) != score}
        self._queue[self._place] = replace(image, scores={**image.scores, **changed})
        verdict = verdict_text(scores, self.session.protocol.rules)
        self.session.write(
            lambda catalog, person: score_image(catalog, person, image.id, changed),
            lambda _: self.session.said.emit(f"Saved image {image.id}. {verdict}."),
        )

    def _move(self, step: int) -> None:
        if not self.loading:
            self.flush()
            self._place = min(max(self._place + step, 0), len(self._queue))
            self._show()

    def _show(self) -> None:
        zones = self.session.protocol.zones
        left = sum(len(image.scores) < len(zones) for image in self._queue)
        if (image := self.image) is None:
            self.show_nothing(self._why_nothing(left))
            return
        self.show_nothing(None)
        name = image.photograph.file_name if image.photograph else f"Image {image.id}"
        self.pane.show_images(f"{name}    ({left:,} left to score)", [image])
        self.pane.view.fit()
        self.pad.start(image.scores)
        self._role.setCurrentIndex(_ROLES.index(image.role))
        self.session.pictures.prefetch(self._queue[self._place + 1 : self._place + 4])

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
            self._role.setCurrentIndex(_ROLES.index(role))
            self._queue[self._place] = changed = replace(image, role=role)
            self.pane.show_images(self.pane.heading.text(), [changed])
            self.session.write(lambda catalog, person: set_role(catalog, person, image.id, role))
