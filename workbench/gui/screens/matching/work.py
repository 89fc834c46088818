"""Choose a matcher's next search. This runs on a worker, and touches no widget."""

from collections.abc import Collection
from dataclasses import dataclass

from workbench.catalog.matching import Order, Search
from workbench.catalog.records import Person, Phase
from workbench.catalog.scoring import images_to_score
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.sharing import take_search
from workbench.catalog.snapshot import Snapshot
from workbench.gui.ranker import Sides
from workbench.gui.session import Session

_WHOLE_SURVEY = 2_500  # subjects; past this, only the days in question are ranked together


@dataclass(frozen=True)
class Work:
    """`sides` are the whales that must be indexed to rank this search."""

    snapshot: Snapshot
    cell: Cell | None = None
    left: Completeness | None = None
    search: Search | None = None
    sides: Sides = ((), ())
    unscored: int = 0  # counted only where there is no search


def where_to_go_on(plan: SearchPlan, person: Person, phase: Phase | None) -> Cell | None:
    """The cell of this person's latest search if it has work left, else the first that has."""
    own = [cell for cell in plan.cells() if phase in (None, cell.phase)]
    latest = plan.latest_cell(person)
    for cell in sorted(own, key=lambda cell: cell != latest):
        if any(plan.waiting(cell)) or any(task.left for task in plan.audits(cell)):
            return cell
    return next(iter(own), None)


def find_work(
    session: Session,
    cell: Cell,
    person: Person,
    skipping: Collection[int],
    after: Collection[int] = (),
    first: int | None = None,
) -> Work:
    """`after` has the query now being searched, if this is to find the search that follows it."""

    def order_for(plan: SearchPlan, search: Search) -> Order | None:
        return ranking.order if (ranking := session.ranker.ranking(_sides(plan, search))) else None

    memory = session.plan_memory
    plan, search = take_search(
        session.catalog, memory, cell, person, skipping, order_for, after, first
    )
    unscored = 0 if search else len(images_to_score(plan.snapshot))
    sides = _sides(plan, search) if search else Work.sides
    return Work(plan.snapshot, cell, plan.completeness(cell), search, sides, unscored)


def _sides(plan: SearchPlan, search: Search) -> Sides:
    cell, day = search.cell, search.query[0].date
    queries, candidates = (
        [*plan.subjects(cell.phase, survey).values()] for survey in (cell.survey, cell.against)
    )
    if cell.phase is Phase.INTERYEAR or len(queries) <= _WHOLE_SURVEY:
        return queries, candidates
    queries = [own for own in queries if own[0].date == day]
    if cell.phase is Phase.WITHIN_DAY:
        return queries, queries
    looks_ahead = plan.snapshot.protocol.looks_ahead
    return queries, [own for own in candidates if looks_ahead(day, own[0].date)]
