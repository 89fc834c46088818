"""The scoring system of Rugh et al. (1998): four zones, each with two scores."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Self


class Zone(Enum):
    MIDBACK = "mb"
    LOWER_BACK = "lb"
    ROSTRUM = "r"
    FLUKES = "f"

    __hash__ = object.__hash__  # Enum's own runs in Python, and zones are looked up by the million

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class _Scale(Enum):
    """Grades listed best first."""

    __hash__ = object.__hash__

    @cached_property
    def rank(self) -> int:
        """0 for the best grade."""
        return list(type(self)).index(self)

    def at_least(self, other: "_Scale") -> bool:
        """Whether this grade is `other` or better."""
        return self.rank <= other.rank


class Quality(_Scale):
    """How well the picture shows the zone."""

    ONE_PLUS = "1+"
    ONE_MINUS = "1-"
    TWO_PLUS = "2+"
    TWO_MINUS = "2-"
    THREE = "3"


class Identifiability(_Scale):
    """How strongly the zone is marked. The plain U is found in older records."""

    H_PLUS = "H+"
    H_MINUS = "H-"
    M_PLUS = "M+"
    M_MINUS = "M-"
    U_PLUS = "U+"
    U = "U"
    U_MINUS = "U-"
    X = "X"


@dataclass(frozen=True)
class ZoneScore:
    quality: Quality
    identifiability: Identifiability

    def __str__(self) -> str:
        return f"{self.quality.value} {self.identifiability.value}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """The reverse of str(): '2+ M-'."""
        quality, identifiability = text.split()
        return cls(Quality(quality), Identifiability(identifiability))


Scores = Mapping[Zone, ZoneScore]
"""The scores of one image or composite. A zone that nobody has scored is absent."""
