"""Write a Wildbook bulk import: a sheet of encounters, and a folder of their pictures."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from estimators.errors import InputError, counted
from workbench.catalog.details import Details, snapshot_with_details
from workbench.catalog.gate import Catalog
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import Image
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.outgoing import (
    SIMULATED,
    ExportChoices,
    Written,
    position_of,
    require_images,
)
from workbench.exchange.wildbook_import import (
    COMMENTS,
    NO_PICTURE,
    NO_PLACE,
    OWN_MARK,
    pictures_folder,
)
from workbench.exchange.workbook import write_table
from workbench.files import read_bytes, replacing
from workbench.progress import Progress, in_parallel, silent

_Encounter = dict[str, str | float | None]
_ASSET, _PLACE = "Encounter.mediaAsset0", "Encounter.verbatimLocality"
_SIGHTING = "Encounter.occurrenceID"  # newer Wildbooks read it as Encounter.sightingID
_OTHER_SIGHTINGS = ("Encounter.sightingID", "Occurrence.occurrenceID", "Sighting.sightingID")
_WILDBOOK_FIELD = re.compile(r"(Encounter|MarkedIndividual|Occurrence|Sighting|Survey)\.\S+")
_OF_ONE_PICTURE = re.compile(r"Encounter\.(mediaAsset|keyword|quality)\d")
_AT_ONCE = 200  # encounters, as Wildbook's manual advises


def write_wildbook(
    catalog: Catalog, path: Path, choices: ExportChoices, progress: Progress = silent
) -> Written:
    """One encounter for each image. The sheet goes last, so that it names no missing picture."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{path}: Wildbook's sheet is written as .xlsx or .csv.")
    snapshot, details = snapshot_with_details(catalog)
    require_images(snapshot)
    whales = snapshot.roster.whales
    identified = {w for w, own in whales.items() if len(own) > 1 or own[0].name}
    identified |= {w for w, whale in screen_whales(snapshot).items() if whale.marked}
    labels = {whale: snapshot.label(whale) for whale in identified}
    encounters = [
        _encounter(snapshot, image, details[image.id], labels.get(image.whale), choices)
        for image in snapshot.images.values()
    ]
    folder = pictures_folder(path)
    catalog.require_not_own_file(folder)
    pictured = [image for image in snapshot.images.values() if image.photograph]
    write = partial(_write_picture, catalog, snapshot, folder)
    in_parallel(write, pictured, "Writing pictures", progress)

    filled = {name for own in encounters for name, value in own.items() if value not in (None, "")}
    named = dict.fromkeys(name for own in encounters for name in own)
    headings = [name for name in named if name in filled or name == _ASSET]
    write_table(path, "Encounters", [headings, *([e.get(h) for h in headings] for e in encounters)])
    return Written(counted(len(encounters), "encounter"), list(_notes(encounters, folder)))


def _encounter(
    snapshot: Snapshot, image: Image, own: Details, label: str | None, choices: ExportChoices
) -> _Encounter:
    kept = {
        name: text
        for name, text in own.extra.items()
        if _WILDBOOK_FIELD.fullmatch(name) and not _OF_ONE_PICTURE.match(name)
    }
    sightings = [kept.pop(name, None) for name in (_SIGHTING, *_OTHER_SIGHTINGS)]
    if image.photograph:
        sightings.append(f"{snapshot.settings['code']}-{image.photograph.sha256[:16]}")
    genus, _, epithet = choices.species_of(snapshot, own).partition(" ")
    position = position_of(own)
    placed = position or "Encounter.locationID" in kept
    comments = kept.pop(COMMENTS, "")
    if snapshot.simulated and not comments.startswith(SIMULATED):
        comments = f"{SIMULATED}. {comments}"
    carried = json.dumps(_carried(snapshot, image, own), ensure_ascii=False)
    encounter: _Encounter = {
        _ASSET: _file_name(snapshot, image),
        "MarkedIndividual.individualID": label,
        _SIGHTING: next(filter(None, sightings), None),
        "Encounter.year": image.date.year,
        "Encounter.month": image.date.month,
        "Encounter.day": image.date.day,
        "Encounter.hour": int(image.time[:2]) if image.time else None,
        "Encounter.minutes": int(image.time[3:5]) if image.time else None,
        "Encounter.genus": genus,
        "Encounter.specificEpithet": epithet,
        "Encounter.decimalLatitude": position[0] if position else None,
        "Encounter.decimalLongitude": position[1] if position else None,
        _PLACE: choices.locality_of(own) or (None if placed else NO_PLACE),
        "Encounter.groupRole": image.role.label if image.role else None,
        "Encounter.state": None if image.photograph else NO_PICTURE,
        "Encounter.occurrenceRemarks": own.known["notes"],
        COMMENTS: f"{comments.strip()} {OWN_MARK}{carried}".strip(),
    }
    return encounter | {name: text for name, text in kept.items() if encounter.get(name) is None}


def _carried(snapshot: Snapshot, image: Image, own: Details) -> dict[str, str | float]:
    values: dict[str, str | float | None] = {
        "image_id": image.key,
        "survey": snapshot.roster.survey_names[image.survey],
        "seconds": image.time and image.time[6:8],
    }
    for zone, score in image.scores.items():
        values[f"{zone.value}_quality"] = score.quality.value
        values[f"{zone.value}_identifiability"] = score.identifiability.value
    values |= {name: own.known[name] for name in ("altitude_m", "length_m", "length_grade", "lab")}
    return {name: value for name, value in values.items() if value not in (None, "")}


def _file_name(snapshot: Snapshot, image: Image) -> str | None:
    """The image's number makes it unique. Wildbook drops any other kind of character."""
    if (frame := image.photograph) is None:
        return None
    suffix = ".png" if image.crop or frame.path.endswith(".png") else ".jpg"
    stem = unicodedata.normalize("NFKD", Path(frame.file_name).stem).encode("ascii", "ignore")
    start = "simulated " * (snapshot.simulated and b"simulated" not in stem)
    words = f"{start}{snapshot.number_label(image.id)} {stem.decode()[:60]}"
    return " ".join(re.findall("[A-Za-z0-9]+", words)) + suffix


def _write_picture(catalog: Catalog, snapshot: Snapshot, folder: Path, image: Image) -> None:
    source, name = catalog.source_of(image), _file_name(snapshot, image)
    assert source and name
    with replacing(folder / name) as target:
        if source.crop is None and source.path.suffix == target.suffix:
            target.write_bytes(read_bytes(source.path))
        else:
            source.load().save(target, quality=95, subsampling=0, compress_level=3)


def _notes(encounters: Sequence[_Encounter], folder: Path) -> Iterator[str]:
    film = sum(own[_ASSET] is None for own in encounters)
    if film < len(encounters):
        yield f"The pictures are in {folder}."
    if film:
        yield (
            f"Without a picture: {counted(film, 'film record')}, in the state '{NO_PICTURE}' as "
            "Wildbook asks."
        )
    if unplaced := sum(own[_PLACE] == NO_PLACE for own in encounters):
        yield (
            f"Without a position: {counted(unplaced, 'image')}, with the locality '{NO_PLACE}'. "
            "Give a locality (--locality) to name the place."
        )
    if len(encounters) > _AT_ONCE:
        yield f"Wildbook advises {_AT_ONCE} rows or fewer an import, so upload the sheet in parts."
