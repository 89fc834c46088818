"""An aircraft's or a laser's heights over time, and the reading for the moment of a picture."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from estimators.errors import InputError, counted
from workbench.catalog.lengths.scale import LOWEST_M, require_launch

LONGEST_GAP = dt.timedelta(seconds=2)  # a logger at 1 Hz now and then skips a second
_SECOND = dt.timedelta(seconds=1)
_STEADY = 0.1  # the most that the height may change, as a share, around one picture


class Sample(NamedTuple):
    """A dropout has no height. `tilt` is the camera's, in degrees off the vertical."""

    at: dt.datetime
    height_m: float | None
    tilt: float | None = None


class Reading(NamedTuple):
    metres: float
    tilt: float | None
    source: str


@dataclass(frozen=True)
class HeightLog:
    """Samples are in order of time. Heights are above the water, unless `above_launch`."""

    name: str
    samples: Sequence[Sample]
    above_launch: bool
    utc: bool
    notes: Sequence[str] = ()

    @property
    def label(self) -> str:
        """Loggers use a file's name again, so the start is part of what tells logs apart."""
        return f"log {self.name} of {self.samples[0].at:%Y-%m-%d %H:%M:%S}"

    @cached_property
    def description(self) -> str:
        heights = [own.height_m for own in self.samples if own.height_m is not None]
        first, last = (f"{self.samples[end].at:%Y-%m-%d %H:%M:%S}" for end in (0, -1))
        return (
            f"{self.name} is a log of {counted(len(heights), 'height')}, {min(heights):.1f} to "
            f"{max(heights):.1f} m above {'take-off' if self.above_launch else 'the water'}, from "
            f"{first} to {last} ({'UTC' if self.utc else 'by its own clock'})."
        )

    def during(self, second: dt.datetime) -> Sample | None:
        """A picture's time is cut to the second, so this is the median over that second."""
        start, end = (
            bisect_left(self.samples, at, key=attrgetter("at")) for at in (second, second + _SECOND)
        )
        near = self.samples[start:end]
        if not near and 0 < start < len(self.samples):
            near = self.samples[start - 1 : start + 1]
            if near[1].at - near[0].at > LONGEST_GAP:
                return None
        heights = [own.height_m for own in near if own.height_m is not None]
        if 2 * len(heights) <= len(near):
            return None
        if max(heights) - min(heights) > _STEADY * abs(middle := median(heights)):
            return None
        tilts = [own.tilt for own in near if own.tilt is not None]
        return Sample(second, middle, max(tilts, default=None))


@dataclass(frozen=True)
class TimedLog:
    """`camera_ahead` is the camera's clock minus the log's."""

    log: HeightLog
    camera_ahead: dt.timedelta
    launch_m: float | None = None

    def __post_init__(self) -> None:
        if self.launch_m is not None:
            require_launch(self.launch_m)
        elif self.log.above_launch:
            raise InputError(
                f"The heights of {self.log.name} are above take-off, so it needs the launch "
                "point's height above the water."
            )

    def reading(self, date: str, time: str | None) -> Reading | None:
        if time is None:
            return None
        sample = self.log.during(dt.datetime.fromisoformat(f"{date} {time}") - self.camera_ahead)
        if sample is None or sample.height_m is None:
            return None
        metres, source = sample.height_m, self.log.label
        if self.log.above_launch and self.launch_m is not None:
            metres, source = metres + self.launch_m, f"{source} + launch {self.launch_m:g} m"
        return Reading(round(metres, 3), sample.tilt, source) if metres >= LOWEST_M else None

    def gave(self, source: str | None) -> bool:
        return (source or "").startswith(self.log.label)
