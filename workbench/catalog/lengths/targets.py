"""Calibrate an altimeter from pictures of something of known length."""

import json
import math
from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import Connection, select

from catalog_schema.tables import altimeters, cameras, images, photographs, targets
from estimators.errors import InputError, counted
from estimators.lengths.axis import Point
from estimators.lengths.outliers import outlying
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.effect import Effect
from workbench.catalog.lengths.scale import (
    FEWEST_TARGETS,
    Altimeter,
    Camera,
    Equipment,
    load_equipment,
    require_altitude,
    require_within,
)
from workbench.catalog.people import require_curator
from workbench.catalog.records import Person
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.store import store_picture, stored_path
from workbench.catalog.transaction import Transaction
from workbench.vision.pictures import Picture

_FEWEST_PIXELS = 20


@dataclass(frozen=True)
class Pass:
    """`residual_m` is the true altitude less the calibrated reading."""

    id: int
    name: str
    camera: str
    known_m: float
    pixels: float
    reading_m: float
    true_m: float
    residual_m: float
    outlier: bool


def load_passes(connection: Connection, equipment: Equipment) -> dict[int, list[Pass]]:
    """By altimeter."""
    rows = defaultdict(list)
    for row in connection.execute(select(targets).order_by(targets.c.id)):
        rows[row.altimeter_id].append(row)
    found: dict[int, list[Pass]] = {altimeter: [] for altimeter in equipment.altimeters}
    for altimeter, own in rows.items():
        line = equipment.altimeters[altimeter].calibration
        used = [equipment.cameras[row.camera_id] for row in own]
        true = [c.optics.altitude_for(r.pixels, r.known_m) for c, r in zip(used, own, strict=True)]
        odd = outlying([row.reading_m for row in own], true)
        for row, camera, height, outlier in zip(own, used, true, odd, strict=True):
            miss = height - line.offset_m - line.slope * row.reading_m
            seen = (row.known_m, row.pixels, row.reading_m)
            found[altimeter].append(
                Pass(row.id, row.name, camera.name, *seen, height, miss, outlier)
            )
    return found


def describe_fit(altimeter: Altimeter) -> str:
    line = altimeter.calibration
    how = f"fitted to {counted(altimeter.targets, 'target')}"
    if (wanted := FEWEST_TARGETS - altimeter.targets) > 0:
        how = f"as typed; a fit needs {counted(wanted, 'more target')}"
    return (
        f"True altitude = {line.offset_m:.2f} m + {line.slope:.4f} × reading, with an error of "
        f"{line.cv:.1%} in one reading ({how})."
    )


def add_target(
    catalog: Catalog,
    person: Person,
    altimeter: int,
    camera: int,
    picture: Picture,
    ends: tuple[Point, Point],
    known_m: float,
    reading_m: float,
) -> Remarks:
    require_within("The target's length", known_m, 0.2, 500, "m")
    require_altitude(reading_m)
    pixels, name = math.dist(*ends), picture.path.name
    with catalog.write(person.name, "calibrate") as tx:
        require_curator(tx, person)
        tx.require(cameras, camera)
        title, effect = tx.require(altimeters, altimeter).name, Effect(catalog, tx)
        used = load_equipment(tx.connection).cameras[camera]
        _require_usable(used, picture, pixels, known_m, reading_m)
        frame = tx.get(photographs, sha256=picture.sha256)
        if frame and tx.get(targets, altimeter_id=altimeter, photograph_id=frame.id):
            raise InputError(f"{name} is already a target of {title}. One picture is one pass.")
        store_picture(catalog, picture)
        size = {"width": picture.width, "height": picture.height}
        stored = {"sha256": picture.sha256, "path": stored_path(picture), "file_name": name}
        tx.insert(
            targets,
            altimeter_id=altimeter,
            camera_id=camera,
            photograph_id=frame.id if frame else tx.insert(photographs, **stored, **size),
            name=name,
            points=json.dumps(ends),
            pixels=pixels,
            known_m=known_m,
            reading_m=reading_m,
        )
        tx.summary = f"Added the target {name} to the altimeter {title}"
        true = used.optics.altitude_for(pixels, known_m)
        seen = f"The target puts the camera at {true:.2f} m, against a reading of {reading_m:g} m."
        return Remarks([seen, *_outcome(tx, altimeter), *effect.lines()])


def remove_target(catalog: Catalog, person: Person, target: int) -> Remarks:
    with catalog.write(person.name, "calibrate") as tx:
        require_curator(tx, person)
        row, effect = tx.require(targets, target), Effect(catalog, tx)
        tx.delete(targets, id=target)
        frame = row.photograph_id
        if frame and not any(tx.get(table, photograph_id=frame) for table in (images, targets)):
            tx.delete(photographs, id=frame)
        tx.summary = f"Removed the target {row.name}"
        return Remarks([*_outcome(tx, row.altimeter_id), *effect.lines()])


def _outcome(tx: Transaction, altimeter: int) -> list[str]:
    equipment = load_equipment(tx.connection)
    odd = [own.name for own in load_passes(tx.connection, equipment)[altimeter] if own.outlier]
    warnings = [f"{name} is an outlier. It is in the fit until it is removed." for name in odd]
    return [describe_fit(equipment.altimeters[altimeter]), *warnings]


def _require_usable(
    camera: Camera, picture: Picture, pixels: float, known_m: float, reading_m: float
) -> None:
    if fault := camera.fault(picture.exposure.tilt, max(picture.width, picture.height)):
        raise InputError(f"{picture.path.name} cannot be a target. {fault}")
    if pixels < _FEWEST_PIXELS:
        raise InputError(
            f"The target spans {pixels:.0f} pixels. It needs {_FEWEST_PIXELS} or more."
        )
    true = camera.optics.altitude_for(pixels, known_m)
    if not 0.5 < true / reading_m < 2:
        raise InputError(
            f"The target puts the camera at {true:.1f} m, but the reading is {reading_m:g} m. Are "
            "its length and the reading in metres, and is this the right camera?"
        )
