"""Give images a camera, an altimeter and a reading. The whales of one frame share them."""

from collections.abc import Callable, Collection, Mapping

from sqlalchemy import select

from catalog_schema.tables import altimeters, cameras, measurements, scales
from estimators.errors import InputError, counted, name_some
from estimators.lengths.grades import Grade
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.effect import Effect
from workbench.catalog.lengths.height_log import Reading, TimedLog
from workbench.catalog.lengths.reading import load_scales
from workbench.catalog.lengths.scale import (
    GPS,
    LOWEST_M,
    Scale,
    require_altitude,
    require_launch,
    require_within,
)
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Change, Transaction, Values, rows_among
from workbench.progress import Progress, in_parallel, silent
from workbench.vision.exif import Exposure
from workbench.vision.pictures import peek_exposure

Exposures = Mapping[int, Exposure]
"""The images to act on, each with what its picture says."""

NO_READING: Values = {"reading_m": None, "reading_from": None}
_SAME_LENS = 0.1  # a calibrated focal length is within this share of the nominal one


def read_exposures(
    catalog: Catalog, ids: Collection[int], progress: Progress = silent
) -> Exposures:
    """For these images and the others of their frames. A picture that cannot be read stops it."""
    snapshot = catalog.snapshot()
    mates = snapshot.roster.frame_mates
    wanted = sorted({mate for i in ids if i in snapshot.images for mate in mates.get(i, (i,))})

    def read(image: int) -> Exposure:
        path = catalog.picture_of(snapshot.images[image])
        return peek_exposure(path) if path else Exposure()

    return dict(zip(wanted, in_parallel(read, wanted, "Reading pictures", progress), strict=True))


def put_scales(tx: Transaction, values: Mapping[int, Values]) -> int:
    """Like `put` for each image, but in a few statements. Says how many changed."""
    found = rows_among(tx.connection, select(scales), scales.c.image_id, values)
    held = {row.image_id: row._asdict() for row in found}
    new = [
        {"image_id": image, **own}
        for image, own in values.items()
        if image not in held and any(value is not None for value in own.values())
    ]
    edits = [
        Change(scales.name, {"image_id": image}, {k: row[k] for k in moved}, moved)
        for image, row in held.items()
        if (moved := {k: v for k, v in values[image].items() if row[k] != v})
    ]
    tx.insert_all(scales, new)
    tx.apply(sorted(edits, key=lambda edit: tuple(edit.after or ())))
    return len(new) + len(edits)


def logged(reading: Reading | None, exposure: Exposure) -> Values:
    """The picture's own tilt is that of the very moment, so it comes before the log's."""
    if reading is None:
        return NO_READING | ({} if exposure.tilt is None else {"tilt": exposure.tilt})
    tilt = reading.tilt if exposure.tilt is None else exposure.tilt
    values: Values = {"reading_m": reading.metres, "reading_from": reading.source}
    return values | ({} if tilt is None else {"tilt": tilt})


def give_equipment(
    catalog: Catalog, person: Person, images: Exposures, **chosen: int | None
) -> Remarks:
    """`chosen` is `camera_id`, `altimeter_id` or both. None takes it away."""
    with catalog.read() as connection:
        for column, table in (("camera_id", cameras), ("altimeter_id", altimeters)):
            if row := chosen.get(column):
                Transaction(connection, "").require(table, row)

    def change(image: Image, scale: Scale, exposure: Exposure) -> Values:
        plain = exposure.above_sea_m is not None and scale.reading_m == exposure.above_sea_m
        gps = {"reading_m": scale.reading_m, "reading_from": GPS}
        return {**chosen, **(gps if plain and not scale.has_own_reading else {})}

    return _rescale(catalog, person, images, "Set the camera or altimeter of", change)


def take_exif(
    catalog: Catalog, person: Person, images: Exposures, launch_m: float | None
) -> Remarks:
    """A drone's height above take-off plus `launch_m`, or else GPS, which replaces nothing."""
    if launch_m is not None:
        require_launch(launch_m)
    elif any(own.above_launch_m is not None for own in images.values()):
        raise InputError("A drone's heights are above take-off. Give the launch point's height.")

    def change(image: Image, scale: Scale, exposure: Exposure) -> Values | None:
        if exposure.above_launch_m is not None and launch_m is not None:
            metres = round(exposure.above_launch_m + launch_m, 3)
            reading = Reading(metres, None, f"drone's EXIF + launch {launch_m:g} m")
            return logged(reading, exposure) if metres >= LOWEST_M else None
        if exposure.above_sea_m is not None and scale.reading_m is None:
            return {"reading_m": exposure.above_sea_m, "reading_from": GPS}
        return None

    missed = "with no usable height in the picture, or only GPS beside an altitude already held"
    return _rescale(catalog, person, images, "Took from EXIF the altitude of", change, missed)


