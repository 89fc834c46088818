"""Each image's length as it stands now, from its measurements or from a sighting table."""

import json
import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, select

from catalog_schema.tables import images, scales
from estimators.errors import InputError
from estimators.lengths.best_length import TYPICAL_CV, Length
from estimators.lengths.grades import Grade, NoLabError, UnknownLabError, grade_of
from estimators.lengths.repeats import Standing
from workbench.catalog.lengths.measurements import LENGTH, Repeats, load_repeats
from workbench.catalog.lengths.scale import GPS, OF_THE_IMAGE, Scale, load_equipment
from workbench.catalog.records import Image
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import AnyRow, rows_among

Ids = Collection[int] | None
# The columns in which a sighting table carries a length that was measured in a catalogue. They
# leave length_m as it was imported, and like it they are before the grade's factor. The last says
# that the image was given up, so that its length_m does not come back into use.
_GIVEN_UP = "measured_given_up"
CARRIED = ("measured_length_m", "measured_se_m", "measured_grade", "measured_lab", _GIVEN_UP)
NO_GRADE = "with no grade"


@dataclass(frozen=True)
class ImageLength:
    """`parts` are in metres, by name. `fault` says why there is no length, or why it has no grade.

    `standing` is None for a length from a sighting table. `cause` is the kind of fault.
    """

    parts: Mapping[str, Length] = field(default_factory=dict)
    grade: Grade | None = None
    standing: Standing | None = None
    fault: str | None = None
    cause: str | None = None

    @property
    def length(self) -> Length | None:
        return self.parts.get(LENGTH)

    @property
    def usable(self) -> bool:
        return bool(self.length and self.grade and self.grade.merit.usable)

    @property
    def why_unusable(self) -> str:
        """Words to follow a count; none for a good or fair length."""
        if self.usable:
            return ""
        if self.length and self.grade:
            return f"graded {self.grade.merit.value}"
        return self.cause or "with no total length"


_ENDINGS = {
    "discarded": ImageLength(
        {}, None, Standing.DISCARDED, f"It is {Standing.DISCARDED.value}.", Standing.DISCARDED.value
    ),
    "unmeasurable": ImageLength(
        {}, None, Standing.AGREED, "It could not be measured.", "that could not be measured"
    ),
}


def load_scales(connection: Connection, ids: Ids = None) -> dict[int, Scale]:
    """An image with no reading of its own, or only plain GPS, falls back on its `altitude_m`."""
    equipment, s = load_equipment(connection), scales.c
    query = select(images.c.id, images.c.altitude_m, *s).outerjoin_from(images, scales)
    found = {}
    for row in _rows(connection, query, images.c.id, ids):
        reading, source = row.reading_m, row.reading_from
        if (reading is None or source == GPS) and row.altitude_m not in (None, reading):
            reading, source = row.altitude_m, OF_THE_IMAGE
        camera = equipment.cameras.get(row.camera_id)
        altimeter = equipment.altimeters.get(row.altimeter_id)
        found[row.id] = Scale(camera, altimeter, reading, source, row.tilt)
    return found


def image_lengths(
    connection: Connection, snapshot: Snapshot, ids: Ids = None
) -> dict[int, ImageLength]:
    """For every image that has been measured or came with a length.

    Measurements come first, and so does giving the image up. A table's length stands while they
    give no total length, or an ungraded one where the table's is graded.
    """
    c = images.c
    given = select(c.id, c.length_m, c.lab, c.length_grade, c.extra).where(
        c.length_m.is_not(None) | c.extra.contains(CARRIED[0]) | c.extra.contains(_GIVEN_UP)
    )
    repeats, found = load_repeats(connection, ids), {}
    for number, metres, lab, grl, extra in _rows(connection, given, c.id, ids):
        carried = json.loads(extra) if CARRIED[0] in extra or _GIVEN_UP in extra else {}
        # Beside measurements it is only an older copy of them, unless it has the grade they lack.
        if number in repeats and (repeats[number].grade or not carried.get(CARRIED[2])):
            carried = {}
        if reading := given_length(metres, lab, grl, carried):
            found[number] = reading
    for number, scale in load_scales(connection, repeats.keys()).items():
        own = measured(snapshot.images[number], repeats[number], scale)
        table = found.get(number)
        if not table or _ending(repeats[number]) or (own.length and (own.grade or not table.grade)):
            found[number] = own
    return found


