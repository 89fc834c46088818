"""The things in a catalogue, as plain frozen values."""

import datetime as dt
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Final, NamedTuple

from estimators.scores import Scores
from workbench.vision.crop import Crop


class Role(StrEnum):
    COW_WITH_CALF = "cow_with_calf"
    CALF = "calf"
    COW_WITH_YEARLING = "cow_with_yearling"
    YEARLING = "yearling"

    @property
    def label(self) -> str:
        return self.replace("_", " ")


class Phase(StrEnum):
    WITHIN_DAY = "within_day"
    LOOK_AHEAD = "look_ahead"
    INTERYEAR = "interyear"

    @property
    def label(self) -> str:
        return {"within_day": "Within the day", "look_ahead": "Look-ahead"}.get(
            self, "Between years"
        )


class MatchState(StrEnum):
    PENDING = "pending"  # some reviews are still to come
    VERIFIED = "verified"
    MERGED = "merged"  # joined by the curator, with a reason but without review
    DISPUTED = "disputed"  # some reviewers reached the threshold and some did not
    CONFLICT = "conflict"  # verified, but it would join two whales known to differ
    UNCONFIRMED = "unconfirmed"
    DIFFERENT = "different"
    REOPENED = "reopened"  # replaced by a new round of reviews

    @property
    def joins(self) -> bool:
        return self in (MatchState.VERIFIED, MatchState.MERGED)

    @property
    def is_open(self) -> bool:
        return self in (MatchState.PENDING, MatchState.DISPUTED, MatchState.CONFLICT)


@dataclass(frozen=True)
class Person:
    id: int
    name: str
    curator: bool
    retired: bool = False


@dataclass(frozen=True)
class Survey:
    """A capture occasion. Its span is that of its images."""

    id: int
    name: str
    first_day: dt.date
    last_day: dt.date


class Photograph(NamedTuple):
    """A tuple, which is five times as quick to make as a frozen dataclass."""

    id: int
    sha256: str
    path: str
    file_name: str
    width: int
    height: int


@dataclass(slots=True)
class Image:
    """One whale in one frame. `whale` is the whale's number: the id of its first image.

    Its fields are Final rather than frozen, which makes a large catalogue quicker to open.
    """

    id: Final[int]
    key: Final[str]
    whale: Final[int]
    survey: Final[int]
    date: Final[dt.date]
    time: Final[str | None]
    role: Final[Role | None]
    photograph: Final[Photograph | None]
    scores: Final[Scores]
    given_name: Final[str | None]
    name_linked: Final[bool]
    name_conflict: Final[bool]
    crop: Final[Crop | None] = None

    @property
    def aspect(self) -> float | None:
        """Width over height, as it is shown; None without a picture."""
        if self.photograph is None:
            return None
        frame = self.photograph
        width, height = self.crop.size if self.crop else (frame.width, frame.height)
        return width / height

    @property
    def name(self) -> str | None:
        """The imported whale_id, while it links this image to the others that bear it."""
        return self.given_name if self.name_linked and not self.name_conflict else None

    @property
    def when(self) -> str:
        return f"{day_text(self.date)} {(self.time or '')[:5]}".strip()


@dataclass(frozen=True, slots=True)
class Match:
    """A proposal that two images show one whale. It says who reviewed it, not what they gave."""

    id: int
    phase: Phase
    image: int
    other_image: int
    proposer: int
    state: MatchState
    reviewers: frozenset[int]
    not_blind: frozenset[int]
    merged_because: str | None = None


def day_text(date: dt.date) -> str:
    """'19 Apr 2011', which no country reads in another order."""
    return f"{date.day} {date:%b %Y}"


def tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def folded(name: str) -> str:
    """What two spellings of one person's or survey's name have in common."""
    return tidy(name).casefold()


def encode_ids(ids: Iterable[int]) -> str:
    """[4, 5, 6, 12] as '4-6,12', keeping the order."""
    runs: list[list[int]] = []
    for number in ids:
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def decode_runs(text: str) -> list[range]:
    ends = (run.partition("-") for run in text.split(",") if run)
    return [range(int(first), int(last or first) + 1) for first, _, last in ends]


def decode_ids(text: str) -> list[int]:
    return [number for run in decode_runs(text) for number in run]
