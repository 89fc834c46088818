"""What the catalogue holds, and what to do next."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QLabel

from workbench.catalog.agenda import Agenda, agenda
from workbench.catalog.pace import Pace, Work, duration_text, paces
from workbench.catalog.records import Person
from workbench.catalog.repeats import repeats_for
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.home.matrix import MatrixView
from workbench.gui.session import Session
from workbench.gui.widgets.layout import card, column, fill, holder, label, row, table, unfocused
from workbench.progress import Progress

_STEPS = {
    "Import": "Bring in cropped pictures and tables. Uncropped frames go through Camera card.",
    "Score": "Give each zone of each image a quality and an identifiability.",
    "Match": "Compare whales within the day, over the look-ahead and between years.",
    "Review": "Say how sure you are of each proposed match, blind to the other reviewers.",
    "Curate": "Settle disputes, and edit surveys, people and the protocol.",
    "Composites": "Judge each whale's scores from all its images.",
    "Report": "Choose the surveys and models, and read the estimates.",
}
_UNITS = {Work.SCORING: "an image", Work.MATCHING: "a pair", Work.REVIEWING: "a match"}
_Figures = tuple[Snapshot, dict[Cell, Completeness], Agenda, dict[int, Pace]]


class HomeScreen(Screen[tuple[Snapshot, int, list[str]]]):
    title = "Home"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._about = label(kind="quiet", wrap=True)
        self._totals = {name: label("…", "title") for name in ("images", "whales", "marked whales")}
        self._next_step = "Import"
        self._advice = label("Counting…", wrap=True)
        self._go_on = Command("Go on", lambda: self.wants.emit(self._next_step, None), ENTER)
        self._go_button = self._go_on.button(primary=True)
        self._go_button.setEnabled(False)
        self.waiting: dict[str, QLabel] = {}
        self.matrix = MatrixView()
        self.matrix.chosen.connect(partial(self.wants.emit, "Match"))
        self.team = unfocused(table("Each person's pace", "Person", "Work", "Pace", "Left, alone"))
        self.team.setMaximumHeight(130)
        self._no_pace = label("A person's pace shows after their first ten answers.", "quiet")
        export = Command("Estimate and export", partial(self.wants.emit, "Report", "export"))
        self.export_button = unfocused(export.button())
        totals = [card(column(n, label(name, "quiet"))) for name, n in self._totals.items()]
        heading = row(label(session.catalog.folder.name, "title"), None, self.export_button)
        advice = card(row(self._advice, self._go_button, grow=self._advice))
        steps = (label("The work, in order", "strong"), card(self._steps()), None)
        left = holder(column(row(*totals), label("Next for you", "strong"), advice, *steps), 510)
        right = column(
            label("How much has been matched", "strong"),
            self.matrix,
            label("Time left", "strong"),
            self._no_pace,
            self.team,
            grow=self.matrix,
        )
        body = row(left, right, grow=right)
        body.setSpacing(16)
        self.set_content(column(heading, self._about, body, grow=body))

    def commands(self) -> list[Command]:
        return [self._go_on]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, int, list[str]]:
        return snapshot, len(snapshot.roster.whales), [s.name for s in snapshot.roster.surveys]

    def present(self, data: tuple[Snapshot, int, list[str]]) -> None:
        snapshot, whales, surveys = data
        self._totals["images"].setText(f"{len(snapshot.images):,}")
        self._totals["whales"].setText(f"{whales:,}")
        self._about.setText(
            "Simulated whales, for practice. " * snapshot.simulated
            + f"Protocol: {snapshot.protocol.name}. Surveys: {', '.join(surveys) or 'none yet'}."
        )
        self.export_button.setEnabled(bool(snapshot.images))
        self.count_more(partial(self._count, snapshot, self.session.person), self._show_figures)

    def _count(self, snapshot: Snapshot, person: Person, progress: Progress) -> _Figures:
        matrix = SearchPlan(snapshot, self.session.plan_memory).matrix(progress)
        speeds = paces(self.session.catalog)
        repeats = len(repeats_for(self.session.catalog, snapshot, person))
        todo = agenda(snapshot, matrix, person, speeds[person.id], repeats)
        return snapshot, matrix, todo, speeds

    def _show_figures(self, figures: _Figures) -> None:
        snapshot, matrix, todo, speeds = figures
        self._totals["marked whales"].setText(f"{todo.status.marked_whales:,}")
        for step, text in self.waiting.items():
            text.setText(todo.steps[step])
        self._next_step = todo.next_step
        self._advice.setText(todo.steps[todo.next_step])
        self._go_button.setText(f"{todo.next_step}  (Enter)")
        self._go_button.setEnabled(True)
        self.matrix.present(snapshot, matrix)
        rows = [
            [
                person.name,
                work.name.capitalize(),
                f"{seconds:.1f} s {_UNITS[work]}",
                duration_text(seconds * left) if (left := todo.left[person.id][work]) else "none",
            ]
            for person in snapshot.people.values()
            for work, seconds in speeds.get(person.id, {}).items()
            if not person.retired
        ]
        fill(self.team, rows)
        self.team.clearSelection()
        self.team.setVisible(bool(rows))
        self._no_pace.setVisible(not rows)

    def _steps(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(9)
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(1, 1)
        for line, (step, tip) in enumerate(_STEPS.items()):
            if self.session.protocol.zones or step not in ("Score", "Composites"):
                self.waiting[step] = label("…", wrap=True)
                go = Command(step, partial(self.wants.emit, step, None), tip=tip)
                grid.addWidget(unfocused(go.button()), line, 0)
                grid.addWidget(self.waiting[step], line, 1)
        return grid
