"""What has been read from the user's files, before the catalogue is consulted."""

import datetime as dt
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from estimators.scores import Scores
from workbench.catalog.records import Role
from workbench.vision.crop import Crop
from workbench.vision.pictures import Picture

DETAILS = ("latitude", "longitude", "altitude_m", "length_m", "length_grade", "lab", "notes")
POINTS = ("rostrum_x", "rostrum_y", "notch_x", "notch_y")
COW = "cow_image_id"


def crop_in(columns: Mapping[str, Any]) -> Crop | None:
    points: list[Any] = [columns.get(name) for name in POINTS]
    return None if None in points else Crop((points[0], points[1]), (points[2], points[3]))


def crop_columns(crop: Crop | None) -> dict[str, float | None]:
    return dict(zip(POINTS, (*crop.rostrum, *crop.notch) if crop else [None] * 4, strict=True))


@dataclass(frozen=True)
class Sighting:
    """One row of a table, or one picture that came with no table. `origin` says which."""

    origin: str
    date: dt.date | None
    time: str | None = None
    key: str | None = None
    picture: Picture | None = None
    file_name: str | None = None
    survey: str | None = None
    name: str | None = None
    role: Role | None = None
    scores: Scores = field(default_factory=dict)
    details: Mapping[str, float | str] = field(default_factory=dict)  # DETAILS, POINTS and COW
    extra: Mapping[str, str] = field(default_factory=dict)
    blanks: frozenset[str] = frozenset()  # which of whale_id and role the table has, but left empty

    @cached_property
    def digest(self) -> str:
        """The same for the same data, however and wherever the table was saved."""
        content = [
            *(str(self.date), self.time, self.picture and self.picture.sha256),
            *(self.survey, self.name, self.role),
            sorted((zone.value, str(score)) for zone, score in self.scores.items()),
            sorted(self.details.items()),
            sorted((heading.casefold(), value) for heading, value in self.extra.items()),
        ]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class EffortDay:
    origin: str
    date: dt.date
    hours: float


@dataclass(frozen=True)
class SheetColumns:
    """By heading: a sheet's first values, what each column is read as, and what it might be."""

    source: str
    signature: str
    samples: Mapping[str, list[str]]
    choices: Mapping[str, str]
    suggested: Mapping[str, str]


@dataclass
class Batch:
    """`problems` stop the import; `notes` are shown with the preview."""

    tables: list[list[Sighting]] = field(default_factory=list)
    pictures: list[Sighting] = field(default_factory=list)
    effort: list[EffortDay] = field(default_factory=list)
    sheets: list[SheetColumns] = field(default_factory=list)
    mappings: dict[str, dict[str, str]] = field(default_factory=dict)  # to remember, by signature
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
