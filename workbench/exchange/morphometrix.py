"""MorphoMetriX's output, in the wide layout of version 1 and the long one of version 2."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from estimators.errors import InputError, name_some
from estimators.lengths.photogrammetry import Optics
from workbench.catalog.ingest.batch import Answers, Measured
from workbench.catalog.lengths.measurements import BLOWHOLE, FLUKE, LENGTH, width_at
from workbench.catalog.lengths.scale import require_altitude, require_optics
from workbench.exchange.tables import Row, plain
from workbench.exchange.values import is_missing, normal, number

_NEEDED = ("image_path", "focal_length", "altitude", "pixel_dimension")
_SETTINGS = (*_NEEDED, "image_id", "notes", "mirror_side")
_PARTS = {
    **dict.fromkeys(("tl", "total_length", "totallength", "length", "body_length"), LENGTH),
    **dict.fromkeys(("fluke", "fluke_span", "fluke_width", "flukewidth", "fw"), FLUKE),
    **dict.fromkeys(("snout_to_blowhole", "rostrum_to_blowhole"), BLOWHOLE),
}
_UNITS = {"meters": "m", "metres": "m", "pixels": "px", "degrees": "degrees"}
_UNITS |= {"square_meters": "m²", "square_metres": "m²"}
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?:\d{6})?(?!\d)")
_LONGEST_M = 40
Span = tuple[str, float | None]
"""An object, and for a width its place along that object, in per cent."""


def settings_among(rows: Sequence[Row]) -> int:
    """How many rows start as MorphoMetriX's settings do."""
    return len({plain(cells[0]) for _, cells in rows[:20]} & set(_SETTINGS))


@dataclass
class _File:
    path: Path
    settings: dict[str, Row] = field(default_factory=dict)
    values: dict[str, dict[Span, float]] = field(default_factory=dict)  # by unit

    def number(self, line: int, text: str) -> float:
        try:
            return number(text, 0)
        except ValueError as error:
            raise InputError(f"{self.path}, line {line}: '{text[:50]}' {error}.") from None

    def setting(self, name: str) -> str:
        return normal([*self.settings.get(name, (0, []))[1], "", ""][1])

    def put(self, line: int, unit: str, span: Span, text: str) -> None:
        if is_missing(text) or not (value := self.number(line, text)):
            return
        if self.values.setdefault(unit, {}).setdefault(span, value) != value:
            raise InputError(f"{self.path}, line {line}: '{span[0]}' is there twice. Rename one.")


def read_morphometrix(
    path: Path, rows: Sequence[Row], answers: Answers, date: dt.date | None
) -> Measured:
    """Without `date`, the picture's name may give one. The CSV's could be the day of measuring."""
    file = _parse(path, rows)
    if absent := [name for name in _NEEDED if not file.setting(name)]:
        raise InputError(f"{path} is from MorphoMetriX, but has no {absent[0].replace('_', ' ')}.")
    focal, altitude, pixel = (
        file.number(file.settings[n][0], file.setting(n)) for n in _NEEDED[1:]
    )
    optics = Optics(pixel, focal)
    try:
        require_optics(optics)
        require_altitude(altitude)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    spans = _pixels(file, pixel * altitude / focal)
    picture, label = PureWindowsPath(file.setting("image_path")).name, file.setting("image_id")
    content = [picture.casefold(), sorted((plain(n), at or 0, v) for (n, at), v in spans.items())]
    pixels, fault = _named(spans, answers.length_object)
    if not spans:
        fault = "It holds no length."
    extra = {
        f"MorphoMetriX {name} ({unit})": f"{value:g}"
        for unit in ("degrees", "m²")
        for (name, _), value in file.values.get(unit, {}).items()
    }
    if notes := file.setting("notes"):
        extra["MorphoMetriX notes"] = notes
    return Measured(
        str(path),
        hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16],
        picture,
        label,
        label if answers.id_is_name and label.strip("0") else None,  # 0000 is the program's default
        date or _date_in(picture),
        optics,
        altitude,
        pixels,
        extra,
        fault,
    )