def take_log(catalog: Catalog, person: Person, images: Exposures, log: TimedLog) -> Remarks:
    """What this log gave before goes if it no longer covers the image, as after a wrong offset."""

    def change(image: Image, scale: Scale, exposure: Exposure) -> Values | None:
        reading = log.reading(str(image.date), image.time)
        return logged(reading, exposure) if reading or log.gave(scale.reading_from) else None

    missed = "with no time, or no steady reading in the log at that time"
    return _rescale(
        catalog, person, images, f"Took from {log.log.name} the altitude of", change, missed
    )


def type_reading(
    catalog: Catalog, person: Person, images: Exposures, metres: float | None, tilt: float | None
) -> Remarks:
    """Whichever is None stays as it is."""
    values: Values = {}
    if metres is not None:
        require_altitude(metres)
        values |= {"reading_m": metres, "reading_from": "typed"}
    if tilt is not None:
        require_within("The tilt off the vertical", tilt, 0, 180, "degrees")
        values["tilt"] = tilt
    if not values:
        raise InputError("Type an altitude, a tilt or both.")
    return _rescale(catalog, person, images, "Typed the altitude or tilt of", lambda *_: values)


def clear_readings(catalog: Catalog, person: Person, images: Exposures) -> Remarks:
    def change(image: Image, scale: Scale, exposure: Exposure) -> Values:
        return NO_READING | {"tilt": exposure.tilt}

    return _rescale(catalog, person, images, "Cleared the reading of", change)


def grade_imported(catalog: Catalog, person: Person, ids: Collection[int], grade: Grade) -> Remarks:
    """MorphoMetriX records no grade."""
    c = measurements.c
    with catalog.write(person.name, "scale") as tx:
        require_curator(tx, person)
        effect, imported = Effect(catalog, tx, ids), select(c.id).where(c.source.is_not(None))
        if not (rows := list(rows_among(tx.connection, imported, c.image_id, ids))):
            raise InputError("None of these images has an imported measurement.")
        for row in rows:
            tx.put(measurements, {"id": row.id}, lab=grade.lab.value, grade=grade.grl)
        count = counted(len(tx.changes), "imported measurement")
        tx.summary = f"Gave {count} {grade.lab}'s grade {grade.grl}"
        return Remarks(effect.lines())


def _rescale(
    catalog: Catalog,
    person: Person,
    images: Exposures,
    verb: str,
    change: Callable[[Image, Scale, Exposure], Values | None],
    missed: str = "",
) -> Remarks:
    """Whatever else is done, a tilt in the picture is noted, so that no action can overlook it."""
    with catalog.write(person.name, "scale") as tx:
        effect, values, left = Effect(catalog, tx, images.keys()), {}, 0
        before = load_scales(tx.connection, images.keys())
        for image, scale in before.items():
            own = change(effect.snapshot.images[image], scale, images[image])
            left += own is None
            if own is not None:
                values[image] = ({"tilt": images[image].tilt} if scale.tilt is None else {}) | own
        if missed and not values:
            raise InputError(f"No altitude was found: {counted(left, 'image')} {missed}.")
        tx.summary = f"{verb} {counted(put_scales(tx, values), 'image')}"
        after = load_scales(tx.connection, images.keys())
        lines = effect.lines()
        had = [i for i, own in before.items() if own.has_own_reading]
        if replaced := sum(before[i].reading_m != after[i].reading_m for i in had):
            lines.append(f"{counted(replaced, 'earlier reading')} will go.")
        if left:
            lines.append(f"Left as they are: {counted(left, 'image')} {missed}.")
        return Remarks([*lines, *_warnings(effect.snapshot, after, images)])


def _warnings(snapshot: Snapshot, after: Mapping[int, Scale], images: Exposures) -> list[str]:
    lines = []
    faults = [f for i, scale in after.items() if (f := scale.fault(snapshot.images[i]))]
    if faults:
        causes = " ".join(list(dict.fromkeys(faults))[:3])
        lines.append(f"Still without a scale: {counted(len(faults), 'image')}. {causes}")
    if gps := sum(scale.reading_from == GPS for scale in after.values()):
        lines.append(
            f"Warning: the altitude of {counted(gps, 'image')} is plain GPS, which can be many "
            "metres out. A length's standard error does not allow for that."
        )
    lenses = [
        focal
        for image, scale in after.items()
        if scale.camera
        and (focal := images[image].focal_length_mm)
        and abs(focal / scale.camera.optics.focal_mm - 1) > _SAME_LENS
    ]
    if lenses:
        said = name_some([f"{focal:g} mm" for focal in sorted(set(lenses))])
        lines.append(
            f"Warning: the EXIF of {counted(len(lenses), 'image')} gives a focal length of {said}, "
            "which is not the camera's. Was it another lens, or a zoom?"
        )
    return lines
