"""A flight's track: GPX, or a table of times and positions. docs/camera-card.md has the columns."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from estimators.errors import InputError, counted, name_some
from workbench.catalog.card.places import Fix, Track
from workbench.exchange.dates import DateOrder, date_order, parse_date, parse_time
from workbench.exchange.tables import Table, read_tables
from workbench.exchange.values import Cells, could_be_thousands, normal, number
from workbench.files import read_bytes

_TIMES = ("time", "datetime", "date_time", "timestamp", "gps_time")
_HEIGHTS = ("altitude", "alt", "elevation", "ele", "height")
CLOCK_HEADINGS = {
    **{word + clock: "time" for word in _TIMES for clock in ("", "_utc", "_gmt", "_local")},
    **dict.fromkeys(("utc", "utc_time", "local_time"), "time"),
    **dict.fromkeys(("date", "date_utc", "utc_date"), "date"),
}
_HEADINGS = {
    **CLOCK_HEADINGS,
    **{word + unit: "latitude" for word in ("latitude", "lat") for unit in ("", "_deg")},
    **{w + u: "longitude" for w in ("longitude", "lon", "long", "lng") for u in ("", "_deg")},
    **{w + u: "metres" for w in _HEIGHTS for u in ("", "_m", "_metres", "_meters")},
    **{w + u: "feet" for w in _HEIGHTS for u in ("_ft", "_feet")},
}
_ZONE = re.compile(r":\d\d(?:[.,]\d+)? ?(?:[ap]m ?)?(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)$")
FOOT = 0.3048
_latitude, _longitude = partial(number, least=-90, most=90), partial(number, least=-180, most=360)


def read_track(path: Path, order: DateOrder | None = None) -> Track:
    """Times that name their zone are turned to UTC. Points with no time or no fix are counted."""
    notes: list[str] = []
    if path.suffix.lower() == ".gpx":
        points, utc = list(_gpx_points(path)), True
    else:
        table, *others = read_tables(path, _HEADINGS, "'latitude'", notes)
        notes += [f"{other.source} was passed over: only one sheet is read." for other in others]
        points, utc = _table_points(table, order, notes)
    fixes = sorted((p for p in points if p and (p.latitude or p.longitude)), key=lambda p: p.at)
    if not fixes:
        raise InputError(f"{path} has no point with both a time and a position.")
    for one, other in pairwise(fixes):
        if one.at == other.at and abs(one.latitude - other.latitude) > 0.002:  # about 200 m
            raise InputError(
                f"{path} has two distant positions at {one.at}. A track must be of one aircraft, "
                "with times to the second."
            )
    if skipped := len(points) - len(fixes):
        notes.append(f"Left out, with no time or no position: {counted(skipped, 'point')}.")
    return Track(path.name, fixes, utc, notes)


def parse_offset(text: str) -> dt.timedelta:
    """How far one clock is ahead of another: '-8', '+5:30' or '-8:00:12'."""
    found = re.fullmatch(r"([+-]?) ?(\d{1,4})(?::([0-5]\d)(?::([0-5]\d))?)?", normal(text))
    if not found:
        raise InputError(f"'{text}' is not a difference between clocks, such as -8:00 or +0:00:12.")
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:])
    size = dt.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return -size if found[1] == "-" else size


def _gpx_points(path: Path) -> Iterator[Fix | None]:
    try:
        root = ElementTree.fromstring(read_bytes(path).lstrip(b" \t\r\n"))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path} is damaged, or is not GPX ({error}).") from None
    for index, point in enumerate(root.iterfind(".//{*}trkpt"), 1):
        time, height = ((point.findtext(f"{{*}}{tag}") or "").strip() for tag in ("time", "ele"))
        if not time or point.findtext("{*}fix") == "none":
            yield None
            continue
        try:
            at = dt.datetime.fromisoformat(time)
            yield Fix(
                at.replace(tzinfo=None) - (at.utcoffset() or dt.timedelta()),
                _latitude(point.get("lat", "")),
                _longitude(point.get("lon", "")),
                number(height) if height else None,
            )
        except (ValueError, OverflowError):
            raise InputError(
                f"{path}, point {index}: its time ({time}), position or height cannot be read."
            ) from None


def _table_points(
    table: Table, order: DateOrder | None, notes: list[str]
) -> tuple[list[Fix | None], bool]:
    columns = table.columns
    for name, other in (("time", "date"), ("date", "time")):  # one column may hold both
        if other in columns:
            columns.setdefault(name, columns[other])
    if absent := [name for name in ("time", "latitude", "longitude") if name not in columns]:
        raise InputError(
            f"{table.source} has no column '{absent[0]}'. "
            f"Its headings are {name_some(table.headings, 12)}."
        )
    own_order = date_order(table, order, notes)
    unit, factor = ("metres", 1.0) if "metres" in columns else ("feet", FOOT)
    if unit in columns:
        notes.append(f"The column '{table.headings[columns[unit]]}' is read as {unit}.")
    problems: list[str] = []
    points: list[Fix | None] = []
    zoned: dict[bool, int] = {}
    for row in table.rows:
        cells = Cells(table, row, problems)
        day = cells.read("date", partial(parse_date, order=own_order))
        clock = cells.read("time", partial(clock_of, order=own_order))
        north, east = cells.read("latitude", _latitude), cells.read("longitude", _longitude)
        height = cells.read(unit, partial(height_of, commas="," in cells.text("latitude")))
        if problems:
            raise InputError(problems[0])
        if day is None or clock is None or north is None or east is None:
            points.append(None)
            continue
        zone = zone_of(cells.text("time"))
        zoned.setdefault(zone is not None, cells.line)
        at = dt.datetime.combine(day[0], clock) - (zone or dt.timedelta())
        points.append(Fix(at, north, east, None if height is None else height * factor))
    if len(zoned) > 1:
        raise InputError(
            f"{table.source}: the time names its zone in line {zoned[True]}, but not in line "
            f"{zoned[False]}. Write them all one way."
        )
    heading = table.headings[columns["time"]].casefold()
    return points, True in zoned or "utc" in heading or "gmt" in heading


def clock_of(text: str, order: DateOrder) -> dt.time:
    if re.fullmatch(r"\d{5}[.,]\d+", text):  # a spreadsheet's serial number
        return dt.time.fromisoformat(parse_date(text, order)[1] or "00:00")
    clock = dt.time.fromisoformat(parse_time(text))
    fraction = re.search(r":\d\d:\d\d[.,](?!99)(\d+)", text)  # parse_time rounds .99 up
    return clock.replace(microsecond=int(fraction[1].ljust(6, "0")[:6])) if fraction else clock


def zone_of(text: str) -> dt.timedelta | None:
    found = _ZONE.search(normal(text).casefold())
    return found and parse_offset(f"{found[1] or ''}{found[2] or 0}:{found[3] or '00'}")


def height_of(text: str, commas: bool) -> float:
    """Among decimal commas, a point may part the thousands."""
    if could_be_thousands(text, ".," if commas else ",") and abs(number(text)) < 10:
        raise ValueError("could have decimals or a thousands separator; write it without")
    return number(text, -2_000, 70_000)
