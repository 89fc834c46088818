"""Read a Wildbook bulk import sheet, by turning it into a sighting table."""

import datetime as dt
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from estimators.errors import counted, name_some
from workbench.catalog.ingest import Batch
from workbench.catalog.records import Role
from workbench.exchange.locating import Locator
from workbench.exchange.sightings import COLUMNS
from workbench.exchange.tables import Row, Table, plain
from workbench.exchange.values import Cells, is_missing

HEADINGS = {
    name: name
    for name in ("encounter_year", "encounter_mediaasset0", "encounter_dateinmilliseconds")
}
"""The headings by which a sheet is known to be Wildbook's."""

COMMENTS = "Encounter.researcherComments"
OWN_MARK = "Bowhead Workbench: "
"""In the comments, it starts the sighting table's columns for which Wildbook has no field."""
NO_PLACE = "Not recorded"
NO_PICTURE = "unidentifiable"  # the state that Wildbook asks for

_FIELDS = {
    "whale_id": ("MarkedIndividual.individualID", "Encounter.individualID"),
    "latitude": ("Encounter.decimalLatitude", "Encounter.latitude"),
    "longitude": ("Encounter.decimalLongitude", "Encounter.longitude"),
    "notes": ("Encounter.occurrenceRemarks", "Encounter.sightingRemarks"),
}
_DAY = ("Encounter.year", "Encounter.month", "Encounter.day")
_CLOCK = ("Encounter.hour", "Encounter.minutes")
_ASSET = re.compile(r"encounter_mediaasset\d+")
_SHOWN = {"file": "Encounter.mediaAsset", **{name: own[0] for name, own in _FIELDS.items()}}


def pictures_folder(sheet: Path) -> Path:
    return sheet.with_name(f"{sheet.stem} pictures")


def as_sighting_table(table: Table, batch: Batch) -> Table:
    """One row for each picture of each encounter. Any other kind of table is left as it is."""
    if "date" in table.columns or not table.columns.keys() & HEADINGS.keys():
        return replace(table, columns={n: i for n, i in table.columns.items() if n not in HEADINGS})
    return _Sheet(table, batch).translated()


class _Encounter:
    """A row. Cells are taken out as they are understood, and what is left is kept as it is."""

    def __init__(self, table: Table, row: Row, problems: list[str]) -> None:
        self.cells = Cells(table, (row[0], list(row[1])), problems)

    def text(self, heading: str) -> str:
        return self.cells.text(plain(heading))

    def whole(self, heading: str, least: int, most: int) -> int | None:
        """Wildbook writes -1, or 0 for a day or month, where it does not know."""

        def parse(text: str) -> int | None:
            if not re.fullmatch(r"-?\d{1,9}([.,]0*)?", text):
                raise ValueError("is not a whole number")
            if (value := int(re.split("[.,]", text)[0])) in range(-1, min(least, 1)):
                return None
            if not least <= value <= most:
                raise ValueError(f"is not between {least} and {most}")
            return value

        return self.cells.read(plain(heading), parse)


