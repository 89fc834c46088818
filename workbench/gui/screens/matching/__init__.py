"""Search one whale against its candidates, cell by cell."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QProgressBar, QStackedWidget

from estimators.errors import counted
from workbench.catalog import history
from workbench.catalog.matching import Search, decide, reject
from workbench.catalog.records import Person, Phase
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan, Subject
from workbench.catalog.snapshot import Snapshot
from workbench.gui import pictures
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.matching import sheet
from workbench.gui.screens.matching.cells import CellChooser
from workbench.gui.screens.matching.sifting import Sifting
from workbench.gui.screens.matching.work import Work, find_work, where_to_go_on
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.evidence import EvidenceDisplay
from workbench.gui.widgets.layout import column, holder, label, named, row
from workbench.gui.widgets.pane import Pane
from workbench.progress import Progress

REACTION_SECONDS = 0.8
_AHEAD = 6  # pictures
_PROPOSED = "Proposed as a match; reviewers will judge it."
_SETTLED = "Your answer is saved, but someone else had already proposed or settled this pair."
_HINT = (
    "Each answer is saved at once, so stop whenever you like. Undo goes back one. "
    "V shows ten candidates at a time. Images are listed once they are scored."
)


class MatchingScreen(Screen[Work]):
    title = "Match"
    follows_changes = False
    own_actions = ("match",)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._work: Work | None = None
        self._upcoming: Work | None = None
        self._phase: Phase | None = None
        self._cell: Cell | None = None
        self._skipped: set[int] = set()
        self.position = 0
        self._deaf_until = 0.0
        self._by_sheet = self._was_apart = False
        self._siftings: dict[tuple[Cell, int, int], Sifting] = defaultdict(Sifting)
        self._wanted: tuple[Phase, int, int] | None = None
        self._ringed: object = None  # the pair that the rings on show belong to
        self.cells = CellChooser(self)
        self.cells.chosen.connect(self._choose)
        self.comparison = Comparison(session)
        self.comparison.allow_ringing()
        self._evidence = EvidenceDisplay(session, self.comparison, self._pair)
        self.sheet, self._beside = sheet.ContactSheet(session.pictures), Pane(session.pictures)
        self.sheet.changed.connect(self._take_ticks)
        self._beside.setFixedWidth(270)
        self._views = QStackedWidget()
        self._views.addWidget(self.comparison)
        self._views.addWidget(holder(row(self._beside, self.sheet, grow=self.sheet)))
        self._indexing = label(kind="quiet", wrap=True)
        session.ranker.said.connect(self._indexing.setText)
        session.ranker.ready.connect(self._use_ranking)
        self.remaining = label(wrap=True)
        self._bar = named(QProgressBar(textVisible=False), "Progress of this search")
        self._bar.setMaximumHeight(8)
        self._own = self._own_commands()
        skip, switch, same, differs, go_on = (command.button() for command in self._own)
        self._buttons = holder(row(skip, switch, same, differs, go_on))
        self._of_pair, self._of_sheet = (same, differs), go_on
        footer = row(self.remaining, self._buttons, grow=self.remaining)
        main = column(self._views, self._bar, footer, grow=self._views)
        side = column(self.cells.list, self._indexing, label(_HINT, "quiet", wrap=True))
        self.side = holder(side, 270)
        body = row(self.side, main, grow=main)
        self.set_content(column(self.cells.tabs, body, grow=body))

    @property
    def search(self) -> Search | None:
        return self._work.search if self._work and not self.loading else None

    @property
    def on_sheet(self) -> bool:
        if not self._by_sheet or (search := self.search) is None:
            return False
        return search.listed[self.position] not in self._sifting(search).seen

    def _sifting(self, search: Search) -> Sifting:
        return self._siftings[search.cell, search.query[0].id, self.session.person.id]

    @property
    def idle(self) -> bool:
        return super().idle or (not self.loading and self.search is None)

    def _own_commands(self) -> list[Command]:
        return [
            Command("Skip", self._skip, ("S",), tip="Put this search off until last."),
            Command("Sheet", self._switch, ("V",), tip="Ten candidates at a time, or one."),
            Command("Same whale", partial(self._answer, True), ("Y",), tip="Send it for review."),
            Command("No match", partial(self._answer, False), ("N",), tip="Space does the same."),
            Command("Reject the rest", self._leave_sheet, ENTER, tip="Then compare those kept."),
        ]

    def commands(self) -> list[Command]:
        steps = {"Left": -1, "Right": 1, "Up": -sheet.COLUMNS, "Down": sheet.COLUMNS}
        return [
            *self._own,
            Command(
                "No match or, on a sheet, keep", lambda: self._answer(self.on_sheet), ("Space",)
            ),
            *(
                Command(f"{way} on the sheet", partial(self.sheet.move_cursor, step), (way,), True)
                for way, step in steps.items()
            ),
            Command("Next image of each on the sheet", self.sheet.next_images, ("Shift+D",)),
            *(
                Command(p.label, partial(self._choose, p, None), (str(n),))
                for n, p in enumerate(Phase, 1)
            ),
            Command("Previous survey", lambda: self.cells.step(-1), ("PgUp",)),
            Command("Next survey", lambda: self.cells.step(1), ("PgDown",)),
            *self._evidence.commands(),
            *self.comparison.commands(),
        ]

    def aim_at(self, subject: object) -> None:
        self.cells.known = {}
        if isinstance(subject, Cell):
            self._phase, self._cell = subject.phase, subject

    def show_again(self, work: history.Work) -> None:
        self._wanted = work.search

    def load(self, snapshot: Snapshot, person: Person) -> Work:
        plan = SearchPlan(snapshot, self.session.plan_memory)
        cell, first, images = self._cell, None, snapshot.images
        if (own := self._wanted) and own[1] in images and own[2] in images:
            cell, first = Cell(own[0], images[own[1]].survey, images[own[2]].survey), own[1]
        if cell := (cell in plan.cells() and cell) or where_to_go_on(plan, person, self._phase):
            return find_work(self.session, cell, person, self._skipped, first=first)
        return Work(snapshot)

    def present(self, data: Work) -> None:
        self._work, self._cell, self._upcoming, self._wanted = data, data.cell, None, None
        if data.cell is None:
            self.show_nothing("There is nothing to match yet. Import pictures first.")
            return
        self._phase = data.cell.phase
        self.position = data.search.viewed if data.search else 0
        if data.search:
            self._sifting(data.search).resume(data.search.listed[self.position :])
            self._pause(0.5)  # an answer too many for the last whale must not fall on this one
        self._take_counts({data.cell: data.left} if data.left else {})
        self.comparison.fit()
        self._show()
        self._rank(data)

    def _rank(self, work: Work) -> None:
        if work.search:
            self.session.ranker.prepare(work.sides)
        self._use_ranking()

    def _use_ranking(self) -> None:
        """Put a search that has not been begun into ranked order, and find the one to follow."""
        if (work := self._work) is None or self.loading or not self.isVisible():
            return
        search = work.search
        begun = self.position or self.comparison.rings or (search and self._sifting(search).kept)
        if search and not (search.ranked or begun) and self.session.ranker.ranking(work.sides):
            self._pause(1)
            self._wanted = search.cell.phase, search.query[0].id, search.listed[0]
            self.refresh()
            return
        self.count_more(partial(self._look_ahead, work, self.session.person), self._keep_upcoming)
        if len(self.cells.known) < len(SearchPlan(work.snapshot).cells()):
            self.count_more(SearchPlan(work.snapshot, self.session.plan_memory).matrix, self._add)

    def _look_ahead(self, work: Work, person: Person, _: Progress) -> tuple[Work, Work | None]:
        if not (work.cell and work.search):
            return work, None
        found = find_work(self.session, work.cell, person, self._skipped, [work.search.query[0].id])
        return work, found if found.search else None

    def _keep_upcoming(self, found: tuple[Work, Work | None]) -> None:
        if found[0] is self._work:
            self._upcoming = found[1]
            self._prefetch()

    def _add(self, counts: dict[Cell, Completeness]) -> None:
        """The figures of the cell in hand are newer than these."""
        self._take_counts(counts | self.cells.known)

    def _take_counts(self, counts: dict[Cell, Completeness]) -> None:
        if self._work and self._work.cell:
            self.cells.present(self._work.snapshot, self._work.cell, counts)

    def _pair(self) -> tuple[Subject, Subject] | None:
        search = None if self.on_sheet else self.search
        return (search.query, search.candidate(self.position)) if search else None

    def _show(self) -> None:
        work, search = self._work, self.search
        self._buttons.setEnabled(search is not None)
        self._was_apart |= self.on_sheet and self.comparison.other_window.isVisible()
        self._views.setCurrentIndex(self.on_sheet)
        if self._was_apart and not self.on_sheet:
            self._was_apart = False
            self.comparison.go_apart()
        self._of_sheet.setVisible(self.on_sheet)
        for button in self._of_pair:
            button.setVisible(not self.on_sheet)
        pair = search and (search.query[0].id, search.listed[self.position])
        if pair != self._ringed:
            self._ringed = pair
            self.comparison.clear_rings()
        if work is None or search is None:
            for pane in (self.comparison.left, self.comparison.right):
                pane.show_images("", [])
            self._bar.reset()
            others = work and work.left and work.left.pairs_left
            start = "What is left here is for other people." if others else "Nothing is left here."
            if work and work.unscored:
                start += f" {counted(work.unscored, 'image waits', 'images wait')} for scores."
            self.remaining.setText(f"{start} Choose another survey or phase.")
            return
        name = work.snapshot.label
        heading = f"Looking for {name(search.query[0].whale)}"
        if self.on_sheet:
            self._beside.show_images(heading, search.query)
            kept, tiles = self._sifting(search).kept, self._tiles(search)
            ticks = {place for place, number in enumerate(tiles) if number in kept}
            self.sheet.show_candidates(search.candidates(self.position, sheet.SIZE), ticks)
            self._pause(1)  # a second Enter must not reject ten that nobody has seen
        else:
            candidate = search.candidate(self.position)
            self.comparison.left.show_images(heading, search.query)
            self.comparison.right.show_images(f"Candidate {name(candidate[0].whale)}", candidate)
        self._evidence.update()
        self._bar.setMaximum(len(search.listed))
        self._bar.setValue(self.position)
        self._describe()
        self._prefetch()

    def _describe(self) -> None:
        if not (self._work and (search := self.search) and (own := self._work.left)):
            return
        shown = f"Candidate {self.position + 1:,}"
        rest = (
            f"Left here: {counted(own.searches_left, 'search', 'searches')}, "
            f"{counted(own.pairs_left - self.position + search.viewed, 'pair')}."
        )
        if self.on_sheet:
            last = self.position + len(self.sheet.candidates)
            shown = f"Candidates {self.position + 1:,} to {last:,}"
            rest = (
                f"Click, or press Space on, any to look at closer: {len(self.sheet.kept)} so far."
            )
        order = ", likeliest first" * search.ranked
        self.remaining.setText(f"{shown} of {len(search.listed):,}{order}. {rest}")

    def _prefetch(self) -> None:
        if (search := self.search) is None:
            return
        count = 2 * sheet.SIZE if self._by_sheet else _AHEAD
        ahead = search.candidates(self.position + 1, count)
        if len(ahead) < count and self._upcoming and (following := self._upcoming.search):
            ahead += [following.query, *following.candidates(following.viewed, count - len(ahead))]
        if self._by_sheet:
            self.session.pictures.prefetch(
                (sheet.clearest_first(s)[0] for s in ahead), pictures.TILE
            )
        else:
            self.session.pictures.prefetch(subject[0] for subject in ahead)

    def _pause(self, reactions: float) -> None:
        """Ignore answers for a moment: they were meant for what has just been replaced."""
        self._deaf_until = max(self._deaf_until, time.monotonic() + reactions * REACTION_SECONDS)

    def _ready(self) -> Search | None:
        return None if time.monotonic() < self._deaf_until else self.search

    def _tiles(self, search: Search) -> Sequence[int]:
        return search.listed[self.position : self.position + sheet.SIZE]

    def _take_ticks(self) -> None:
        if search := self.search:
            sifting, tiles = self._sifting(search), self._tiles(search)
            sifting.kept = sifting.kept - {*tiles} | {tiles[place] for place in self.sheet.kept}
            self._describe()

    def _answer(self, same: bool) -> None:
        if self.on_sheet:
            if same:
                self.sheet.toggle()
        elif (search := self._ready()) and self.comparison.showing:
            position, rings = self.position, self.comparison.rings
            run = self._sifting(search).rejected_run(search.listed[position + 1 :])

            def saved(settled: bool) -> None:
                if same:
                    self.session.said.emit(_SETTLED if settled else _PROPOSED)

            self.session.said.emit("")
            self.session.write(
                lambda catalog, person: decide(catalog, person, search, position, same, rings, run),
                saved,
            )
            self._go_on(search, 1 + run)

    def _leave_sheet(self) -> None:
        ready = self.on_sheet and self.sheet.ready and self._beside.view.showing
        if ready and (search := self._ready()):
            sifting, tiles = self._sifting(search), self._tiles(search)
            sifting.kept |= {tiles[place] for place in self.sheet.closer_look()}
            sifting.seen |= {*tiles}
            if passed := range(self.position, self.position + sifting.rejected_run(tiles)):
                self.session.write(lambda catalog, person: reject(catalog, person, search, passed))
            self._go_on(search, len(passed))

    def _go_on(self, search: Search, answered: int) -> None:
        self.position += answered
        if self.position < len(search.listed):
            self._show()
        elif (upcoming := self._upcoming) and self._work and (own := self._work.left):
            done = len(search.listed) - search.viewed + len(search.skipped)
            left = replace(
                own, searches_left=own.searches_left - 1, pairs_left=own.pairs_left - done
            )
            self.present(replace(upcoming, left=left))
            self.session.said.emit("That search is finished. This is the next whale.")
        else:
            self._cell = None
            self.refresh()

    def _switch(self) -> None:
        self._by_sheet = not self._by_sheet
        self.session.said.emit("")
        self._show()

    def _skip(self) -> None:
        if search := self.search:
            query = search.query[0].id
            self._skipped = {query} if query in self._skipped else self._skipped | {query}
            self.refresh()

    def _choose(self, phase: Phase, cell: Cell | None) -> None:
        self._phase, self._cell = phase, cell
        self.refresh()
