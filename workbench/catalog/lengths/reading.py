"""Each image's length as it stands now, from its measurements or from a sighting table."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, select

from catalog_schema.tables import images, scales
from estimators.errors import InputError
from estimators.lengths.best_length import TYPICAL_CV, Length
from estimators.lengths.grades import Grade, grade_of
from estimators.lengths.repeats import Standing
from workbench.catalog.lengths.measurements import LENGTH, Repeats, load_repeats
from workbench.catalog.lengths.scale import Scale, load_equipment
from workbench.catalog.records import Image
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import AnyRow, rows_among

Ids = Collection[int] | None


@dataclass(frozen=True)
class ImageLength:
    """`parts` are in metres, by name. `fault` says why there is no length, or why it has no grade.

    `standing` is None for a length from a sighting table.
    """

    parts: Mapping[str, Length] = field(default_factory=dict)
    grade: Grade | None = None
    standing: Standing | None = None
    fault: str | None = None

    @property
    def length(self) -> Length | None:
        return self.parts.get(LENGTH)


def load_scales(connection: Connection, ids: Ids = None) -> dict[int, Scale]:
    """An image with no reading of its own falls back on its `altitude_m`."""
    equipment, s = load_equipment(connection), scales.c
    query = select(images.c.id, images.c.altitude_m, *s).outerjoin_from(images, scales)
    found = {}
    for row in _rows(connection, query, images.c.id, ids):
        reading, source = row.reading_m, row.reading_from
        if reading is None and row.altitude_m is not None:
            reading, source = row.altitude_m, "the image's altitude"
        camera = equipment.cameras.get(row.camera_id)
        altimeter = equipment.altimeters.get(row.altimeter_id)
        found[row.id] = Scale(camera, altimeter, reading, source, row.tilt)
    return found


def image_lengths(
    connection: Connection, snapshot: Snapshot, ids: Ids = None
) -> dict[int, ImageLength]:
    """For every image that has been measured or came with a length. Measurements come first."""
    c = images.c
    given = select(c.id, c.length_m, c.lab, c.length_grade).where(c.length_m.is_not(None))
    found = {row.id: from_table(*row[1:]) for row in _rows(connection, given, c.id, ids)}
    repeats = load_repeats(connection, ids)
    for number, scale in load_scales(connection, repeats.keys()).items():
        own = measured(snapshot.images[number], repeats[number], scale)
        if own.length or number not in found:
            found[number] = own
    return found


def from_table(metres: float, lab: str | None, grl: str | None) -> ImageLength:
    """A table's length is as it was measured, so its grade's factor is still to be applied."""
    try:
        grade, fault = grade_of(lab, grl), None
    except InputError as error:
        grade, fault = None, str(error)
    metres *= grade.factor if grade else 1
    return ImageLength({LENGTH: Length(metres, TYPICAL_CV * metres)}, grade, fault=fault)


def measured(image: Image, repeats: Repeats, scale: Scale) -> ImageLength:
    grade, standing = repeats.grade, repeats.standing
    if standing in (Standing.REMEASURE, Standing.DISCARDED):
        return ImageLength({}, grade, standing, f"It is {standing.value}.")
    if fault := scale.fault(image):
        return ImageLength({}, grade, standing, fault)
    parts = {}
    for part in dict.fromkeys(part for own in repeats.latest for part in own.pixels):
        factor = grade.factor if grade and part == LENGTH else 1
        parts[part] = scale.metres([factor * span for span in repeats.pixels(part)])
    fault = "It could not be measured." if not parts else None if grade else "It has no grade."
    return ImageLength(parts, grade, standing, fault)


def _rows(
    connection: Connection, query: Select[*tuple[Any, ...]], key: ColumnElement[Any], ids: Ids
) -> Iterable[AnyRow]:
    return connection.execute(query) if ids is None else rows_among(connection, query, key, ids)