def _parse(path: Path, rows: Sequence[Row]) -> _File:
    file, unit, places = _File(path), "", dict[int, float]()
    for line, cells in rows:
        name, value, third = (normal(cell) for cell in [*cells, "", ""][:3])
        if plain(name) in _SETTINGS and (unit in ("", "long") or plain(name) == "image_path"):
            if file.settings.setdefault(plain(name), (line, cells))[0] != line:
                raise InputError(f"{path}, line {line}: '{name}' again. One file is one whale.")
            if plain(name) in _NEEDED[1:] and third.isdigit():
                raise InputError(f"{path}, line {line}: a decimal comma has split the number.")
        elif plain(name) == "object" or (unit == "m" and not name):
            if name:
                unit, places = _unit_under(path, line, value), {}
            for index, cell in enumerate(cells):
                if found := re.fullmatch(r"([\d.,]+) ?% width", normal(cell).casefold()):
                    places[index] = file.number(line, found[1])
                elif cell and not name:
                    raise InputError(f"{path}, line {line}: '{cell[:50]}' belongs to no object.")
        elif unit == "long" and plain(third) != "metadata" and value:
            if plain(third) not in _UNITS:
                raise InputError(f"{path}, line {line}: '{third}' is no unit of MorphoMetriX.")
            width = re.fullmatch(r"(.+)_w(\d+(?:[.,]\d+)?)", name, re.IGNORECASE)
            span = (width[1], number(width[2])) if width else (name, None)
            file.put(line, _UNITS[plain(third)], span, value)
        elif unit not in ("", "long"):
            file.put(line, unit, (name, None), value)
            for index, cell in enumerate(cells[2:], 2):
                if index in places:
                    file.put(line, unit, (name, places[index]), cell)
                elif not is_missing(cell):
                    raise InputError(f"{path}, line {line}: '{cell[:50]}' is under no width.")
    return file


def _unit_under(path: Path, line: int, heading: str) -> str:
    known = {"value": "long", "length_m": "m", "length": "m", "angle": "degrees"}
    if unit := known.get(plain(heading), "m²" if plain(heading).startswith("area") else None):
        return unit
    raise InputError(f"{path}, line {line}: '{heading}' is no heading of MorphoMetriX.")


def _pixels(file: _File, metres_a_pixel: float) -> dict[Span, float]:
    """Version 2 gives pixels too, with more digits than its metres."""
    found = {}
    for span, metres in file.values.get("m", {}).items():
        if metres > _LONGEST_M:
            raise InputError(f"{file.path}: '{span[0]}' is {metres:g} m, longer than any whale.")
        given = file.values.get("px", {}).get(span)
        agrees = given and abs(given * metres_a_pixel - metres) <= 0.006 + 0.002 * metres
        if given and not agrees and span[1] is None:
            raise InputError(
                f"{file.path}: '{span[0]}' is {metres:g} m, but its {given:g} pixels make "
                f"{given * metres_a_pixel:.2f} m. Was a number changed after it was measured?"
            )
        found[span] = given if given and agrees else round(metres / metres_a_pixel, 3)
    return found


def _named(spans: dict[Span, float], length: str | None) -> tuple[dict[str, float], str | None]:
    """The parts by the workbench's names, and why it cannot be told which is the total length."""
    objects = list(dict.fromkeys(name for name, _ in spans))
    known = _PARTS
    if length and plain(length) in map(plain, objects):
        known = {k: v for k, v in _PARTS.items() if v != LENGTH} | {plain(length): LENGTH}
    parts = {name: known.get(plain(name), name) for name in objects}
    meant = list(parts.values())
    for name, part in parts.items():  # two of a kind keep their own names
        if meant.count(part) > 1 or (
            part == name and name in _PARTS.values() and plain(name) not in known
        ):
            parts[name] = f"{name} (MorphoMetriX)"
    pixels = {}
    for (name, at), value in spans.items():
        width = "" if at is None else width_at(at / 100)
        pixels[width if width and parts[name] == LENGTH else f"{parts[name]} {width}".strip()] = (
            value
        )
    if LENGTH in pixels or set(pixels) <= {FLUKE, BLOWHOLE}:
        return pixels, None
    return pixels, (
        f"It is not clear which of its objects is the total length: {name_some(objects)}. "
        "Name it under 'Total length' (--length-object)."
    )


def _date_in(name: str) -> dt.date | None:
    """Only with the year first and in full: 170816 could be of 2016 or of 2017."""
    dates = set()
    for year, _, month, day in _DATE.findall(name):
        with suppress(ValueError):
            dates.add(dt.date(int(year), int(month), int(day)))
    return dates.pop() if len(dates) == 1 and max(dates) <= dt.date.today() else None
