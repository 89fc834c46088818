"""The measurements and altitudes that an import brings, and how they are written."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime

from sqlalchemy import Connection, select

from catalog_schema.tables import cameras, measurements
from estimators.errors import InputError, counted
from estimators.lengths.photogrammetry import Optics
from estimators.lengths.repeats import Standing
from workbench.catalog.ingest.batch import Batch, Measured
from workbench.catalog.ingest.drafts import Draft
from workbench.catalog.lengths.altitudes import logged, put_scales
from workbench.catalog.lengths.height_log import Reading
from workbench.catalog.lengths.measurements import Measurement, Repeats, load_repeats
from workbench.catalog.lengths.reading import load_scales
from workbench.catalog.lengths.scale import GPS, MOST_TILT, Scale, load_equipment
from workbench.catalog.records import folded
from workbench.catalog.transaction import Transaction, Values
from workbench.vision.exif import Exposure

SOURCE = "MorphoMetriX"
_LABEL = ", Image ID "
_SAME_PIXEL = 0.01


@dataclass
class Held:
    """What the catalogue has, by image. `imported` is by digest; `labels` are Image IDs."""

    scales: Mapping[int, Scale] = field(default_factory=dict)
    repeats: dict[int | None, Repeats] = field(default_factory=dict)
    imported: dict[str, Measurement] = field(default_factory=dict)
    labels: dict[int | None, set[str]] = field(default_factory=lambda: defaultdict(set))

    def round_for(self, image: int | None) -> int:
        """The round that a file joins."""
        if (repeats := self.repeats.get(image)) is None:
            return 1
        return repeats.latest[0].round + (repeats.standing is Standing.REMEASURE)


def load_held(connection: Connection, batch: Batch) -> Held:
    held = Held(load_scales(connection) if batch.measured or batch.logs else {})
    for image, repeats in load_repeats(connection).items() if batch.measured else ():
        held.repeats[image] = repeats
        for own in repeats.all:
            if own.source and own.source.startswith(SOURCE):
                held.imported[own.source.split()[1]] = own
                held.labels[image].add(own.source.partition(_LABEL)[2])
    return held


class Scaling:
    """A scale that the catalogue holds is kept, unless `overwrite`."""

    def __init__(self, held: Held, batch: Batch, overwrite: bool, notes: list[str]) -> None:
        self.taken: list[tuple[Measured, Draft]] = []
        self.regraded: list[int] = []
        self.readings: dict[Draft, Reading | None] = {}
        self.known = self.waiting = 0
        self._held, self._batch, self._overwrite, self._notes = held, batch, overwrite, notes
        self._optics: dict[Draft, Optics] = {}
        self._altitudes: dict[Draft, float] = {}

    def revisit(self, own: Measured) -> None:
        stored, grade = self._held.imported[own.digest], self._batch.answers.grade
        if grade and grade != stored.grade and (stored.grade is None or self._overwrite):
            self.regraded.append(stored.id)
        else:
            self.known += 1

    def take(self, own: Measured, draft: Draft) -> None:
        if (repeats := self._held.repeats.get(draft.id)) and not repeats.imported:
            raise InputError(
                f"Measuring of {draft.origin} was begun or finished here, and a file neither joins "
                "nor replaces such a round. If its length is in doubt, a curator can choose "
                "'Measure afresh' on the Measure screen."
            )
        scale = self._scale(draft)
        optics = self._optics.get(draft) or (scale.camera.optics if scale.camera else None)
        if optics and abs(own.optics.pixel_mm / optics.pixel_mm - 1) > _SAME_PIXEL:
            raise InputError(
                f"Its pixels are {own.optics.pixel_mm:g} mm, but those of the camera of "
                f"{draft.origin} are {optics.pixel_mm:g} mm. Was it measured on a resized copy?"
            )
        if draft not in self._optics and (optics is None or self._overwrite):
            optics = self._optics[draft] = own.optics
        kept = scale.has_own_reading or (scale.camera and scale.reading_m is not None)
        if (self._overwrite or not kept or scale.reading_from == GPS) and not self.readings.get(
            draft
        ):
            self._altitudes.setdefault(draft, own.altitude_m)
            self.readings.pop(draft, None)
        if reading := self.readings.get(draft):
            altitude = reading.metres
        else:
            altitude = self._altitudes.get(draft) or scale.altitude().metres
        assert optics
        now = optics.pixel_mm * altitude / optics.focal_mm
        if abs(change := now / own.metres_a_pixel - 1) > 0.0005:
            self._notes.append(
                f"{own.origin}: {draft.origin} already has a scale ({altitude:.2f} m, "
                f"{optics.focal_mm:g} mm), so its lengths differ from the file's by {change:+.1%}."
            )
        tilt = draft.picture.exposure.tilt if draft.picture else scale.tilt
        if tilt and tilt > (scale.camera.most_tilt if scale.camera else MOST_TILT):
            self._notes.append(
                f"{own.origin}: the camera was tilted {tilt:g}°. The measurement is kept, but "
                "gives no length beyond its camera's greatest tilt (see the Scale screen)."
            )
        self.taken.append((own, draft))

    def take_logs(self, drafts: Sequence[Draft]) -> None:
        """An image that two logs cover is left, since only the person knows which is its own."""
        offers = defaultdict[Draft, list[Reading]](list)
        for log in self._batch.logs:
            covered = 0
            for draft in drafts:
                if reading := log.reading(draft.values["date"], draft.values["time"]):
                    offers[draft].append(reading)
                    covered += 1
                elif log.gave(self._scale(draft).reading_from):
                    self.readings[draft] = None
            advice = "" if covered else " Check the clock offset, and import the pictures first."
            self._notes.append(
                f"{log.log.description} It covers {counted(covered, 'image')}.{advice}"
            )
        doubtful = kept = 0
        for draft, (reading, *others) in offers.items():
            scale = self._scale(draft)
            again = any(log.gave(scale.reading_from) for log in self._batch.logs)
            free = again or self._overwrite or not scale.has_own_reading
            if set(others) - {reading}:
                doubtful += 1
            elif not (free or scale.reading_from == GPS):
                kept += 1
            elif (scale.reading_m, scale.reading_from) != (reading.metres, reading.source):
                self.readings[draft] = reading
        if doubtful:
            self._notes.append(
                f"Several logs cover {counted(doubtful, 'image')}, so none was used. Import only "
                "the log that you trust."
            )
        if kept:
            self._notes.append(
                f"The reading already held for {counted(kept, 'image')} is kept; choose "
                "'Overwrite' (--overwrite) to take the log's."
            )

    def cautions(self) -> list[str]:
        found = list(self._disagreements())
        if self.taken and self._batch.answers.grade is None:
            found.append(
                "MorphoMetriX gives no grade, and a length without one is left out of the length "
                "distribution. Give the lab and grade (--lab, --grade), now or on the Scale screen."
            )
        if any(
            r and not self._scale(d).camera and d not in self._optics
            for d, r in self.readings.items()
        ):
            found.append(
                "An altitude gives lengths once the image has a camera: see the Scale screen."
            )
        return found

    def _disagreements(self) -> Iterator[str]:
        """Files of one image are repeats, so a new one can take away the length that it had."""
        rounds: dict[Draft, list[Measurement]] = {}
        for file, draft in self.taken:
            held = self._held.repeats.get(draft.id)
            number, grade = self._held.round_for(draft.id), self._batch.answers.grade
            new = Measurement(0, 0, number, None, grade, None, file.pixels, {}, SOURCE)
            rounds.setdefault(draft, list(held.all) if held else []).append(new)
        for draft, own in rounds.items():
            if (standing := Repeats(own).standing) in (Standing.REMEASURE, Standing.DISCARDED):
                yield (
                    f"The files of {draft.origin} are repeats that disagree, so they give no "
                    f"length. It is {standing.value}."
                )

    def scaled(self, drafts: Sequence[Draft]) -> list[Draft]:
        """Those whose tilt must be read, including records that have just gained their picture."""
        gained = [d for d in drafts if d.picture and d.id is not None]
        return list(dict.fromkeys([*self.readings, *(d for _, d in self.taken), *gained]))

    def write(
        self, tx: Transaction, ids: Mapping[Draft, int], exposures: Mapping[Draft, Exposure]
    ) -> None:
        values: dict[int, Values] = {}
        made: dict[Optics, int] = {}
        for draft, exposure in exposures.items():
            own = values[ids[draft]] = {}
            if exposure.tilt is not None and self._scale(draft).tilt is None:
                own["tilt"] = exposure.tilt
            if draft in self.readings:
                own |= logged(self.readings[draft], exposure)
            if optics := self._optics.get(draft):
                own["camera_id"] = made[optics] = made.get(optics) or _camera(tx, optics)
            if altitude := self._altitudes.get(
                draft
            ):  # as used there, so not to be corrected again
                own |= {"reading_m": altitude, "reading_from": SOURCE, "altimeter_id": None}
        put_scales(tx, values)
        grade = self._batch.answers.grade
        graded = {"lab": grade.lab.value, "grade": grade.grl} if grade else {}
        rows = [
            {
                "image_id": ids[draft],
                "round": self._held.round_for(draft.id),
                "pixels": json.dumps(file.pixels),
                "at": datetime.now(UTC).isoformat(timespec="seconds"),
                "source": f"{SOURCE} {file.digest} {file.picture_name}{_LABEL}{file.label}",
                **graded,
            }
            for file, draft in self.taken
        ]
        tx.insert_all(measurements, rows)
        for measurement in self.regraded:
            tx.put(measurements, {"id": measurement}, **graded)

    def _scale(self, draft: Draft) -> Scale:
        return self._held.scales.get(draft.id or 0) or Scale()


def _camera(tx: Transaction, optics: Optics) -> int:
    """One with the file's very numbers, so that the lengths are the file's."""
    for camera in load_equipment(tx.connection).cameras.values():
        if (camera.optics.pixel_mm, camera.optics.focal_mm) == (optics.pixel_mm, optics.focal_mm):
            return camera.id
    stem = f"{optics.focal_mm:g} mm, {1000 * optics.pixel_mm:g} µm ({SOURCE})"
    names = set(tx.connection.scalars(select(cameras.c.folded)))
    tries = (stem, *(f"{stem} {number}" for number in range(2, len(names) + 2)))
    name = next(own for own in tries if folded(own) not in names)
    return tx.insert(cameras, name=name, folded=folded(name), most_tilt=MOST_TILT, **vars(optics))
