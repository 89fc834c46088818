"""The distances offshore of one year's acoustic locations or aerial sightings."""

import datetime as dt
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from estimators.census.offshore import FARTHEST
from estimators.errors import InputError, counted, name_some
from workbench.exchange.census import only_table, refuse
from workbench.exchange.dates import DateOrder, date_order, parse_date
from workbench.exchange.tables import read_tables
from workbench.exchange.values import Cells, could_be_thousands, is_missing, normal, number

_NAMES = "distance", "offshore", "distance_offshore", "offshore_distance"
_HEADINGS = {
    **dict.fromkeys(("date", "datetime", "date_time"), "date"),
    **dict.fromkeys(("km", "km_offshore", *_NAMES, *(f"{name}_km" for name in _NAMES)), "km"),
    **{f"{name}_{unit}": "metres" for name in _NAMES for unit in ("m", "metres", "meters")},
}


@dataclass(frozen=True)
class Distances:
    year: int
    dates: list[dt.date]
    km: list[float]


def read_distances(path: Path, notes: list[str], order: DateOrder | None = None) -> Distances:
    """A row for each location: its date, and distance_km or distance_m."""
    table = only_table(read_tables(path, _HEADINGS, "date and distance_km", notes))
    units = [unit for unit in ("km", "metres") if unit in table.columns]
    if "date" not in table.columns or len(units) != 1:
        raise InputError(
            f"{table.source} needs a column date, and one column distance_km or distance_m. "
            f"It has {name_some(list(table.named()), 8)}."
        )
    unit, problems = units[0], list[str]()
    as_date = partial(parse_date, order=date_order(table, order, notes))
    dates, km, unplaced = [], [], []
    for row in table.rows:
        cells = Cells(table, row, problems)
        when, far = cells.read("date", as_date), cells.read(unit, _km if unit == "km" else _metres)
        if when and far is not None:
            dates.append(when[0])
            km.append(far)
        elif far is not None and is_missing(cells.text("date")):
            cells.complain("date", "it is empty")
        elif when and cells.sound:
            unplaced.append(cells.line)
    refuse(problems, most=3)
    if not km:
        raise InputError(f"{table.source} has no distances.")
    if len(years := sorted({date.year for date in dates})) > 1:
        raise InputError(
            f"{table.source} has dates in {name_some(years)}. P4 is for one year: give each year "
            "its own file."
        )
    if unplaced:
        notes.append(
            f"{table.source}: left out {counted(len(unplaced), 'row')} with no distance "
            f"(line {name_some(unplaced)})."
        )
    return Distances(years[0], dates, km)


def _km(text: str) -> float:
    if (km := _distance(text)) > FARTHEST:
        raise ValueError(
            "is too far offshore to be in km. If the distances are in metres, head their column "
            "distance_m"
        )
    return km


def _metres(text: str) -> float:
    if could_be_thousands(text) or re.fullmatch(r"[1-9]\d?\.\d{3}", normal(text)):
        raise ValueError("could be thousands or a decimal; write whole metres, with no separator")
    if (km := _distance(text) / 1000) > FARTHEST:
        raise ValueError(f"is over {FARTHEST} km offshore")
    return km


def _distance(text: str) -> float:
    if (value := number(text)) < 0:
        raise ValueError("is negative. Write 0 for a whale inshore of the perch")
    return value
