"""One image on the Measure screen: being measured, being changed, or with its round on show."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.catalog.card.progress import stored_frame
from workbench.catalog.lengths.measurements import Measurement
from workbench.catalog.lengths.measuring import Answer, why_fixed
from workbench.catalog.lengths.sitting import Sitting
from workbench.catalog.lengths.tracing import Tracing
from workbench.catalog.lengths.turns import Turn
from workbench.gui.commands import Command
from workbench.gui.screens.card.frame_feed import FrameFeed
from workbench.gui.screens.measuring import wording
from workbench.gui.screens.measuring.canvas import Canvas
from workbench.gui.screens.measuring.grading import Grading
from workbench.gui.screens.measuring.loupe import Loupe
from workbench.gui.screens.measuring.outcome import Outcome
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label, row

_WAYS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, -1), "Down": (0, 1)}
_NUDGES = (("", "", 0.25), (" further", "Shift+", 2.0))  # pixels of the original


class Desk(QWidget):
    """`task` is a turn to measure, a measurement whose points are being moved, or nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.sitting: Sitting | None = None
        self.task: Turn | Measurement | None = None
        self.canvas, self.grading, self.outcome = Canvas(), Grading(), Outcome()
        self.loupe = Loupe(self.canvas)
        self._feed = FrameFeed(self.canvas, session, original=True)
        self._step = label(kind="strong")
        self._step.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._tools = {
            tool: Command(tool.value, partial(self.canvas.use, tool), (key,), tip=tip)
            for tool, (key, tip) in wording.TOOLS.items()
        }
        self._buttons = {tool: command.button() for tool, command in self._tools.items()}
        for button in self._buttons.values():
            button.setCheckable(True)
        self._tool_row = holder(row(*self._buttons.values(), None))
        self.canvas.changed.connect(self._prompt)
        self.canvas.supplied.connect(self.close_in)
        self.canvas.refused.connect(session.said)
        self.outcome.picked.connect(self._show_repeat)
        side = holder(column(self.loupe, self.grading, self.outcome, grow=self.loupe), 350)
        middle = column(self._step, self.canvas, self._tool_row, grow=self.canvas)
        self.setLayout(row(middle, side, grow=middle))

    @property
    def answer(self) -> Answer:
        points = {part: tuple(own) for part, own in self.canvas.tracing.points.items()}
        return Answer(points, self.grading.grl, self.grading.flatness)

    @property
    def unsaved(self) -> bool:
        task, points = self.task, self.canvas.tracing.points
        return points != task.points if isinstance(task, Measurement) else bool(task and points)

    def commands(self) -> list[Command]:
        canvas = self.canvas
        return [
            *self._tools.values(),
            *(
                Command(f"Grade {n}", partial(self.grading.give, n), (str(n),))
                for n in range(1, 10)
            ),
            Command("Next flatness", self.grading.next_flatness, ("A",)),
            Command("Choose the next point", canvas.choose_next, ("N",)),
            Command("Delete the chosen point", canvas.remove_chosen, ("Backspace", "Del")),
            *(
                Command(
                    f"Nudge {key.lower()}{how}",
                    partial(canvas.nudge, dx * step, dy * step),
                    (held + key,),
                    repeats=True,
                )
                for how, held, step in _NUDGES
                for key, (dx, dy) in _WAYS.items()
            ),
            Command("Next repeat", partial(self.outcome.step, 1), ("PgDown",)),
            Command("Previous repeat", partial(self.outcome.step, -1), ("PgUp",)),
            Command("Zoom in", partial(canvas.zoom, 1.5), ("+", "="), repeats=True),
            Command("Zoom out", partial(canvas.zoom, 1 / 1.5), ("-",), repeats=True),
            Command("Fit the frame", canvas.fit, ("F",)),
            Command("Fit the whale", self.close_in, ("H",)),
            Command("Loupe's power", self.loupe.next_power, ("Z",)),
        ]

    def put(self, sitting: Sitting, task: Turn | Measurement | None) -> None:
        """Points in hand stay if the work is the same, as after a visit to the Scale screen."""
        was, image = self.sitting, sitting.image
        same_image = was and (was.image.id, was.person.id) == (image.id, sitting.person.id)
        same_work = same_image and task is not None and task == self.task
        self.sitting, self.task = sitting, task
        if not (same_image and self.canvas.picture):
            if frame := stored_frame(self._session.catalog, image):
                self._feed.show(frame)
            self.close_in()
        crop, self.canvas.this_whale = image.crop, None
        if crop and sitting.shares_frame:
            (a, b), (c, d) = crop
            self.canvas.this_whale = (a + c) / 2, (b + d) / 2
        self.grading.setVisible(task is not None)
        self._tool_row.setEnabled(task is not None)
        self.outcome.setVisible(task is None and sitting.repeats is not None)
        if not same_work:
            self._begin(sitting)

    def movable(self) -> Measurement | str:
        """The repeat on show, or why its points cannot be moved."""
        sitting = self.sitting
        if sitting is None or sitting.repeats is None or self.task:
            return "Points can be moved once a round is complete and on show."
        own = sitting.repeats.latest[self.outcome.place]
        return why_fixed(sitting.person, sitting.repeats, own) or own

    def close_in(self) -> None:
        if self.sitting and self.canvas.picture and (crop := self.sitting.image.crop):
            self.canvas.close_in(crop.corners())
        else:
            self.canvas.fit()

    def _begin(self, sitting: Sitting) -> None:
        task, fractions = self.task, sitting.method.fractions
        if isinstance(task, Turn):
            self.grading.start(task.lab)
            self.canvas.show_tracing(Tracing(fractions), editable=True)
        elif task and task.grade:
            self.grading.start(task.grade.lab, task.grade.grl, task.flatness)
            self.canvas.show_tracing(Tracing(fractions, task.points), editable=True)
        elif sitting.repeats:
            self.outcome.present(sitting)
            self._show_repeat()
        else:
            self.canvas.show_tracing(Tracing(), editable=False)

    def _show_repeat(self) -> None:
        if self.task is None and self.sitting and (repeats := self.sitting.repeats):
            tracings = [Tracing((), own.points) for own in repeats.latest]
            self.canvas.show_tracing(tracings.pop(self.outcome.place), False, tracings)

    def _prompt(self) -> None:
        for tool, button in self._buttons.items():
            button.setChecked(self.task is not None and tool is self.canvas.tool)
        if self.task:
            self._step.setText(wording.prompt(self.canvas.tool, self.canvas.tracing))
        elif self.sitting and self.sitting.repeats:
            self._step.setText("The round is complete. Choose a repeat to see its points.")
        else:
            self._step.setText(wording.WAITING)
