"""The effort table: hours flown on each date."""

import datetime as dt
import re
from functools import partial

from workbench.catalog.ingest import Batch, EffortDay
from workbench.exchange.dates import DateOrder, parse_date
from workbench.exchange.tables import Table
from workbench.exchange.values import Cells, number

HEADINGS = dict.fromkeys(
    ("hours", "hrs", "effort", "effort_hours", "effort_h", "hours_of_effort", "hours_flown"),
    "hours",
)


def read_effort(table: Table, order: DateOrder, batch: Batch) -> None:
    """Rows that share a date are that day's flights, and are added up."""
    days: dict[dt.date, EffortDay] = {}
    flights = 0
    for row in table.rows:
        cells = Cells(table, row, batch.problems)
        when = cells.read("date", partial(parse_date, order=order))
        hours = cells.read("hours", _hours)
        if when and hours is not None:
            flights += 1
            so_far = days[when[0]].hours if when[0] in days else 0.0
            days[when[0]] = EffortDay(table.place(cells.line), when[0], round(so_far + hours, 6))
        elif cells.sound:
            cells.complain("hours" if when else "date", "it is empty")
    if flights > len(days):
        batch.notes.append(f"{table.source}: the hours of rows that share a date were added up.")
    batch.effort += days.values()


def _hours(text: str) -> float:
    if found := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", text):
        text = str(int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600)
    return number(text, 0, 24)
