"""What the catalogue holds, and what to do next."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QLabel

from estimators.errors import counted
from workbench.catalog.records import Person
from workbench.catalog.review import matches_to_review
from workbench.catalog.scoring import images_to_score
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.status import Status, status
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.layout import card, column, label, row

_STEPS = ("Import", "Score", "Match", "Review", "Curate", "Composites", "Report")


class HomeScreen(Screen[tuple[Status, dict[str, str]]]):
    title = "Home"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._about = label(kind="quiet", wrap=True)
        self._totals = {name: label(kind="title") for name in ("images", "whales", "marked whales")}
        self.waiting: dict[str, QLabel] = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(12)
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(1, 1)
        zoned = bool(session.protocol.zones)
        for line, step in enumerate(s for s in _STEPS if zoned or s not in ("Score", "Composites")):
            self.waiting[step] = label(wrap=True)
            grid.addWidget(Command(step, partial(self.wants.emit, step, None)).button(), line, 0)
            grid.addWidget(self.waiting[step], line, 1)
        export = Command("Estimate and export", partial(self.wants.emit, "Report", "export"))
        self.export_button = export.button(primary=True)
        totals = [
            card(column(number, label(name, "quiet"))) for name, number in self._totals.items()
        ]
        heading = row(label(session.catalog.folder.name, "title"), None, self.export_button)
        steps = label("The work, in order", "strong")
        self.set_content(column(heading, self._about, row(*totals), steps, card(grid), None))

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Status, dict[str, str]]:
        now = status(snapshot)
        to_score, mine = len(images_to_score(snapshot)), len(matches_to_review(snapshot, person))
        waiting = {
            "Import": (
                f"{counted(now.photographs, 'picture')} and {now.effort_hours:,g} hours of effort."
                if now.images
                else "Start here: bring in pictures, sighting tables and effort tables."
            ),
            "Score": to_score and f"{counted(to_score, 'image')} to score.",
            "Match": now.searches_left
            and f"{counted(now.searches_left, 'search', 'searches')} left, with "
            f"{counted(now.pairs_left, 'pair')} to compare.",
            "Review": now.pending_reviews
            and f"{counted(now.pending_reviews, 'match', 'matches')} under review; "
            f"{mine:,} for {person.name}.",
            "Curate": now.disputes and f"{counted(now.disputes, 'dispute')} for the curator.",
            "Composites": now.proposed_composites
            and f"{counted(now.proposed_composites, 'composite')} to set.",
            "Report": "Abundance and survival, at any stage. The report says what is unfinished.",
        }
        return now, {step: text or "Nothing is waiting." for step, text in waiting.items()}

    def present(self, data: tuple[Status, dict[str, str]]) -> None:
        now, waiting = data
        counts = (now.images, now.whales, now.marked_whales)
        for number, count in zip(self._totals.values(), counts, strict=True):
            number.setText(f"{count:,}")
        self._about.setText(
            "Simulated whales, for practice. " * now.simulated
            + f"Protocol: {now.protocol}. Surveys: {', '.join(now.surveys) or 'none yet'}."
        )
        for step, text in self.waiting.items():
            text.setText(waiting[step])
        self.export_button.setEnabled(now.images > 0)
