"""Write a Darwin Core Archive: a table of occurrences, its description, and GBIF's metadata."""

import datetime as dt
import math
import re
import uuid
import zipfile
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from estimators.errors import counted
from workbench import ASSETS
from workbench.catalog.details import Details, snapshot_with_details
from workbench.catalog.gate import Catalog
from workbench.catalog.marking import screen_whales
from workbench.catalog.origin import catalogue_uuid
from workbench.catalog.records import Role
from workbench.exchange.outgoing import (
    SIMULATED,
    ExportChoices,
    Written,
    position_of,
    require_images,
)
from workbench.files import replacing
from workbench.progress import Progress, silent, tracked

_Occurrence = dict[str, object]
_LONGEST_DEGREE = 111_700  # metres, of latitude at the poles
_UNMARKED = "Not marked well enough to be recognised: the same animal may have other organismIDs."
_STAGES: dict[Role | None, str] = {
    Role.CALF: "calf",
    Role.YEARLING: "yearling",
    Role.COW_WITH_CALF: "adult",
    Role.COW_WITH_YEARLING: "adult",
}


def write_darwin_core(
    catalog: Catalog, path: Path, choices: ExportChoices, progress: Progress = silent
) -> Written:
    """One occurrence for each image. Times are local, and so carry no zone."""
    snapshot, details = snapshot_with_details(catalog)
    require_images(snapshot)
    origin = catalogue_uuid(catalog)
    marked = {number for number, whale in screen_whales(snapshot).items() if whale.marked}
    labels = {whale: snapshot.label(whale) for whale in snapshot.roster.whales}
    label = f"{SIMULATED}. " * snapshot.simulated
    title = f"{label}Photo-identification catalogue {catalog.folder.name}"
    rows: list[_Occurrence] = []
    for image in tracked(snapshot.images.values(), len(snapshot.images), "Listing", progress):
        own = details[image.id]
        notes = None if choices.coarsen else own.known["notes"]  # a note may give the place away
        rows.append(
            {
                "occurrenceID": uuid.uuid5(origin, f"image {image.id}").urn,
                "basisOfRecord": "MachineObservation",
                "occurrenceStatus": "present",
                "scientificName": choices.species_of(snapshot, own),
                "kingdom": "Animalia",
                "eventDate": "T".join(filter(None, [image.date.isoformat(), image.time])),
                "eventRemarks": f"Survey {snapshot.roster.survey_names[image.survey]}",
                **_place(own, choices),
                "organismID": uuid.uuid5(origin, f"whale {image.whale}").urn,
                "organismName": labels[image.whale],
                "organismRemarks": None if image.whale in marked else _UNMARKED,
                "individualCount": 1,
                "lifeStage": _STAGES.get(image.role),
                "sex": "female" if _STAGES.get(image.role) == "adult" else None,
                "catalogNumber": image.key,
                "datasetName": title,
                "occurrenceRemarks": f"{label}{notes or ''}",
            }
        )
    lines = [list(rows[0]), *(row.values() for row in rows)]
    files = {
        "occurrence.txt": "".join("\t".join(map(_one_line, line)) + "\n" for line in lines),
        "meta.xml": _rendered("meta.xml", terms=list(rows[0])),
        "eml.xml": _rendered(
            "eml.xml",
            package=f"{origin}/v{snapshot.revision}",
            title=title,
            label=label,
            today=dt.date.today(),
            choices=choices,
            images=counted(len(rows), "image"),
            box=_bounds(rows),
            first=min(survey.first_day for survey in snapshot.roster.surveys),
            last=max(survey.last_day for survey in snapshot.roster.surveys),
            species=sorted({str(row["scientificName"]) for row in rows}),
        ),
    }
    with replacing(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return Written(counted(len(rows), "occurrence"), _notes(rows, choices))


def coarsened(north: float, east: float, side: float) -> tuple[float, float, int]:
    """The middle of the position's grid cell, and the metres within which the whole cell lies."""

    def cell(value: float, limit: int) -> tuple[float, float]:
        low = math.floor(round(min(value, limit - 1e-6) / side, 9)) * side
        return max(low, -limit), min(low + side, limit)

    (south, top), (west, right) = cell(north, 90), cell(east, 180)
    widest = 1 if south < 0 < top else math.cos(math.radians(min(abs(south), abs(top))))
    metres = _LONGEST_DEGREE * math.hypot(top - south, (right - west) * widest) / 2
    return round((south + top) / 2, 7), round((west + right) / 2, 7), math.ceil(metres)


def _place(own: Details, choices: ExportChoices) -> _Occurrence:
    position = position_of(own)
    north, east = position or (None, None)
    metres = withheld = None
    if choices.coarsen:
        withheld = "Notes and the record's own locality are withheld."
        if position:
            north, east, metres = coarsened(*position, choices.coarsen)
            withheld = (
                f"The exact position is withheld: this is the middle of a cell of "
                f"{choices.coarsen:g} degrees. {withheld}"
            )
    return {
        "locality": choices.locality if choices.coarsen else choices.locality_of(own),
        "decimalLatitude": north,
        "decimalLongitude": east,
        "geodeticDatum": "WGS84" if position else None,
        "coordinateUncertaintyInMeters": metres,
        "informationWithheld": withheld,
    }


def _bounds(rows: Sequence[_Occurrence]) -> dict[str, str]:
    """The box of the positions as published, which gives nothing more away."""
    north, east = (
        [value for row in rows if isinstance(value := row[f"decimal{name}"], float)]
        for name in ("Latitude", "Longitude")
    )
    if not north:
        return {}
    sides = {"west": min(east), "east": max(east), "north": max(north), "south": min(north)}
    return {side: _one_line(value) for side, value in sides.items()}


def _one_line(value: object) -> str:
    """With no tabs or line breaks, the table needs no quoting, which readers disagree on."""
    if isinstance(value, float):
        return f"{value:.7f}".rstrip("0").rstrip(".")
    return "" if value is None else re.sub(r"[\s\x00-\x1f]+", " ", str(value)).strip()


def _rendered(name: str, **values: object) -> str:
    environment = Environment(
        loader=FileSystemLoader(ASSETS / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return re.sub(r"[\x00-\x08\x0b-\x1f]", " ", environment.get_template(name).render(values))


def _notes(rows: Sequence[_Occurrence], choices: ExportChoices) -> list[str]:
    notes = [
        f"Positions are coarsened to {choices.coarsen:g} degrees, and notes are withheld."
        if choices.coarsen
        else "Positions are exact and notes are included. To withhold both, coarsen (--coarsen)."
    ]
    if unplaced := sum(row["decimalLatitude"] is None for row in rows):
        notes.append(f"Without a position: {counted(unplaced, 'image')}.")
    return [*notes, "The archive names no licence. GBIF asks for one when it is published."]
