"""Add, change and remove cameras and altimeters. Each action says how the lengths move."""

import math
from dataclasses import dataclass

from sqlalchemy import Table, func, select

from catalog_schema.tables import altimeters, cameras, scales, targets
from estimators.errors import InputError, counted
from estimators.lengths.photogrammetry import Optics
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.effect import Effect
from workbench.catalog.lengths.scale import MOST_TILT, require_optics, require_within
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person, folded, tidy
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.transaction import Transaction, Values
from workbench.vision.pictures import peek_exposure

_FILM_DIAGONAL_MM = math.hypot(36, 24)


@dataclass(frozen=True)
class Suggestion:
    """A camera's details, for a person to confirm. `about` says where they came from."""

    name: str = ""
    pixel_mm: float | None = None
    focal_mm: float | None = None
    frame_pixels: int | None = None
    about: str = ""


def suggest_camera(catalog: Catalog, image: Image) -> Suggestion:
    """A pixel size that rests on the rounded 35 mm equivalent is mentioned, but not filled in."""
    if (frame := image.photograph) is None:
        raise InputError(f"Image {image.id} has no picture.")
    exif = peek_exposure(catalog.folder / frame.path)
    focal, side = exif.focal_length_mm, max(frame.width, frame.height)
    about = (
        f"From the EXIF of {frame.file_name}. Check each number: its focal length is nominal, and "
        "a resized picture keeps the EXIF of the original."
    )
    if exif.pixel_mm is None and focal and exif.focal_35_mm:
        diagonal = _FILM_DIAGONAL_MM * focal / exif.focal_35_mm
        sensor = diagonal * side / math.hypot(frame.width, frame.height)
        about += f" The sensor seems about {sensor:.0f} mm wide; take the maker's figure."
    name = f"{exif.model} {focal:g} mm".strip() if focal else exif.model
    return Suggestion(name, exif.pixel_mm, focal, side, about)


def pixel_from_sensor(sensor_mm: float, frame_pixels: int | None) -> float:
    require_within("The sensor's width", sensor_mm, 2, 250, "mm")
    if not frame_pixels:
        raise InputError("The sensor's width gives a pixel size only with the frame's pixels.")
    return sensor_mm / frame_pixels


def save_camera(
    catalog: Catalog,
    person: Person,
    name: str,
    optics: Optics,
    frame_pixels: int | None = None,
    most_tilt: float = MOST_TILT,
    camera: int | None = None,
) -> Remarks:
    """Add a camera, or change `camera`."""
    require_optics(optics)
    require_within("The greatest tilt", most_tilt, 0, 30, "degrees")
    if frame_pixels is not None:
        require_within("The frame's longer side", frame_pixels, 100, 60_000, "pixels")
        sensor = frame_pixels * optics.pixel_mm
        require_within("The sensor's width (pixel size × pixels)", sensor, 2, 250, "mm")
    values = vars(optics) | {"frame_pixels": frame_pixels, "most_tilt": most_tilt}
    return _save(catalog, person, cameras, camera, name, values)


def save_altimeter(
    catalog: Catalog,
    person: Person,
    name: str,
    offset_m: float = 0.0,
    slope: float = 1.0,
    cv: float | None = None,
    altimeter: int | None = None,
) -> Remarks:
    """Add an altimeter, or change `altimeter`. The values hold until it has enough targets."""
    require_within("The offset", offset_m, -50, 50, "m")
    require_within("The slope", slope, 0.5, 2, "metres to a metre read")
    if cv is not None:
        require_within("The error of one reading", 100 * cv, 0.05, 50, "per cent")
    values = {"offset_m": offset_m, "slope": slope, "cv": cv}
    return _save(catalog, person, altimeters, altimeter, name, values)


def remove_camera(catalog: Catalog, person: Person, camera: int) -> None:
    _remove(catalog, person, cameras, camera)


def remove_altimeter(catalog: Catalog, person: Person, altimeter: int) -> None:
    _remove(catalog, person, altimeters, altimeter)


def _save(
    catalog: Catalog, person: Person, table: Table, row: int | None, name: str, values: Values
) -> Remarks:
    kind, name = table.name.removesuffix("s"), tidy(name)
    if not name or not name.isprintable():
        raise InputError(f"The {kind} needs a name, in printable characters.")
    with catalog.write(person.name, "calibrate") as tx:
        require_curator(tx, person)
        if (twin := tx.get(table, folded=folded(name))) and twin.id != row:
            raise InputError(f"Another {kind} is already called {twin.name}.")
        if row is None:
            tx.insert(table, name=name, folded=folded(name), **values)
            tx.summary = f"Added the {kind} {name}"
            return Remarks(["No length changes until it is given to images."])
        tx.require(table, row)
        effect = Effect(catalog, tx)
        tx.put(table, {"id": row}, name=name, folded=folded(name), **values)
        tx.summary = f"Changed the {kind} {name}"
        return Remarks(effect.lines())


def _remove(catalog: Catalog, person: Person, table: Table, row: int) -> None:
    kind = table.name.removesuffix("s")
    with catalog.write(person.name, "calibrate") as tx:
        require_curator(tx, person)
        name = tx.require(table, row).name
        for user, noun in ((scales, "image"), (targets, "target")):
            if count := _uses(tx, user, f"{kind}_id", row):
                raise InputError(f"{name} is used by {counted(count, noun)}, so it stays.")
        tx.delete(table, id=row)
        tx.summary = f"Removed the {kind} {name}"


def _uses(tx: Transaction, table: Table, column: str, row: int) -> int:
    return tx.connection.scalar(select(func.count()).where(table.c[column] == row)) or 0
