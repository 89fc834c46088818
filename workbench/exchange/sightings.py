"""The sighting table: one row an image. docs/formats.md describes its columns."""

import datetime as dt
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from estimators.errors import counted, name_some
from estimators.lengths.settings import Settings
from estimators.scores import Identifiability, Quality, Scores, Zone, ZoneScore
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import Batch, Sighting
from workbench.catalog.ingest.batch import COW, DETAILS, POINTS, crop_columns, crop_in
from workbench.catalog.lengths.reading import CARRIED, carried_columns
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import Role, folded
from workbench.exchange.dates import DateOrder, parse_date, parse_time
from workbench.exchange.locating import Locator
from workbench.exchange.outgoing import SIMULATED
from workbench.exchange.tables import Table, plain
from workbench.exchange.values import (
    Cells,
    could_be_thousands,
    grade,
    identifier,
    is_missing,
    normal,
    number,
)
from workbench.exchange.workbook import write_table
from workbench.vision.pictures import Picture

_SCORE_COLUMNS = [f"{z.value}_{kind}" for z in Zone for kind in ("quality", "identifiability")]
COLUMNS = (
    *("image_id", "file", "date", "time", "survey", "whale_id", "role"),
    *(*_SCORE_COLUMNS, *DETAILS, "imported_as", *POINTS, COW),
)
ZONE_WORDS = {
    Zone.MIDBACK: ("mb", "midback", "mid_back"),
    Zone.LOWER_BACK: ("lb", "lower_back", "lowerback"),
    Zone.ROSTRUM: ("r", "rostrum"),
    Zone.FLUKES: ("f", "flukes", "fluke"),
}
HEADINGS = {
    **{spelling: name for name in COLUMNS for spelling in (name, name.replace("_", ""))},
    **{
        f"{word}_{kind}": f"{zone.value}_{kind}"
        for zone, words in ZONE_WORDS.items()
        for word in words
        for kind in ("quality", "identifiability")
    },
    **dict.fromkeys(("filename", "file_name"), "file"),
    **dict.fromkeys(("lon", "long"), "longitude"),
    "lat": "latitude",
}
_LABEL = "simulated_data"  # a column of every export of a simulated catalogue
_LONGEST_M = 35  # of any whale
_NO_NAME = frozenset(
    {
        "unknown",
        "unidentified",
        "unid",
        "unk",
        "no id",
        "??",
        "???",
        "--",
        "n.a.",
        "n.a",
        "not identified",
    }
)

Pictures = Mapping[Path, Picture | str]
"""Each file that was looked at: the picture, or why it cannot be read."""


def with_picture(sighting: Sighting, picture: Picture, undated: dt.date | None) -> Sighting:
    """Fill in from EXIF what the row leaves out."""
    taken, details = picture.exposure.taken, dict(sighting.details)
    date = sighting.date or (taken.date() if taken else undated)
    time = sighting.time or (str(taken.time()) if taken and taken.date() == date else None)
    position = {"latitude": picture.exposure.latitude, "longitude": picture.exposure.longitude}
    if not details.keys() & position.keys():
        details |= {name: value for name, value in position.items() if value is not None}
    if picture.exposure.above_sea_m is not None:
        details.setdefault("altitude_m", picture.exposure.above_sea_m)
    filled = details.keys() - sighting.details.keys()
    filled |= {name for name in ("date", "time") if taken and not getattr(sighting, name)}
    return replace(
        sighting,
        picture=picture,
        date=date,
        time=time,
        details=details,
        from_exif=frozenset(filled),
    )


