"""Heights by time, from a DJI flight log or a laser altimeter. docs/scale.md has the columns."""

import datetime as dt
import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from estimators.errors import InputError, counted, name_some
from workbench.catalog.lengths.height_log import LONGEST_GAP, HeightLog, Sample
from workbench.exchange.dates import DateOrder, date_order, parse_date
from workbench.exchange.tables import Table, read_tables
from workbench.exchange.tracks import CLOCK_HEADINGS, FOOT, clock_of, height_of, zone_of
from workbench.exchange.values import Cells, number

_UNITS = {"m": 1.0, "meters": 1.0, "metres": 1.0, "cm": 0.01, "ft": FOOT, "feet": FOOT}
_FLOWN = ("osd_height", "height_above_takeoff")
_RANGED = ("laser_altitude", "laser_alt", "laser", "lidar", "lidar_altitude", "range")
# A file with one of these can only be a log. Others are read as logs only when the person says so.
SURE_HEADINGS = {f"{word}_{unit}" for word in _FLOWN for unit in _UNITS} | {"laser_altitude_cm"}
_HEIGHTS = [f"{word}_{unit}" for word in (*_RANGED, *_FLOWN) for unit in _UNITS]
_HEADINGS = {
    **CLOCK_HEADINGS,
    **dict.fromkeys(("custom_updatetime", "custom_updatetime_local", "gmt_time"), "time"),
    **dict.fromkeys(("custom_date_local", "gmt_date"), "date"),
    **dict.fromkeys(("gimbal_pitch", "gimbal_pitch_degrees"), "pitch"),
    **dict.fromkeys(("tilt_deg", "tilt"), "tilt"),
    **{heading: heading for heading in _HEIGHTS},
}
_NO_RETURN_M = 130.0  # what a LightWare laser gives when it sees nothing
_MOST_LASER_TILT = 30.0
_SPIKE_M, _SPIKE = 5.0, 0.2


def read_height_log(path: Path, order: DateOrder | None = None) -> HeightLog:
    notes: list[str] = []
    table, *others = read_tables(path, _HEADINGS, "of times and heights", notes)
    notes = [note for note in notes if "Windows-1252" not in note]  # no text is taken from a log
    notes += [f"{other.source} was passed over: only one sheet is read." for other in others]
    columns = table.columns
    for name, other in (("time", "date"), ("date", "time")):  # one column may hold both
        if other in columns:
            columns.setdefault(name, columns[other])
    height = next((name for name in _HEIGHTS if name in columns), None)
    if height is None or "time" not in columns:
        raise InputError(
            f"{table.source} needs a column 'time', and one of heights that names its unit, such "
            f"as 'OSD.height [m]', 'laser_altitude_cm' or 'laser_m'. Its headings are "
            f"{name_some(table.headings, 12)}."
        )
    laser = not height.startswith(_FLOWN)
    samples, zoned = _samples(table, height, laser, date_order(table, order, notes))
    if untimed := len(table.rows) - len(samples):
        notes.append(f"{path.name}: left out, with no readable time: {counted(untimed, 'row')}.")
    samples.sort(key=lambda own: own.at)
    if laser:
        samples = _without_spikes(samples)
        slant = "corrected for the laser's tilt" if "tilt" in columns else "taken as vertical"
        notes.append(f"{path.name}: '{table.headings[columns[height]]}' is {slant}.")
    if (dropped := sum(own.height_m is None for own in samples)) == len(samples):
        raise InputError(f"{path} has no row with both a date and time and a usable height.")
    if dropped:
        notes.append(f"{path.name}: not used, as dropouts or spikes: {counted(dropped, 'row')}.")
    clock = table.headings[columns["time"]].casefold()
    return HeightLog(
        path.name, samples, not laser, zoned or "utc" in clock or "gmt" in clock, notes
    )


def _samples(table: Table, height: str, laser: bool, order: DateOrder) -> tuple[list[Sample], bool]:
    """A logger writes nonsense for the time until it has a fix, so such rows are only left out."""
    factor, samples, zoned = _UNITS[height.rpartition("_")[2]], [], set()
    problems: list[str] = []
    for row in table.rows:
        timed, cells = Cells(table, row, []), Cells(table, row, problems)
        day = timed.read("date", partial(parse_date, order=order))
        clock = timed.read("time", partial(clock_of, order=order))
        if day is None or clock is None:
            continue
        zoned.add((zone := zone_of(cells.text("time"))) is not None)
        value = cells.read(height, partial(height_of, commas=False) if factor > 0.01 else _whole)
        pitch = cells.read("pitch", partial(number, least=-180, most=180))
        slant = cells.read("tilt", number) if "tilt" in table.columns else 0.0
        if problems:
            raise InputError(problems[0])
        metres = None if value is None else value * factor
        if laser and metres is not None:
            metres = _vertical(metres, slant, height == "laser_altitude_cm")
        at = dt.datetime.combine(day[0], clock) - (zone or dt.timedelta())
        samples.append(Sample(at, metres, None if pitch is None else round(abs(pitch + 90), 2)))
    if len(zoned) > 1:
        raise InputError(f"{table.source}: only some times name their zone. Write them one way.")
    return samples, True in zoned


def _whole(text: str) -> float:
    """Centimetres, where 2,843 or 2.843 would be a spreadsheet's thousands."""
    return height_of(text, commas=True)


def _vertical(metres: float, slant: float | None, short_range: bool) -> float | None:
    blind = math.isclose(metres, _NO_RETURN_M) or (short_range and metres > _NO_RETURN_M)
    if blind or metres <= 0 or slant is None or abs(slant) > _MOST_LASER_TILT:
        return None
    return metres * math.cos(math.radians(slant))


def _without_spikes(samples: Sequence[Sample]) -> list[Sample]:
    """A height far above both its neighbours, or far below both, is a false return."""
    found = list(samples)
    good = [(i, own.at, own.height_m) for i, own in enumerate(samples) if own.height_m is not None]
    for before, (index, _, metres), after in zip(good, good[1:], good[2:], strict=False):
        low, high = sorted((before[2], after[2]))
        near = after[1] - before[1] <= 2 * LONGEST_GAP
        if near and max(low - metres, metres - high) > max(_SPIKE_M, _SPIKE * low):
            found[index] = samples[index]._replace(height_m=None)
    return found
