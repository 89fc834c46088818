"""Search one whale against its candidates, cell by cell."""

import time
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QTabBar

from estimators.errors import counted
from workbench.catalog.matching import Search, decide, next_search
from workbench.catalog.records import Person, Phase
from workbench.catalog.scoring import images_to_score
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan, Subject
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.ranker import Sides
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.evidence import EvidenceDisplay
from workbench.gui.widgets.layout import (
    column,
    current_row,
    fill,
    holder,
    label,
    row,
    table,
    unfocused,
)

REACTION_SECONDS = 0.8


@dataclass(frozen=True)
class _Work:
    snapshot: Snapshot
    cells: dict[Cell, Completeness]
    cell: Cell | None
    search: Search | None
    unscored: int
    sides: Sides


class MatchingScreen(Screen[_Work]):
    title = "Match"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._work: _Work | None = None
        self._phase: Phase | None = None
        self._cell: Cell | None = None
        self._listed: list[Cell] = []
        self._skipped: set[int] = set()
        self.position = 0
        self._swapped_at = -REACTION_SECONDS
        self.phases = unfocused(QTabBar(expanding=False))
        for phase in Phase:
            self.phases.addTab(phase.label)
        self.phases.tabBarClicked.connect(lambda index: self._choose(list(Phase)[index], None))
        self._cells = table("Surveys", "Survey", "Pairs left", "Done")
        self._cells.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._cells.clicked.connect(lambda: self._step_cell(0))
        self.comparison = Comparison(session)
        self._evidence = EvidenceDisplay(session, self.comparison, self._pair)
        self._indexing = label(kind="quiet", wrap=True)
        session.ranker.said.connect(self._indexing.setText)
        session.ranker.ready.connect(self._offer_ranked_order)
        self.remaining = label(wrap=True)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumHeight(8)
        self._decisions = [
            Command("Skip this search", self._skip, ("S",)),
            Command("Same whale", lambda: self._decide(True), ("Y",)),
            Command("No match", lambda: self._decide(False), ("N", "Space")),
        ]
        self._buttons = holder(row(*(command.button() for command in self._decisions)))
        self._hint = label(kind="quiet", wrap=True)
        main = column(
            self.comparison,
            self._bar,
            row(self.remaining, self._buttons, grow=self.remaining),
            grow=self.comparison,
        )
        body = row(holder(column(self._cells, self._indexing, self._hint), 290), main, grow=main)
        self.set_content(column(self.phases, body, grow=body))

    @property
    def search(self) -> Search | None:
        return self._work.search if self._work and not self.loading else None

    def commands(self) -> list[Command]:
        return [
            *self._decisions[::-1],
            *(
                Command(p.label, partial(self._choose, p, None), (str(n),))
                for n, p in enumerate(Phase, 1)
            ),
            Command("Previous survey", lambda: self._step_cell(-1), ("PgUp",)),
            Command("Next survey", lambda: self._step_cell(1), ("PgDown",)),
            *self._evidence.commands(),
            *self.comparison.commands(),
        ]

    def load(self, snapshot: Snapshot, person: Person) -> _Work:
        plan = SearchPlan(snapshot)
        cells = {cell: plan.completeness(cell) for cell in plan.cells()}
        cell = self._cell if self._cell in cells else self._where_to_go_on(plan, cells, person)
        sides: Sides = ((), ())
        search = None
        if cell:
            one, other = (
                plan.subjects(cell.phase, s).values() for s in (cell.survey, cell.against)
            )
            sides = [*one], [*other]
            ranking = self.session.ranker.ranking(sides)
            search = next_search(
                plan, cell, person, self._skipped, ranking.order if ranking else None
            )
        return _Work(snapshot, cells, cell, search, len(images_to_score(snapshot)), sides)

    def _where_to_go_on(
        self, plan: SearchPlan, cells: dict[Cell, Completeness], person: Person
    ) -> Cell | None:
        """The cell of this person's latest search if it has work left, else the first that has."""
        own = [cell for cell in cells if self._phase in (None, cell.phase)]
        waiting = [cell for cell in own if cells[cell].pairs_left]
        latest = plan.latest_cell(person)
        return latest if latest in waiting else next(iter(waiting or own), None)

    def present(self, data: _Work) -> None:
        self._work, self._cell = data, data.cell
        if not data.cells:
            self.show_nothing("There is nothing to match yet. Import pictures first.")
            return
        self._phase = data.cell.phase if data.cell else self._phase
        for index, phase in enumerate(Phase):
            left = sum(own.searches_left for c, own in data.cells.items() if c.phase is phase)
            self.phases.setTabText(index, f"{index + 1}  {phase.label} ({left:,} left)")
            if phase is self._phase:
                self.phases.setCurrentIndex(index)
        self._listed = [cell for cell in data.cells if cell.phase is self._phase]
        fill(self._cells, [self._describe(data, cell) for cell in self._listed])
        if data.cell and (item := self._cells.topLevelItem(self._listed.index(data.cell))):
            self._cells.setCurrentItem(item)
        self._hint.setText(
            f"{counted(data.unscored, 'image is', 'images are')} not listed until scored. "
            * bool(data.unscored)
            + "Each answer is saved at once, so stop whenever you like. Undo goes back one. "
            "E rings the marks in common, and O overlays the two."
        )
        self.position = data.search.viewed if data.search else 0
        self.comparison.fit()
        self._show()
        if data.search:
            self.session.ranker.prepare(data.sides)
            self._offer_ranked_order()

    def _offer_ranked_order(self) -> None:
        """Put a search that has not been begun into ranked order, once that is known."""
        search, work = self.search, self._work
        fresh = search and not search.ranked and self.position == 0 and self.isVisible()
        if fresh and work and self.session.ranker.ranking(work.sides):
            self._swapped_at = time.monotonic()
            self.refresh()

    def _pair(self) -> tuple[Subject, Subject] | None:
        return (search.query, search.candidate(self.position)) if (search := self.search) else None

    @staticmethod
    def _describe(work: _Work, cell: Cell) -> list[str]:
        own = work.cells[cell]
        done = f"{int(own.done * 100)}%" if own.pairs else "–"
        return [cell.surveys(work.snapshot), f"{own.pairs_left:,}", done]

    def _show(self) -> None:
        work, search = self._work, self.search
        self._buttons.setEnabled(search is not None)
        if work is None or search is None:
            for pane in (self.comparison.left, self.comparison.right):
                pane.show_images("", [])
            self._bar.reset()
            others = work and work.cell and work.cells[work.cell].pairs_left
            start = "What is left here needs another person." if others else "Nothing is left here."
            self.remaining.setText(f"{start} Choose another survey or phase.")
            return
        candidate = search.candidate(self.position)
        name = work.snapshot.label
        self.comparison.left.show_images(f"Looking for {name(search.query[0].whale)}", search.query)
        self.comparison.right.show_images(f"Candidate {name(candidate[0].whale)}", candidate)
        self._evidence.update()
        own = work.cells[search.cell]
        self._bar.setMaximum(len(search.listed))
        self._bar.setValue(self.position)
        self.remaining.setText(
            f"Candidate {self.position + 1:,} of {len(search.listed):,}"
            f"{', likeliest first' * search.ranked}. Left here: "
            f"{counted(own.searches_left, 'search', 'searches')}, "
            f"{counted(own.pairs_left - self.position + search.viewed, 'pair')}."
        )
        ahead = range(self.position + 1, min(self.position + 4, len(search.listed)))
        self.session.pictures.prefetch(search.candidate(place)[0] for place in ahead)

    def _decide(self, same: bool) -> None:
        if (search := self.search) is None or not self.comparison.showing:
            return
        if time.monotonic() - self._swapped_at < REACTION_SECONDS:
            return  # the key was meant for the candidate that ranking has just replaced
        position = self.position
        text = "Proposed as a match; reviewers will judge it." if same else ""
        self.session.write(
            lambda catalog, person: decide(catalog, person, search, position, same),
            lambda _: self.session.said.emit(text),
        )
        self.position += 1
        if self.position < len(search.listed):
            self._show()
        else:
            self._cell = None
            self.refresh()

    def _skip(self) -> None:
        if search := self.search:
            query = search.query[0].id
            self._skipped = {query} if query in self._skipped else self._skipped | {query}
            self.refresh()

    def _step_cell(self, step: int) -> None:
        if self._listed:
            cell = self._listed[(current_row(self._cells) + step) % len(self._listed)]
            self._choose(cell.phase, cell)

    def _choose(self, phase: Phase, cell: Cell | None) -> None:
        self._phase, self._cell = phase, cell
        self.refresh()
