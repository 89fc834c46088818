"""Which images to list, and in what order."""

import calendar
import datetime as dt
import re
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError
from estimators.scores import Identifiability, Quality, Zone
from workbench.catalog.browsing.index import DAY, NO_GRADE, ROLES, ImageIndex, Rows, Status
from workbench.catalog.records import Role, folded
from workbench.catalog.snapshot import Snapshot


class Order(Enum):
    IMAGE = "Image"
    WHALE = "Whale"
    SURVEY = "Survey"
    DATE = "Date"
    MARKED = "Marked"
    MIDBACK = "Midback"
    ROLE = "Role"
    STATUS = "Status"
    FILE = "File"


@dataclass(frozen=True)
class Query:
    """An image must meet every condition. None sets no condition."""

    text: str = ""
    survey: int | None = None
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    zone: Zone | None = None  # None: any one zone that has both grades
    quality: Quality | None = None  # or better
    marks: Identifiability | None = None  # or better
    roles: frozenset[Role | None] | None = None
    marked: bool | None = None
    status: Status | None = None
    order: Order = Order.IMAGE
    descending: bool = False


@dataclass(frozen=True)
class Found:
    """The images that a query lists, with their ids and, if an index gave them, its columns."""

    snapshot: Snapshot
    images: NDArray[np.object_]
    ids: NDArray[np.int64]
    whales: int
    marked: NDArray[np.bool_] | None = None
    status: NDArray[np.int8] | None = None


def everything(snapshot: Snapshot) -> Found:
    """What can be listed at once, while the first index is being built."""
    images = np.fromiter(snapshot.images.values(), object)
    ids = np.fromiter(snapshot.images, np.int64)
    return Found(snapshot, images, ids, len(snapshot.roster.whales))


def find(index: ImageIndex, query: Query) -> Found:
    wanted = _meets(index, query)
    # The longest word leaves the fewest rows for the others.
    for word in sorted(set(folded(query.text).split()), key=len, reverse=True):
        rows = np.flatnonzero(wanted)
        wanted[rows] = [word in words for words in index.words[rows].tolist()]
    order = _order(index, query.order)
    rows = order[wanted[order]][:: -1 if query.descending else 1]
    whales = int(np.count_nonzero(np.bincount(index.numbers["whale"][rows])))
    ids, marked = index.numbers["id"][rows], index.numbers["marked"][rows]
    return Found(index.snapshot, index.images[rows], ids, whales, marked, index.status[rows])


def days_of(text: str) -> tuple[dt.date, dt.date]:
    """The first and last day of '2011', '2011-04' or '2011-04-19'."""
    problem = InputError(f"'{text}' is not a date such as 2011, 2011-04 or 2011-04-19.")
    if not (parts := re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?-?", text.strip())):
        raise problem
    year, month, day = int(parts[1]), parts[2], parts[3]
    try:
        first, last_month = dt.date(year, int(month or 1), int(day or 1)), int(month or 12)
    except ValueError:
        raise problem from None
    return first, dt.date(year, last_month, int(day or calendar.monthrange(year, last_month)[1]))


def _meets(index: ImageIndex, query: Query) -> NDArray[np.bool_]:
    numbers = index.numbers
    wanted = np.ones(len(numbers), bool)
    if query.survey is not None:
        wanted &= numbers["survey"] == query.survey
    if query.first_day:
        wanted &= numbers["moment"] >= query.first_day.toordinal() * DAY
    if query.last_day:
        wanted &= numbers["moment"] < (query.last_day.toordinal() + 1) * DAY
    if query.zone or query.quality or query.marks:
        good = numbers["quality"] <= (query.quality.rank if query.quality else NO_GRADE - 1)
        good &= numbers["marks"] <= (query.marks.rank if query.marks else NO_GRADE - 1)
        wanted &= good[:, list(Zone).index(query.zone)] if query.zone else good.any(axis=1)
    if query.roles is not None:
        wanted &= np.isin(numbers["role"], [ROLES.index(role) for role in query.roles])
    if query.marked is not None:
        wanted &= numbers["marked"] == query.marked
    if query.status:
        wanted &= index.status & query.status.value > 0
    return wanted


def _order(index: ImageIndex, order: Order) -> Rows:
    """Ties stay in order of image. What is best, or present at all, comes first."""
    if order in (Order.WHALE, Order.FILE):
        return (index.labels if order is Order.WHALE else index.files).order
    numbers = index.numbers
    if order is Order.SURVEY:
        surveys = [survey.id for survey in index.surveys]
        places = np.zeros(max(surveys, default=0) + 1, int)
        places[surveys] = range(len(surveys))
        return np.argsort(places[numbers["survey"]], kind="stable")
    if order is Order.MIDBACK:
        return np.lexsort((numbers["marks"][:, 0], numbers["quality"][:, 0]))
    keys = {
        Order.IMAGE: numbers["id"],
        Order.DATE: numbers["moment"],
        Order.MARKED: ~numbers["marked"],
        Order.ROLE: -numbers["role"],
        Order.STATUS: -index.status,
    }
    return np.argsort(keys[order], kind="stable")
