"""Dates and times as people and spreadsheets write them. A time is never shifted by its zone."""

import datetime as dt
import re
from collections.abc import Sequence
from enum import Enum

from estimators.errors import InputError
from workbench.exchange.tables import Table
from workbench.exchange.values import is_missing, normal

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = (
    r"(?P<hour>\d{1,2})[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?P<fraction>[.,]\d+)?)?"
    r" ?(?P<half>[ap])?(?(half)\.?m\.?) ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?"
)
_WITH_TIME = re.compile(rf"(?P<day>.*?\d)(?:t|,? )(?P<time>{_CLOCK})")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.: ](\d{1,2})[-/.: ](\d{1,2})|(\d\d)(\d\d))")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)


class DateOrder(Enum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class AmbiguousDatesError(InputError):
    """Only the user can say whether the day or the month comes first."""


def date_order(table: Table, given: DateOrder | None, notes: list[str]) -> DateOrder:
    """The order of the table's date column: as given, or as a number above 12 shows."""
    if given or (index := table.columns.get("date")) is None:
        return given or DateOrder.DAY_FIRST
    shown: dict[DateOrder | None, str] = {}
    for line, cells in table.rows:
        if found := _YEAR_LAST.fullmatch(_split(cells[index])[0]):
            first, second = int(found[1]), int(found[2])
            if first != second and min(first, second) <= 12:
                order = DateOrder.DAY_FIRST if first > second else DateOrder.MONTH_FIRST
                shown.setdefault(
                    order if max(first, second) > 12 else None, f"line {line}, '{cells[index]}'"
                )
    proven = [order for order in shown if order]
    if len(proven) > 1:
        raise InputError(
            f"{table.source}: the dates mix two orders ({shown[proven[0]]}, and "
            f"{shown[proven[1]]}). Write them all one way, best as 2011-04-19."
        )
    if None in shown and not proven:
        raise AmbiguousDatesError(
            f"{table.source}, {shown[None]}: the date could be day-first or month-first. "
            "Say which (--day-first or --month-first)."
        )
    if None in shown:
        notes.append(
            f"{table.source}: dates are read {proven[0].value}, as {shown[proven[0]]} shows."
        )
    return proven[0] if proven else DateOrder.DAY_FIRST


def parse_date(text: str, order: DateOrder) -> tuple[dt.date, str | None]:
    """The date, and the time if the cell has one too."""
    day, time = _split(text)
    if _SERIAL.fullmatch(day):
        days, part = divmod(float(day.replace(",", ".")), 1)
        # Rounding must not carry the last moment of a day into the next.
        moment = _EXCEL_EPOCH + dt.timedelta(days, min(round(part * 86400), 86399))
        date, time = moment.date(), time or str(moment.time())
    else:
        try:
            date = dt.date(*_year_month_day(day, order))
        except (ValueError, OverflowError):
            how = (
                f" when read {order.value}" if _YEAR_LAST.fullmatch(day) else ", such as 2011-04-19"
            )
            raise ValueError(f"is not a date{how}") from None
    if not 1900 <= date.year <= 2100:
        raise ValueError("is not between 1900 and 2100")
    # Midnight beside a date is how spreadsheets write a date alone.
    clock = parse_time(time) if time else None
    return date, None if clock == "00:00:00" else clock


def joined_date(year: str, month: str, day: str) -> str:
    """Three cells as one that parse_date reads in no other order, or refuses."""
    if all(map(is_missing, (year, month, day))):
        return ""
    parts = [re.sub(r"[.,]0$", "", normal(part)) for part in (year, month, day)]
    if not re.fullmatch(r"\d\d|\d{4}", parts[0]) or not all(parts):
        return f"year {year}, month {month}, day {day}"
    return f"{_year(parts[0])}-{parts[1]}-{parts[2]}"


def parse_iso_date(text: str) -> dt.date | None:
    """A date typed outside a table, or None for no text."""
    try:
        return dt.date.fromisoformat(normal(text)) if text.strip() else None
    except ValueError:
        raise InputError(f"'{text}' is not a date such as 2011-04-19.") from None


def parse_time(text: str) -> str:
    """As HH:MM:SS, from a clock time or from a spreadsheet's fraction of a day."""
    day, clock = _split(text)
    if re.fullmatch(r"0([.,]\d{3,})?|0[.,]([6-9]\d?|5)|\d[.,]\d+e-\d+", day):
        seconds = float(day.replace(",", ".")) * 86400
    elif found := re.fullmatch(_CLOCK, clock or re.sub(r"^(\d+)\.(\d\d)\.", r"\1:\2:", day)):
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        if minute > 59 or second > 59 or hour > (12 if found["half"] else 23):
            raise ValueError("is not a time of day")
        hour = hour % 12 + 12 * (found["half"] == "p") if found["half"] else hour
        # Spreadsheets hold times as fractions, and give 10:30:00 back as 10:29:59.999.
        seconds = (
            hour * 3600 + minute * 60 + second + (found["fraction"] or "")[1:].startswith("99")
        )
    else:
        raise ValueError("is not a time, such as 14:05 or 14:05:30")
    return str((_EXCEL_EPOCH + dt.timedelta(seconds=min(round(seconds), 86399))).time())


def _split(text: str) -> tuple[str, str | None]:
    text = normal(text).casefold()
    found = _WITH_TIME.fullmatch(text)
    return (found["day"], found["time"]) if found else (text, None)


def _year_month_day(text: str, order: DateOrder) -> tuple[int, int, int]:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
        return year, month, day
    if found := _YEAR_LAST.fullmatch(text):
        day, month = int(found[1]), int(found[2])
        return _year(found[3]), *((month, day) if order is DateOrder.DAY_FIRST else (day, month))
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+|(?<=\d)(st|nd|rd|th)\b", "", text)
    numbers: Sequence[str] = re.findall(r"\d+", text)
    (word,) = re.findall(r"[^\W\d]+", text)
    (month,) = (
        n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(word) and word[2:]
    )
    day_text, year_text = numbers[::-1] if numbers and len(numbers[0]) == 4 else numbers
    return _year(year_text), month, int(day_text)


def _year(text: str) -> int:
    """A two-digit year is the latest that is not in the future, where no photograph is."""
    if len(text) != 2:
        return int(text)
    now = dt.date.today().year
    return now - (now - int(text)) % 100