def carried_columns(connection: Connection, snapshot: Snapshot) -> dict[int, dict[str, str]]:
    """For each image that has measurements: the CARRIED cells, or none if it has no outcome yet."""
    repeats, found = load_repeats(connection), dict[int, dict[str, str]]()
    for number, scale in load_scales(connection, repeats.keys()).items():
        own, found[number] = measured(snapshot.images[number], repeats[number], scale), {}
        if ending := _ending(repeats[number]):
            found[number] = {_GIVEN_UP: ending}
        elif length := own.length:
            factor = own.grade.factor if own.grade else 1
            cells = [f"{length.metres / factor:.4f}", f"{length.se / factor:.4f}"]
            cells += [str(own.grade.grl), own.grade.lab.value] if own.grade else []
            found[number] = dict(zip(CARRIED, cells, strict=False))
    return found


def given_length(
    metres: float | None, lab: str | None, grl: str | None, extra: Mapping[str, str]
) -> ImageLength | None:
    """What a table's row says. What another catalogue measured comes first, as it did there."""
    carried, se, own_grl, own_lab, ending = (extra.get(name, "") for name in CARRIED)
    if ending:
        fault = f"Its {_GIVEN_UP} is '{ending}'."
        return _ENDINGS.get(ending) or ImageLength(fault=fault, cause=f"with a {_GIVEN_UP}")
    plain = None if metres is None else from_table(metres, lab, grl)
    if not carried or (plain and plain.grade and not own_grl):
        return plain
    try:
        value, error = (float(text.replace(",", ".")) for text in (carried, se or "0"))
    except ValueError:
        value = error = math.nan
    if not (0 < value < math.inf and 0 <= error < math.inf):
        fault = f"Its {CARRIED[0]} '{carried}' or {CARRIED[1]} '{se}' is no length."
        return ImageLength(fault=fault, cause=f"with a {CARRIED[0]} that cannot be read")
    return from_table(value, own_lab, own_grl, error / value or TYPICAL_CV)


def from_table(
    metres: float, lab: str | None, grl: str | None, cv: float = TYPICAL_CV
) -> ImageLength:
    """A table's length is as it was measured, so its grade's factor is still to be applied."""
    try:
        grade, fault, cause = grade_of(lab, grl), None, None
    except NoLabError as error:
        grade, fault, cause = None, str(error), "with no lab for a grade above 4"
    except UnknownLabError as error:
        grade, fault, cause = None, str(error), f"with the lab '{lab}' instead of LGL or NMML"
    except InputError as error:
        grade, fault, cause = None, str(error), "with an unknown grade" if grl else NO_GRADE
    metres *= grade.factor if grade else 1
    return ImageLength({LENGTH: Length(metres, cv * metres)}, grade, None, fault, cause)


def measured(image: Image, repeats: Repeats, scale: Scale) -> ImageLength:
    grade, standing = repeats.grade, repeats.standing
    if ending := _ending(repeats):
        return replace(_ENDINGS[ending], grade=grade)
    if standing is Standing.REMEASURE:
        return ImageLength({}, grade, standing, f"It is {standing.value}.", standing.value)
    if fault := scale.fault(image):
        return ImageLength({}, grade, standing, fault, "with no scale")
    parts = {}
    for part in dict.fromkeys(part for own in repeats.latest for part in own.pixels):
        factor = grade.factor if grade and part == LENGTH else 1
        parts[part] = scale.metres([factor * span for span in repeats.pixels(part)])
    fault = None if grade else "It has no grade."
    return ImageLength(
        parts, grade, standing, fault, NO_GRADE if LENGTH in parts and not grade else None
    )


def _ending(repeats: Repeats) -> str | None:
    """How the image was given up, if it was. No change of scale can then give it a length."""
    if repeats.standing is Standing.DISCARDED:
        return "discarded"
    return None if any(own.pixels for own in repeats.latest) else "unmeasurable"


def _rows(
    connection: Connection, query: Select[*tuple[Any, ...]], key: ColumnElement[Any], ids: Ids
) -> Iterable[AnyRow]:
    return connection.execute(query) if ids is None else rows_among(connection, query, key, ids)