class _Sheet:
    def __init__(self, table: Table, batch: Batch) -> None:
        self._given, self._batch = table, batch
        self._index = {plain(heading): i for i, heading in enumerate(table.headings) if heading}
        self._table = replace(table, columns=self._index)
        self._assets = [name for name in self._index if _ASSET.fullmatch(name)]
        self._locator = Locator(table.path.parent)
        self._species: set[str] = set()
        self._unlinked = self._hours_only = self._simulated = 0

    def translated(self) -> Table:
        known = {n: i for n, i in self._given.columns.items() if n not in HEADINGS}
        rows = []
        for row in self._table.rows:
            encounter = _Encounter(self._table, row, self._batch.problems)
            typed = {name: row[1][index] for name, index in known.items()}
            for values in self._images(encounter):
                own = typed | {name: text for name, text in values.items() if text}
                rows.append((row[0], own, encounter.cells.cells))
        names = list(dict.fromkeys(["date", "whale_id", *(n for _, own, _ in rows for n in own)]))
        kept = [
            index
            for index in range(len(self._table.headings))
            if index not in known.values() and any(cells[index] for _, _, cells in rows)
        ]
        self._batch.notes += [f"{self._table.source}: {note}." for note in self._notes()]
        return replace(
            self._table,
            headings=[_SHOWN.get(n, n) for n in names] + [self._table.headings[i] for i in kept],
            columns={name: index for index, name in enumerate(names)},
            rows=[
                (line, [own.get(name, "") for name in names] + [cells[i] for i in kept])
                for line, own, cells in rows
            ],
        )

    def _images(self, encounter: _Encounter) -> Iterator[dict[str, str]]:
        values = self._carried(encounter)
        values["date"] = self._date(encounter)
        values["time"] = self._time(encounter, values.pop("seconds", "00"))
        values |= {name: self._either(encounter, *own) for name, own in _FIELDS.items()}
        if values["whale_id"].casefold() == "unassigned":
            values["whale_id"] = ""
        if plain(encounter.text("Encounter.groupRole")) in list(Role):
            values["role"] = self._take(encounter, "Encounter.groupRole")
        elif plain(encounter.text("Encounter.lifeStage")) == Role.CALF:
            values["role"] = Role.CALF.value
        if genus := encounter.text("Encounter.genus"):
            self._species.add(f"{genus} {encounter.text('Encounter.specificEpithet')}".strip())
        typed = dict.fromkeys(self._take(encounter, name) for name in self._assets)
        files = [self._located(name) for name in typed if not is_missing(name)]
        self._unlinked += len(files) > 1 and is_missing(values["whale_id"])
        for file in (files or [""]) if encounter.cells.sound else ():
            yield values | {"file": file}
            values.pop("image_id", None)  # a picture that was added in Wildbook is a new image

    def _take(self, encounter: _Encounter, heading: str, leaving: str = "") -> str:
        if text := encounter.text(heading):
            encounter.cells.cells[self._index[plain(heading)]] = leaving
        return text

    def _either(self, encounter: _Encounter, first: str, second: str) -> str:
        one, other = self._take(encounter, first), self._take(encounter, second)
        if one and other and one != other:
            encounter.cells.complain(plain(second), f"'{other}' is not the '{one}' of {first}")
        return one or other

    def _carried(self, encounter: _Encounter) -> dict[str, str]:
        """What an export of ours put in the comments."""
        comments, mark, rest = encounter.text(COMMENTS).partition(OWN_MARK + "{")
        if not mark:
            return {}
        try:
            carried = json.loads("{" + rest)
        except ValueError:
            encounter.cells.complain(plain(COMMENTS), f"what follows '{OWN_MARK}' is damaged")
            return {}
        self._take(encounter, COMMENTS, leaving=comments.strip())
        self._simulated += comments.startswith("SIMULATED")
        for heading, filler in (("verbatimLocality", NO_PLACE), ("state", NO_PICTURE)):
            if encounter.text(f"Encounter.{heading}") == filler:
                self._take(encounter, f"Encounter.{heading}")
        return {name: str(v) for name, v in carried.items() if name in (*COLUMNS, "seconds")}

    def _date(self, encounter: _Encounter) -> str:
        spans = zip(_DAY, (1900, 1, 1), (2100, 12, 31), strict=True)
        year, month, day = parts = [encounter.whole(*span) for span in spans]
        if year and month and day:
            with suppress(ValueError):
                date = dt.date(year, month, day)
                for heading in _DAY:
                    self._take(encounter, heading)
                return date.isoformat()
            encounter.cells.complain(plain(_DAY[2]), f"{year}-{month:02} has no day {day}")
        elif encounter.cells.sound:
            cause = "it is not given, and an image needs its year, month and day"
            if encounter.text("Encounter.dateInMilliseconds"):
                cause += ". Encounter.dateInMilliseconds does not say what the local day was"
            heading = _DAY[parts.index(None)]
            column = plain(heading) if plain(heading) in self._index else heading
            encounter.cells.complain(column, f"{cause}. Fill it in, or remove the row")
        return ""

    def _time(self, encounter: _Encounter, seconds: str) -> str:
        hour, minutes = encounter.whole(_CLOCK[0], 0, 24), encounter.whole(_CLOCK[1], 0, 59)
        if hour is None or minutes is None:
            self._hours_only += hour is not None
            return ""
        for heading in _CLOCK:
            self._take(encounter, heading)
        return f"{hour % 24:02}:{minutes:02}:{seconds}"

    def _located(self, name: str) -> str:
        """Wildbook is given bare names, so the picture may lie in a folder beside the sheet."""
        for path in (name, f"{pictures_folder(self._table.path).name}/{name}"):
            if self._locator.find(path):
                return path
        found = [path for folder in self._folders if self._locator.find(path := f"{folder}/{name}")]
        if len(found) > 1:
            self._batch.problems.append(
                f"{self._table.source}: '{name}' could be {name_some(found)}. Add its folder."
            )
        return found[0] if found else name

    @cached_property
    def _folders(self) -> list[str]:
        return sorted(path.name for path in self._table.path.parent.glob("*/"))

    def _notes(self) -> Iterator[str]:
        yield f"read as a Wildbook sheet of {counted(len(self._table.rows), 'encounter')}"
        if self._simulated:
            yield "its data are SIMULATED"
        if len(self._species) > 1:
            names = name_some(sorted(self._species))
            yield f"it has several species ({names}), which would be counted as one population"
        if self._unlinked:
            yield (
                f"{counted(self._unlinked, 'encounter has', 'encounters have')} several pictures "
                "but no individual, so each picture stands as a whale until it is matched"
            )
        if self._hours_only:
            yield (
                f"{counted(self._hours_only, 'encounter has', 'encounters have')} an hour but no "
                "minutes, which is not taken as a time"
            )
