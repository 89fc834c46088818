"""One person's measurement of one image, and where an image's repeats stand."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from catalog_schema.tables import measurements
from estimators.lengths.axis import Point
from estimators.lengths.grades import Grade, Lab
from estimators.lengths.repeats import Standing, standing
from workbench.catalog.transaction import rows_among

LENGTH, FLUKE, BLOWHOLE = "length", "fluke width", "snout to blowhole"


def width_at(fraction: float) -> str:
    """The name of a width. Any other name is kept and shown, but has no use here."""
    return f"width at {fraction * 100:g}%"


@dataclass(frozen=True)
class Measurement:
    """Each part has its span in `pixels` and, if it was measured here, its `points`.

    Points are pixels of the upright original. An imported measurement has a `source`.
    """

    id: int
    image: int
    round: int
    measurer: int | None
    grade: Grade | None
    flatness: int | None
    pixels: Mapping[str, float]
    points: Mapping[str, Sequence[Point]]
    source: str | None


@dataclass(frozen=True)
class Repeats:
    """All of one image's measurements, oldest first. Only the latest round counts."""

    all: Sequence[Measurement]

    @property
    def latest(self) -> list[Measurement]:
        last = max(own.round for own in self.all)
        return [own for own in self.all if own.round == last]

    @property
    def grade(self) -> Grade | None:
        """The most cautious of the grades given."""
        given = [own.grade for own in self.latest if own.grade]
        return max(given, key=lambda grade: (not grade.merit.usable, grade.grl), default=None)

    @property
    def standing(self) -> Standing:
        """By the total length or, where that could not be measured, by the first part that was."""
        latest = self.latest
        spans = next(filter(None, map(self.pixels, (LENGTH, FLUKE, BLOWHOLE))), [])
        if len(spans) < len(latest):  # one person found ends where another did not
            spans += [0.0] * (len(latest) - len(spans))
        if not any(spans):
            return Standing.AGREED  # that it cannot be measured
        lab = next((own.grade.lab for own in latest if own.grade), Lab.NMML)
        return standing(spans, lab, latest[0].round)

    def pixels(self, part: str) -> list[float]:
        return [own.pixels[part] for own in self.latest if part in own.pixels]


def load_repeats(connection: Connection, ids: Collection[int] | None = None) -> dict[int, Repeats]:
    query, found = select(measurements).order_by(measurements.c.id), defaultdict(list)
    column = measurements.c.image_id
    for row in (
        connection.execute(query) if ids is None else rows_among(connection, query, column, ids)
    ):
        points = {
            part: [(x, y) for x, y in own] for part, own in json.loads(row.points or "{}").items()
        }
        grade = Grade(Lab(row.lab), row.grade) if row.lab and row.grade else None
        who, pixels = row.measurer_id, json.loads(row.pixels)
        found[row.image_id].append(
            Measurement(
                row.id,
                row.image_id,
                row.round,
                who,
                grade,
                row.flatness,
                pixels,
                points,
                row.source,
            )
        )
    return {image: Repeats(own) for image, own in found.items()}
