"""What has been read from the user's files, before the catalogue is consulted."""

import datetime as dt
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from estimators.errors import counted
from estimators.lengths.grades import Grade
from estimators.lengths.photogrammetry import Optics
from estimators.scores import Scores
from workbench.catalog.lengths.height_log import TimedLog
from workbench.catalog.lengths.measurements import LENGTH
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
    from_exif: frozenset[str] = frozenset()  # the values that the row left to its picture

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


@dataclass(frozen=True)
class Answers:
    """What MorphoMetriX files and flight logs do not say, as the person gives it."""

    grade: Grade | None = None
    id_is_name: bool = False
    image: int | None = None
    length_object: str | None = None
    camera_ahead: dt.timedelta | None = None
    launch_m: float | None = None


@dataclass(frozen=True)
class Measured:
    """One MorphoMetriX file. `label` is its Image ID; with a `fault` it cannot be taken yet."""

    origin: str
    digest: str
    picture_name: str
    label: str
    name: str | None
    date: dt.date | None
    optics: Optics
    altitude_m: float
    pixels: Mapping[str, float]
    extra: Mapping[str, str]
    fault: str | None

    @property
    def metres_a_pixel(self) -> float:
        return self.optics.pixel_mm * self.altitude_m / self.optics.focal_mm

    @property
    def contents(self) -> str:
        part = LENGTH if LENGTH in self.pixels else next(iter(self.pixels))
        first = f"a {part} of {self.pixels[part] * self.metres_a_pixel:.2f} m"
        others = len(self.pixels) - 1
        return f"{first} and {counted(others, 'other span')}" if others else first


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
    answers: Answers = field(default_factory=Answers)
    measured: list[Measured] = field(default_factory=list)
    logs: list[TimedLog] = field(default_factory=list)
    idle_logs: int = 0  # read, but lacking a clock offset or a launch height
