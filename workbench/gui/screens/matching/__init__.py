"""Search one whale against its candidates, cell by cell."""

import time
from dataclasses import replace
from functools import partial
from itertools import takewhile

from PySide6.QtWidgets import QProgressBar, QStackedWidget

from estimators.errors import counted
from workbench.catalog.matching import Search, decide, reject
from workbench.catalog.records import Person, Phase
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan, Subject
from workbench.catalog.snapshot import Snapshot
from workbench.gui import pictures
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.matching import sheet
from workbench.gui.screens.matching.cells import CellChooser
from workbench.gui.screens.matching.work import Work, find_work, where_to_go_on
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.evidence import EvidenceDisplay
from workbench.gui.widgets.layout import column, holder, label, named, row
from workbench.gui.widgets.pane import Pane
from workbench.progress import Progress

REACTION_SECONDS = 0.8
_AHEAD = 6  # pictures
_HINT = (
    "Each answer is saved at once, so stop whenever you like. Undo goes back one. "
    "V shows ten candidates at a time. Images are listed once they are scored."
)


class MatchingScreen(Screen[Work]):
    title = "Match"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._work: Work | None = None
        self._upcoming: Work | None = None
        self._phase: Phase | None = None
        self._cell: Cell | None = None
        self._skipped: set[int] = set()
        self.position = 0
        self._swapped_at = -REACTION_SECONDS
        self._by_sheet = False
        self._sheet_end = 0  # candidates before this have been seen on a sheet
        self._closer: set[int] = set()  # and these of them were kept for a closer look
        self.cells = CellChooser(self)
        self.cells.chosen.connect(self._choose)
        self.comparison = Comparison(session)
        self.comparison.allow_ringing()
        self._evidence = EvidenceDisplay(session, self.comparison, self._pair)
        self.sheet, self._beside = sheet.ContactSheet(session.pictures), Pane(session.pictures)
        self.sheet.changed.connect(self._describe)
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
        return self._by_sheet and self.position >= self._sheet_end and self.search is not None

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

    def load(self, snapshot: Snapshot, person: Person) -> Work:
        plan = SearchPlan(snapshot, self.session.plan_memory)
        cell = self._cell if self._cell in plan.cells() else None
        if cell := cell or where_to_go_on(plan, person, self._phase):
            return find_work(self.session, cell, person, self._skipped)
        return Work(snapshot)

    def present(self, data: Work) -> None:
        self._work, self._cell, self._upcoming = data, data.cell, None
        if data.cell is None:
            self.show_nothing("There is nothing to match yet. Import pictures first.")
            return
        self._phase = data.cell.phase
        self.position, self._sheet_end = data.search.viewed if data.search else 0, 0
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
        fresh = work.search and not work.search.ranked and self.position == 0
        if fresh and self.session.ranker.ranking(work.sides):
            self._swapped_at = time.monotonic()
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
        self._views.setCurrentIndex(self.on_sheet)
        self._of_sheet.setVisible(self.on_sheet)
        for button in self._of_pair:
            button.setVisible(not self.on_sheet)
        self.comparison.clear_rings()
        if work is None or search is None:
            for pane in (self.comparison.left, self.comparison.right):
                pane.show_images("", [])
            self._bar.reset()
            others = work and work.left and work.left.pairs_left
            start = "What is left here is for other people." if others else "Nothing is left here."
            self.remaining.setText(f"{start} Choose another survey or phase.")
            return
        name = work.snapshot.label
        heading = f"Looking for {name(search.query[0].whale)}"
        if self.on_sheet:
            self._beside.show_images(heading, search.query)
            self.sheet.show_candidates(search.candidates(self.position, sheet.SIZE))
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

    def _ready(self) -> Search | None:
        """None also just after ranking has replaced the candidate that a key was meant for."""
        return None if time.monotonic() - self._swapped_at < REACTION_SECONDS else self.search

    def _answer(self, same: bool) -> None:
        if self.on_sheet:
            if same:
                self.sheet.toggle()
        elif (search := self._ready()) and self.comparison.showing:
            position, rings = self.position, self.comparison.rings
            text = "Proposed as a match; reviewers will judge it." if same else ""
            self.session.write(
                lambda catalog, person: decide(catalog, person, search, position, same, rings),
                lambda _: self.session.said.emit(text),
            )
            self.position += 1
            self._go_on(search)

    def _leave_sheet(self) -> None:
        if (
            self.on_sheet
            and (search := self._ready())
            and self.sheet.ready
            and self._beside.view.showing
        ):
            self._closer = {self.position + place for place in self.sheet.closer_look()}
            self._sheet_end = self.position + len(self.sheet.candidates)
            self._go_on(search)

    def _go_on(self, search: Search) -> None:
        """Store the sheet's rejections up to the next candidate that was kept, then show that."""
        seen = range(self.position, self._sheet_end)
        if passed := seen[: len([*takewhile(lambda place: place not in self._closer, seen)])]:
            self.session.write(lambda catalog, person: reject(catalog, person, search, passed))
            self.position = passed.stop
        if self.position < len(search.listed):
            self._show()
        elif (upcoming := self._upcoming) and self._work and (own := self._work.left):
            done = len(search.listed) - search.viewed + len(search.skipped)
            left = replace(
                own, searches_left=own.searches_left - 1, pairs_left=own.pairs_left - done
            )
            self.present(replace(upcoming, left=left))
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