class SightingReader:
    """Reads a table's rows first, and their pictures once those have been inspected."""

    def __init__(
        self, table: Table, order: DateOrder, batch: Batch, need_pictures: bool = True
    ) -> None:
        self._table, self._order, self._batch = table, order, batch
        self._locator = Locator(table.path.parent)
        self._need_pictures, self.headings = need_pictures, table.headings
        self._others = table.others()
        label = self._others.get(_LABEL)
        self.simulated = label is not None and {c[label] for _, c in table.rows} == {SIMULATED}
        if self.simulated:
            del self._others[_LABEL]
        self._rows = [self._read(Cells(table, row, batch.problems)) for row in table.rows]
        self._explain()

    def files(self) -> list[Path]:
        return [path for _, _, path in self._rows if path]

    def finish(self, pictures: Pictures, undated: dt.date | None) -> None:
        sightings = []
        for cells, sighting, path in self._rows:
            picture = pictures[path] if path else None
            if isinstance(picture, str):
                cells.complain("file", picture)
            elif picture:
                sighting = with_picture(sighting, picture, undated)
                crop = crop_in(sighting.details)
                if crop and (fault := crop.fault(picture.width, picture.height)):
                    cells.complain(POINTS[0], fault)
            elif crop_in(sighting.details) and cells.sound:
                cells.complain("file", "it is empty, but the row has a crop, which needs a picture")
            elif sighting.date is None and cells.sound:
                cells.complain("date", "it is empty, and there is no picture to take a date from")
            if cells.sound:
                sightings.append(sighting)
        self._batch.tables.append(sightings)

    def _read(self, cells: Cells) -> tuple[Cells, Sighting, Path | None]:
        date, time = cells.read("date", partial(parse_date, order=self._order)) or (None, None)
        name, role = cells.read("whale_id", _name), cells.read("role", _role)
        blanks = {column for column, value in (("whale_id", name), ("role", role)) if not value}
        details = {column: cells.read(column, parse) for column, parse in _DETAIL_READERS.items()}
        details["notes"] = cells.text("notes") or None
        if 0 < len(empty := [c for c in POINTS if details[c] is None]) < 4 and cells.sound:
            cells.complain(empty[0], f"it is empty, but a crop needs all of {', '.join(POINTS)}")
        sighting = Sighting(
            origin=self._table.place(cells.line),
            date=date,
            time=cells.read("time", parse_time) or time,
            key=cells.read("image_id", identifier),
            file_name=cells.text("imported_as") or None,
            survey=cells.read("survey", normal),
            name=name,
            role=role,
            blanks=frozenset(blanks & self._table.columns.keys()),
            scores=_scores(cells),
            details={column: value for column, value in details.items() if value is not None},
            extra={
                h: cells.cells[index] for h, index in self._others.items() if cells.cells[index]
            },
        )
        return cells, sighting, cells.read("file", self._locate)

    def _locate(self, typed: str) -> Path:
        if (path := self._locator.find(typed)) is None:
            if not self._need_pictures:
                return self._locator.folder / folded(typed).replace("\\", "/")
            raise ValueError(f"was not found (looked for from {self._locator.folder.resolve()})")
        return path

    def _explain(self) -> None:
        notes = [f"it holds {SIMULATED}"] * self.simulated
        if unused := [heading for heading in self._others if heading not in CARRIED]:
            notes.append(f"kept as they are, but not used: the columns {name_some(unused, 12)}")
        lengths = ((c.line, float(row.details.get("length_m", 0))) for c, row, _ in self._rows)
        if long := [f"line {line}" for line, metres in lengths if metres > Settings.longest_m]:
            notes.append(
                f"length_m is over {Settings.longest_m:g}, longer than any bowhead, in "
                f"{name_some(long)}. If the column is in feet, change it to metres first"
            )
        if "whale_id" not in self._table.columns:
            notes.append("there is no column whale_id, so each row stands as a whale of its own")
        typed = {cells.text("whale_id") for cells, row, _ in self._rows if row.name is None}
        if words := sorted(typed - {"", "NA", "?"}):
            notes.append(f"the whale_id {name_some(words)} is taken to mean not identified")
        if floated := [
            r.name or "" for _, r, _ in self._rows if re.fullmatch(r"\d+[.,]0", r.name or "")
        ]:
            notes.append(f"IDs are text, so the whale '{floated[0]}' is not '{floated[0][:-2]}'")
        names = [*dict.fromkeys(row.name for _, row, _ in self._rows if row.name)]
        if dated := [name for name in names if re.fullmatch(r"(19|20)\d\d-[01]\d-[0-3]\d", name)]:
            notes.append(f"a spreadsheet may have made dates of the IDs {name_some(dated)}")
        if several := [name for name in names if re.search("[,;&]| and ", name)]:
            notes.append(
                f"'{several[0]}' is taken as one whale's ID; two whales in a frame need a row each"
            )
        if moved := self._locator.relocated:
            notes.append(
                f"{counted(len(moved), 'picture')} named by a path on another computer, such as "
                f"{moved[0]}, turned up beside the table"
            )
        today = dt.date.today()
        if late := [f"line {c.line}" for c, row, _ in self._rows if row.date and row.date > today]:
            notes.append(f"the date is in the future in {name_some(late)}")
        self._batch.notes += [f"{self._table.source}: {note}." for note in notes]


