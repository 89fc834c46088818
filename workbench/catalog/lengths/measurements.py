"""One person's measurement of one image, and where an image's repeats stand."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, null, select

from catalog_schema.tables import measurements
from estimators.lengths.axis import Point
from estimators.lengths.grades import Grade, Lab
from estimators.lengths.repeats import Standing, standing
from workbench.catalog.transaction import rows_among

LENGTH, FLUKE, BLOWHOLE = "length", "fluke width", "snout to blowhole"


def width_at(fraction: float) -> str:
    """The name of a width. Any other name is kept and shown, but has no use here."""
    return f"width at {fraction * 100:g}%"


def fraction_of(part: str) -> float | None:
    found = re.fullmatch(r"width at ([0-9]+(?:\.[0-9]+)?)%", part)
    return round(float(found[1]) / 100, 6) if found else None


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
    lab: Lab | None = None  # known even where there is no grade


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
    def lab(self) -> Lab:
        """A round keeps the rules under which it began."""
        labs = (own.grade.lab if own.grade else own.lab for own in self.latest)
        return next(filter(None, labs), Lab.NMML)

    @property
    def spans(self) -> list[float]:
        """What must agree: the total length or, failing that, the first part that was measured.

        Whoever found no ends where another did has a span of 0.
        """
        part = next(filter(self.pixels, (LENGTH, FLUKE, BLOWHOLE)), LENGTH)
        return [own.pixels.get(part, 0.0) for own in self.latest]

    @property
    def standing(self) -> Standing:
        if not any(spans := self.spans):
            return Standing.AGREED  # that it cannot be measured
        number = self.latest[0].round
        # A round that was begun afresh is a first attempt, whatever its number.
        if earlier := [own for own in self.all if own.round < number]:
            number = 2 if Repeats(earlier).standing is Standing.REMEASURE else 1
        return standing(spans, self.lab, number)

    @property
    def imported(self) -> bool:
        return all(own.source for own in self.latest)

    @property
    def blind(self) -> bool:
        """While this holds, no screen may show the image's points, pixels or metres."""
        return not self.imported and self.standing is Standing.INCOMPLETE

    def pixels(self, part: str) -> list[float]:
        return [own.pixels[part] for own in self.latest if part in own.pixels]


def load_repeats(
    connection: Connection, ids: Collection[int] | None = None, with_points: bool = True
) -> dict[int, Repeats]:
    c, found = measurements.c, defaultdict(list)
    columns = (own if with_points or own is not c.points else null().label("points") for own in c)
    query = select(*columns).order_by(c.id)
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
                Lab(row.lab) if row.lab else None,
            )
        )
    return {image: Repeats(own) for image, own in found.items()}
