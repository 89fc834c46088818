"""Set each whale's composite scores, starting from the proposed ones."""

from collections import defaultdict
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QCheckBox

from estimators.errors import counted
from estimators.scores import Scores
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


@dataclass
class _Work:
    snapshot: Snapshot
    queue: list[Composite]
    left: int
    judged: dict[int, dict[frozenset[int], Scores]]  # by whale, with those set since loading


class CompositeScreen(Screen[_Work]):
    title = "Composites"
    follows_changes = False
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.queue: list[Composite] = []
        self._work: _Work | None = None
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

    def load(self, snapshot: Snapshot, person: Person) -> _Work:
        found = Composites(snapshot).all()
        proposed = [own for own in found if own.source is Source.PROPOSED]
        work = _Work(
            snapshot, found if self._with_set else proposed, len(proposed), defaultdict(dict)
        )
        for key, scores in snapshot.composites.items():
            work.judged[snapshot.images[min(key)].whale][key] = scores
        return work

    def present(self, data: _Work) -> None:
        self._work, self.queue, self._place = data, data.queue, 0
        self._show()

    def _revise(self, work: _Work) -> Composite:
        """The one on show, anew: a composite across years is proposed from those within years."""
        old = self.queue[self._place]
        own = replace(work.snapshot, composites=work.judged[old.whale])
        self.queue[self._place] = new = Composites(own).of(old.images)
        work.left += (new.source is Source.PROPOSED) - (old.source is Source.PROPOSED)
        return new

    def _show(self) -> None:
        if not self.queue or self._work is None:
            self.show_nothing(
                "No composite is waiting. A whale needs one when it has several scored images."
                + "\nPress V to look at those already set." * (not self._with_set)
            )
            return
        composite, snapshot, left = self._revise(self._work), self._work.snapshot, self._work.left
        survey = snapshot.roster.survey_names.get(composite.survey or 0)
        self.heading.setText(
            f"{snapshot.label(composite.whale)} "
            f"{f'in {survey}' if survey else 'across years'}"
            f", {counted(len(composite.images), 'image')}: {composite.source.value}. {left:,} left."
        )
        self.comparison.left.show_images("", composite.images)
        self.comparison.right.show_images("", composite.images, first=1)
        self.comparison.fit()
        self.pad.start(composite.scores)
        coming = self.queue[self._place + 1 : self._place + 3]
        self.session.pictures.prefetch(image for own in coming for image in own.images[:2])

    def _store(self) -> None:
        if self.loading or not self.queue or self._work is None:
            return
        composite, scores = self.queue[self._place], self.pad.scores
        if not self.pad.complete:
            self.session.refused.emit("A composite needs both scores in every zone.")
            return
        seen = dict(self._work.judged[composite.whale])
        self.session.write(
            lambda catalog, person: set_composites(catalog, person, {composite.key: scores}, seen),
            lambda _: self.session.said.emit("The composite is saved."),
        )
        self._work.judged[composite.whale][composite.key] = scores
        self._revise(self._work)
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