def _name(text: str) -> str | None:
    name = identifier(text)
    return None if is_missing(name) or name.casefold() in _NO_NAME else name


def _role(text: str) -> Role:
    if plain(text) not in list(Role):
        raise ValueError(f"is none of {', '.join(Role)}")
    return Role(plain(text))


def _altitude(text: str) -> float:
    if could_be_thousands(text, ".,") and abs(number(text)) < 10:
        raise ValueError("could have decimals or a thousands separator; write it without")
    return number(text, -500, 20_000)


def _length(text: str) -> float:
    if (value := number(text)) > _LONGEST_M:
        unit = "feet" if value < 120 else "centimetres" if value < 3_500 else "millimetres"
        raise ValueError(f"is longer than any whale. Is it in {unit}? Lengths must be in metres")
    return number(text, 0, _LONGEST_M)


def _pixels(text: str) -> float:
    if could_be_thousands(text):
        raise ValueError("could have decimals or a thousands separator; write it without")
    return round(number(text), 2)


_DETAIL_READERS: dict[str, Callable[[str], float | str]] = {
    "latitude": partial(number, least=-90, most=90),
    "longitude": partial(number, least=-180, most=360),
    "altitude_m": _altitude,
    "length_m": _length,
    "length_grade": normal,
    "lab": normal,
    **dict.fromkeys(POINTS, _pixels),
    COW: identifier,
}


def _scores(cells: Cells) -> Scores:
    scores = {}
    for zone in Zone:
        columns = f"{zone.value}_quality", f"{zone.value}_identifiability"
        quality = cells.read(columns[0], partial(grade, scale=Quality))
        marks = cells.read(columns[1], partial(grade, scale=Identifiability))
        if quality and marks:
            scores[zone] = ZoneScore(quality, marks)
        elif (quality or marks) and cells.sound:
            cause = f"it is empty, but the {zone.label} needs both scores or neither"
            cells.complain(columns[quality is not None], cause)
    return scores


def write_sightings(catalog: Catalog, path: Path) -> int:
    """Write every image, as CSV or xlsx by the suffix, and say how many there are.

    A whale gets an ID if it has a name or several images, or if being identified is what marks it.
    """
    snapshot, details = snapshot_with_details(catalog)
    whales = snapshot.roster.whales
    identified = {w for w, images in whales.items() if len(images) > 1 or images[0].name}
    if not snapshot.protocol.zones:
        identified |= {w for w, whale in screen_whales(snapshot).items() if whale.marked}
    labels = {whale: snapshot.label(whale) for whale in identified}
    others = {image: own.extra for image, own in details.items()}
    with catalog.read() as connection:
        for image_id, cells in carried_columns(connection, catalog.snapshot(connection)).items():
            others[image_id] = {
                h: v for h, v in others.get(image_id, {}).items() if h not in CARRIED
            } | cells
    if snapshot.simulated:
        others = {image: own | {_LABEL: SIMULATED} for image, own in others.items()}
    extra = list(dict.fromkeys(heading for own in others.values() for heading in own))
    folder = path.resolve().parent
    keys = {image.key for image in snapshot.images.values()}
    rows: list[list[str | float | None]] = [[*COLUMNS, *extra]]
    for image in snapshot.images.values():
        picture, own = catalog.picture_of(image), details[image.id]
        scores = [str(image.scores.get(zone, " ")).split(" ") for zone in Zone]
        rows.append(
            [
                image.key,
                _relative(picture, folder) if picture else None,
                image.date.isoformat(),
                image.time,
                snapshot.roster.survey_names[image.survey],
                labels.get(image.whale),
                image.role and image.role.value,
                *(half for pair in scores for half in pair),
                *own.known.values(),
                image.photograph.file_name if image.photograph else None,
                *crop_columns(image.crop).values(),
                own.cow if own.cow in keys else None,  # the cow's import may have been undone
                *(others[image.id].get(heading) for heading in extra),
            ]
        )
    write_table(path, "Sightings", rows)
    return len(rows) - 1


def _relative(picture: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(picture, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return picture.as_posix()
