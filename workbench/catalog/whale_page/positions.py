"""Where a whale was photographed, and a flat map of those places."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from sqlalchemy import Connection, select

from catalog_schema.tables import images
from workbench.catalog.records import Image
from workbench.catalog.transaction import rows_among

EARTH_KM = 6371.0088


@dataclass(frozen=True)
class Position:
    image: Image
    latitude: float
    longitude: float


def positions_of(connection: Connection, own: Sequence[Image]) -> list[Position]:
    c = images.c
    rows = rows_among(connection, select(c.id, c.latitude, c.longitude), c.id, [i.id for i in own])
    known = {number: place for number, *place in rows if None not in place}
    return [Position(image, *known[image.id]) for image in own if image.id in known]


@dataclass(frozen=True)
class Chart:
    """An azimuthal equidistant map: distances and bearings from its centre are true.

    At 71° N a degree of longitude is a third of one of latitude, and the whales cross 180°.
    """

    latitude: float
    longitude: float

    @classmethod
    def around(cls, positions: Sequence[Position]) -> Self:
        x = y = z = 0.0
        for position in positions:
            north, east = math.radians(position.latitude), math.radians(position.longitude)
            x += math.cos(north) * math.cos(east)
            y += math.cos(north) * math.sin(east)
            z += math.sin(north)
        return cls(math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))

    def place(self, latitude: float, longitude: float) -> tuple[float, float]:
        """Kilometres east and north of the centre."""
        centre, north = math.radians(self.latitude), math.radians(latitude)
        east = math.radians(longitude - self.longitude)
        x = math.cos(north) * math.sin(east)
        y = math.cos(centre) * math.sin(north) - math.sin(centre) * math.cos(north) * math.cos(east)
        z = math.sin(centre) * math.sin(north) + math.cos(centre) * math.cos(north) * math.cos(east)
        sine = math.hypot(x, y)
        scale = EARTH_KM * math.atan2(sine, z) / sine if sine else 0.0
        return x * scale, y * scale


def kilometres(one: Position, other: Position) -> float:
    return math.hypot(*Chart(one.latitude, one.longitude).place(other.latitude, other.longitude))
