"""Set each whale's composite scores, starting from the proposed ones."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox

from estimators.errors import counted
from workbench.catalog.composites import Composite, Composites, Source
from workbench.catalog.records import Person
from workbench.catalog.scoring import set_composites
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, holder, label, row, unfocused
from workbench.gui.widgets.score_pad import ScorePad


class CompositeScreen(Screen[tuple[Snapshot, list[Composite]]]):
    title = "Composites"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.queue: list[Composite] = []
        self._snapshot: Snapshot | None = None
        self._with_set = False
        self._place = 0
        self.comparison, self.pad = Comparison(session), ScorePad(session.protocol)
        self.heading = label(kind="strong")
        self._all = unfocused(QCheckBox("Include those already set (V)"))
        self._all.clicked.connect(self._toggle)
        self._set = Command("Set", self._store, ENTER)
        self._previous = Command("Previous", lambda: self._move(-1), ("Left", "PgUp"))
        self._next = Command("Next", lambda: self._move(1), ("Right", "PgDown"))
        footer = row(self._previous.button(), self._next.button(), None, self._set.button(True))
        side = holder(column(self.pad, footer, grow=self.pad), 460)
        body = row(self.comparison, side, grow=self.comparison)
        self.set_content(column(row(self.heading, None, self._all), body, grow=body))

    def commands(self) -> list[Command]:
        everything = Command("Include those already set", self._toggle, ("V",))
        own = [self._set, self._previous, self._next, everything]
        return [*own, *self.pad.commands(), *self.comparison.commands()]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, list[Composite]]:
        found = Composites(snapshot).all()
        return snapshot, [own for own in found if self._with_set or own.source is Source.PROPOSED]

    def present(self, data: tuple[Snapshot, list[Composite]]) -> None:
        (self._snapshot, self.queue), self._place = data, 0
        self._show()

    def _show(self) -> None:
        if not self.queue or self._snapshot is None:
            self.show_nothing(
                "No composite is waiting. A whale needs one when it has several scored images."
                + "\nPress V to look at those already set." * (not self._with_set)
            )
            return
        composite = self.queue[self._place]
        survey = self._snapshot.roster.survey_names.get(composite.survey or 0)
        left = sum(own.source is Source.PROPOSED for own in self.queue)
        self.heading.setText(
            f"{self._snapshot.label(composite.whale)} "
            f"{f'in {survey}' if survey else 'across years'}"
            f", {counted(len(composite.images), 'image')}: {composite.source.value}. {left:,} left."
        )
        self.comparison.left.show_images("", composite.images)
        self.comparison.right.show_images("", composite.images, first=1)
        self.comparison.fit()
        self.pad.start(composite.scores)

    def _store(self) -> None:
        if self.loading or not self.queue:
            return
        composite, scores = self.queue[self._place], self.pad.scores
        if not self.pad.complete:
            self.session.refused.emit("A composite needs both scores in every zone.")
            return
        self.session.write(
            lambda catalog, person: set_composites(catalog, person, {composite.key: scores}),
            lambda _: self.session.said.emit("The composite is saved."),
        )
        self.queue[self._place] = replace(composite, scores=scores, source=Source.SET)
        # The whale's composite across years is proposed from those within years.
        self._snapshot = snapshot = self._snapshot and replace(
            self._snapshot, composites={**self._snapshot.composites, composite.key: scores}
        )
        for place, other in enumerate(self.queue):
            if snapshot and other.key > composite.key:
                self.queue[place] = Composites(snapshot).of(other.images)
        if not self._with_set:
            del self.queue[self._place]
        self._move(1 if self._with_set else 0)

    def _move(self, step: int) -> None:
        self._place = (self._place + step) % max(len(self.queue), 1)
        self._show()

    def _toggle(self) -> None:
        self._with_set = not self._with_set
        self._all.setChecked(self._with_set)
        self.refresh()
