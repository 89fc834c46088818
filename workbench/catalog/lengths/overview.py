"""Which images have a scale, and why the others have none."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import func, select

from catalog_schema.tables import measurements, scales
from estimators.errors import counted
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.growth import BLIND
from workbench.catalog.lengths.measurements import load_repeats
from workbench.catalog.lengths.reading import ImageLength, image_lengths, load_scales
from workbench.catalog.lengths.scale import GPS, Equipment, Scale, load_equipment
from workbench.catalog.lengths.targets import Pass, load_passes
from workbench.catalog.records import Survey


@dataclass(frozen=True)
class Scope:
    survey: int | None = None
    day: dt.date | None = None
    lacking: bool = False


@dataclass(frozen=True)
class Overview:
    """`images` are those in scope, in order of time. `uses` counts the images of each camera."""

    scope: Scope
    surveys: Sequence[Survey]
    days: Sequence[dt.date]
    images: NDArray[np.object_]
    ids: NDArray[np.int64]
    scales: Mapping[int, Scale]
    lengths: Mapping[int, ImageLength]
    summary: str
    equipment: Equipment
    passes: Mapping[int, Sequence[Pass]]
    uses: Mapping[int, int]


def overview(catalog: Catalog, scope: Scope) -> Overview:
    """A record with neither picture nor measurement has no use for a scale, and is left out."""
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        roster, measured = snapshot.roster, set(connection.scalars(select(measurements.c.image_id)))
        survey = scope.survey if scope.survey in roster.by_survey else None
        among = snapshot.images.values() if survey is None else roster.by_survey[survey]
        images = [image for image in among if image.photograph or image.id in measured]
        days = sorted({image.date for image in images})
        scope = Scope(survey, scope.day if scope.day in days else None, scope.lacking)
        images = [image for image in images if scope.day in (None, image.date)]
        images.sort(key=lambda image: (image.date, image.time or ""))
        ids = None if survey is None and scope.day is None else [image.id for image in images]
        found, equipment = load_scales(connection, ids), load_equipment(connection)
        lacking = [image for image in images if found[image.id].fault(image)]
        listed = lacking if scope.lacking else images
        uses = select(scales.c.camera_id, func.count()).group_by(scales.c.camera_id)
        repeats = load_repeats(connection, ids, with_points=False)
        hidden = {number: BLIND for number, own in repeats.items() if own.blind}
        return Overview(
            scope,
            roster.surveys,
            days,
            np.fromiter(listed, object, len(listed)),
            np.array([image.id for image in listed], np.int64),
            found,
            image_lengths(connection, snapshot, ids) | hidden,
            _summary([found[i.id] for i in images], [found[i.id] for i in lacking]),
            equipment,
            load_passes(connection, equipment),
            {row[0]: row[1] for row in connection.execute(uses)},
        )


def _summary(every: Sequence[Scale], lacking: Sequence[Scale]) -> str:
    causes: Counter[str] = Counter()
    for scale in lacking:
        absent = {"No camera": scale.camera is None, "No altitude": scale.reading_m is None}
        causes.update([k for k in absent if absent[k]] or ["Tilted, resized or too low"])
    causes["Plain GPS, which is poor"] = sum(scale.reading_from == GPS for scale in every)
    have = f"With a scale: {len(every) - len(lacking):,} of {counted(len(every), 'image')}."
    return " ".join([have, *(f"{cause}: {count:,}." for cause, count in causes.items() if count)])
