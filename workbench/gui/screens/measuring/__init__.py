"""Measure one image after another."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QSizePolicy

from estimators.errors import counted
from workbench.catalog.lengths.measurements import Measurement, Repeats
from workbench.catalog.lengths.measuring import MEASURE, MOVE, Answer, measure_image, move_points
from workbench.catalog.lengths.sitting import Sitting, next_sitting, open_sitting
from workbench.catalog.lengths.turns import Queue, Turn, measuring_queue, turn_for
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.measuring import wording
from workbench.gui.screens.measuring.desk import Desk
from workbench.gui.screens.measuring.rules_form import ask_rules
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, label, restyle, row

_Loaded = tuple[Queue, Sitting | None, bool]  # and whether the image came from the queue


class MeasureScreen(Screen[_Loaded]):
    title = "Measure"
    follows_changes = False
    counts = True
    own_actions = (MEASURE, MOVE, "measuring rules")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.desk, self._queue = Desk(session), Queue([], 0)
        self._wanted: int | None = None
        self._stored: tuple[int, int, Turn] | None = None  # by whom, which image, and its turn
        self._skipped: dict[int, set[int]] = defaultdict(set)
        self._heading, self._scale = label(), label(wrap=True)
        self._heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._commands = [
            Command("Scale…", self._to_scale, ("K",), tip="This image's camera and altitude"),
            Command("Rules…", partial(ask_rules, self, session), tip="The lab, and the widths"),
            Command("Cannot be measured", self._cannot, ("X",), tip="No part has both ends seen"),
            Command("Move points", self._move, ("M",), tip="Change the chosen repeat"),
            Command("Measure afresh", self._afresh, ("R",), tip="Begin a new, blind round"),
            Command("Skip", self._skip, ("S",), tip="Store nothing, and leave it for later"),
            Command("Save, or go on", self._enter, ENTER, tip="Store this, and show the next"),
        ]
        scale, rules, *self._buttons = (c.button(c.keys == ENTER) for c in self._commands)
        rules.setFocusPolicy(scale.focusPolicy())
        top = row(self._scale, scale, rules, grow=self._scale)
        footer = row(self._heading, *self._buttons, grow=self._heading)
        self.set_content(column(top, self.desk, footer, grow=self.desk))

    def commands(self) -> list[Command]:
        return [*self._commands, *self.desk.commands()]

    def aim_at(self, subject: object) -> None:
        if isinstance(subject, Image) and subject.photograph is None:
            self.session.refused.emit(f"Image {subject.id} has no picture to measure.")
        elif isinstance(subject, Image):
            self._wanted = subject.id
        elif not self.desk.unsaved and self.desk.task is None:
            self.desk.sitting = None

    def refresh(self) -> None:
        self.show_nothing("Loading…")  # the points on show may be those of whoever was here before
        super().refresh()

    def load(self, snapshot: Snapshot, person: Person) -> _Loaded:
        catalog, held = self.session.catalog, self.desk.sitting
        queue = measuring_queue(catalog, snapshot, person, tuple(self._skipped[person.id]))
        if self._wanted:
            return queue, open_sitting(catalog, person, self._wanted), False
        if (last := self._stored) and last[0] == person.id and not self.desk.unsaved:
            undone = open_sitting(catalog, person, last[1])
            if undone and undone.turn == last[2]:
                return queue, undone, True
        if held and held.person.id == person.id:
            again = open_sitting(catalog, person, held.image.id)
            if again:
                return queue, again, isinstance(self.desk.task, Turn)
        return queue, next_sitting(catalog, person, queue.ids), True

    def present(self, data: _Loaded) -> None:
        (self._queue, sitting, to_measure), self._wanted = data, None
        held, task = self.desk.sitting, self.desk.task
        if sitting and held and (held.image.id, held.person) == (sitting.image.id, sitting.person):
            repeats = sitting.repeats
            moving = isinstance(task, Measurement) and repeats and task in repeats.latest
            begun = isinstance(task, Turn) and self.desk.unsaved and sitting.may_finish(task)
            if moving or begun:
                self._show(sitting, task)
                return
        self._open(sitting, to_measure)

    def _open(self, sitting: Sitting | None, to_measure: bool) -> None:
        """A complete round is shown, unless the image has come up to be measured again."""
        self.loading = False
        if sitting is None:
            self.desk.sitting = self.desk.task = None
            skipped = len(self._skipped[self.session.person.id])
            self.show_nothing(
                f"That was the last, but you skipped {counted(skipped, 'image')}. Enter goes back."
                if skipped
                else "No image is waiting for you to measure.\nTo see an image's measurements or "
                "move its points, find it under Browse and choose Measure this image."
            )
        else:
            self._show(sitting, sitting.turn if to_measure or not sitting.repeats else None)

    def _show(self, sitting: Sitting, task: Turn | Measurement | None) -> None:
        self.show_nothing(None)
        self.desk.put(sitting, task)
        image, measuring = sitting.image, isinstance(task, Turn)
        doing = wording.turn_text(sitting, task) if isinstance(task, Turn) else image.when
        self._heading.setText(f"Image {image.id}: {doing}    ({self._queue.left:,} left)")
        self._scale.setText(wording.scale_text(sitting))
        restyle(self._scale, "verdict" if sitting.scale.fault(image) else "")
        afresh = not task and bool(sitting.turn or sitting.person.curator)
        shown = (measuring, not task and bool(sitting.repeats), afresh, bool(task), True)
        for button, visible in zip(self._buttons, shown, strict=True):
            button.setVisible(visible)
        self._buttons[-1].setText("Save  (Enter)" if task else "Next image  (Enter)")

    def _fetch(self, work: Callable[[], Sitting | None], done: Callable[..., object]) -> None:
        """No key acts until it has come, and a reload overtakes it."""
        self.loading, request = True, self._request
        self.session.read(work, lambda sitting: request == self._request and done(sitting))

    def _onward(self) -> None:
        def came(sitting: Sitting | None) -> None:
            if sitting is None:
                self.desk.sitting = None
                self.refresh()
                return
            for passed in ids[: ids.index(sitting.image.id)]:
                self._queue.drop(passed)
            self._open(sitting, to_measure=True)

        ids, self.desk.task = list(self._queue.ids), None
        self._fetch(partial(next_sitting, self.session.catalog, self.session.person, ids), came)

    def _enter(self) -> None:
        if self.loading:
            return
        if self.desk.sitting is None:
            self._skipped[self.session.person.id].clear()
            self.refresh()
        elif self.desk.task is None:
            self._onward()
        elif not (answer := self.desk.answer).points:
            self.session.said.emit("Place the points first. X says that it cannot be measured.")
        elif lack := answer.lack(self.desk.task.lab or self.desk.sitting.method.lab):
            self.session.said.emit(lack)
        else:
            self._store(answer)

    def _cannot(self) -> None:
        if self.loading or not isinstance(self.desk.task, Turn) or not self.desk.canvas.picture:
            return
        self._unless_unsaved("Cannot be measured", partial(self._store, Answer({})))

    def _store(self, answer: Answer) -> None:
        """The points stay on screen until they are stored, so a refusal loses nothing."""
        sitting, task, request = self.desk.sitting, self.desk.task, self._request
        if sitting is None or task is None:
            return
        number, person = sitting.image.id, sitting.person

        def stored(after: Repeats) -> None:
            self._stored = (person.id, number, task) if isinstance(task, Turn) else None
            self.session.said.emit(f"Saved image {number}.")
            self.desk.task, self.desk.canvas.editable = None, False
            self._queue.drop(number)
            if turn_for(person, after, after.lab):
                self._queue.put_back(number)
            if request != self._request:
                return
            if after.blind:
                self._onward()
            else:
                reopen = partial(open_sitting, self.session.catalog, person, number)
                self._fetch(reopen, partial(self._open, to_measure=False))

        self.loading = True
        if isinstance(task, Turn):
            self.session.write(
                partial(measure_image, image=number, turn=task, answer=answer), stored
            )
        else:
            self.session.write(partial(move_points, seen=task, answer=answer), stored)

    def _skip(self) -> None:
        def leave(sitting: Sitting) -> None:
            if isinstance(self.desk.task, Measurement):
                self._show(sitting, None)
                return
            if self.desk.task:
                self._skipped[sitting.person.id].add(sitting.image.id)
                self._queue.drop(sitting.image.id)
            self._onward()

        if not self.loading and (sitting := self.desk.sitting):
            self._unless_unsaved("Skip", partial(leave, sitting))

    def _unless_unsaved(self, verb: str, then: Callable[[], object]) -> None:
        if self.desk.unsaved:
            dialogs.confirm(self, "The points that you have placed will not be kept.", verb, then)
        else:
            then()

    def _move(self) -> None:
        if isinstance(own := self.desk.movable(), str):
            self.session.refused.emit(own)
        elif not self.loading and self.desk.sitting:
            self._show(self.desk.sitting, own)

    def _afresh(self) -> None:
        if self.loading or self.desk.task or (sitting := self.desk.sitting) is None:
            return
        if sitting.turn or sitting.person.curator:
            new = Turn(sitting.rounds + 1, 1, sitting.method.lab, afresh=True)
            self._show(sitting, sitting.turn or new)
            self.session.said.emit("Once this is saved, the earlier rounds no longer count.")
        else:
            self.session.refused.emit("Only a curator can have this image measured afresh.")

    def _to_scale(self) -> None:
        self.wants.emit("Scale", self.desk.sitting.image if self.desk.sitting else None)
