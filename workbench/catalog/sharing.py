"""Hand searches and days of scoring out, so that people who work at once do not meet."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from sqlalchemy import Connection

from workbench.catalog import claims
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import Order, Search, next_search
from workbench.catalog.records import Image, Person
from workbench.catalog.search_plan import Cell, PlanMemory, SearchPlan


def take_search(
    catalog: Catalog,
    memory: PlanMemory,
    cell: Cell,
    matcher: Person,
    skipping: Collection[int] = (),
    order_for: Callable[[SearchPlan, Search], Order | None] = lambda *_: None,
    after: Collection[int] = (),
    first: int | None = None,
) -> tuple[SearchPlan, Search | None]:
    """The next search that nobody else has, claimed for this matcher. `after` stays claimed."""
    kind = claims.search_kind(cell)
    while True:
        with catalog.read() as connection:
            plan = SearchPlan(catalog.snapshot(connection), memory)
            without = claims.taken(connection, matcher, kind) | {*after}
        find = partial(next_search, plan, cell, matcher, skipping, without=without, first=first)
        if (search := find()) and (order := order_for(plan, search)):
            search = find(order=order)
        if search is None:
            return plan, None
        unchanged = partial(_unchanged, catalog, plan, search)
        if claims.claim(catalog, matcher, kind, search.query[0].id, after, unchanged):
            return plan, search


def _unchanged(catalog: Catalog, plan: SearchPlan, search: Search, connection: Connection) -> bool:
    """Someone may have claimed the search, made it and let go, all since the plan was drawn up."""
    was, now = plan.snapshot.searches.of_image, catalog.snapshot(connection).searches.of_image
    return all(was.get(image.id) == now.get(image.id) for image in search.query)


def own_days_first(catalog: Catalog, scorer: Person, waiting: Sequence[Image]) -> list[Image]:
    """Claim the first day that is free. Others' days come last, and from their far end.

    Images that are out in a packet are left out.
    """
    while True:
        with catalog.read() as connection:
            days = claims.taken(connection, scorer, claims.SCORING_DAY)
            sent = claims.taken(connection, scorer, claims.SCORING_IMAGE)
        here = [image for image in waiting if image.id not in sent]
        free = [image for image in here if image.date.toordinal() not in days]
        if not free or take_day(catalog, scorer, free[0]):
            return free + [image for image in reversed(here) if image.date.toordinal() in days]


def take_day(catalog: Catalog, scorer: Person, image: Image) -> bool:
    return claims.claim(catalog, scorer, claims.SCORING_DAY, image.date.toordinal())
