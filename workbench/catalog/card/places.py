"""Where a frame was taken and how high: from its own EXIF, or from a track by its time."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum

from workbench.vision.exif import Exposure

LONGEST_GAP = dt.timedelta(seconds=30)  # between two fixes; an aircraft can turn round in more
EXIF = "EXIF"


class Datum(Enum):
    """What a track's heights are above."""

    SEA = "sea level"
    LAUNCH = "the launch point"


@dataclass(frozen=True, slots=True)
class Fix:
    at: dt.datetime
    latitude: float
    longitude: float
    height_m: float | None = None


@dataclass(frozen=True)
class Track:
    """The fixes are in order of time. `utc` is false where the file does not name its clock."""

    name: str
    fixes: Sequence[Fix]
    utc: bool
    notes: Sequence[str] = ()

    def at(self, moment: dt.datetime) -> Fix | None:
        """On the line between the fixes either side; nothing beyond the ends or within a gap."""
        index = bisect_left(self.fixes, moment, key=lambda fix: fix.at)
        if index < len(self.fixes) and self.fixes[index].at == moment:
            return self.fixes[index]
        if not 0 < index < len(self.fixes):
            return None
        before, after = self.fixes[index - 1], self.fixes[index]
        if after.at - before.at > LONGEST_GAP:
            return None
        part = (moment - before.at) / (after.at - before.at)
        east = _wrapped(after.longitude - before.longitude)  # the short way over the date line
        low, high = before.height_m, after.height_m
        return Fix(
            moment,
            before.latitude + part * (after.latitude - before.latitude),
            before.longitude + part * east,
            None if low is None or high is None else low + part * (high - low),
        )


@dataclass(frozen=True)
class Place:
    """The altitude is above sea level. Each part says where it came from."""

    latitude: float | None = None
    longitude: float | None = None
    position_from: str | None = None
    altitude_m: float | None = None
    altitude_from: str | None = None
    track: str | None = None  # the one that was consulted, whether or not it covers the frame
    gps_m: float | None = field(default=None, compare=False)  # the picture's own, which is poor


@dataclass(frozen=True)
class Flight:
    """What the person has said about a card. `camera_ahead` is its clock minus the track's."""

    track: Track | None = None
    camera_ahead: dt.timedelta | None = None
    datum: Datum | None = None
    launch_m: float | None = None  # above sea level

    def fix(self, exposure: Exposure) -> Fix | None:
        if self.track is None or self.camera_ahead is None or exposure.taken is None:
            return None
        return self.track.at(exposure.taken - self.camera_ahead)

    def place(self, exposure: Exposure) -> Place:
        return replace(self._place(exposure), gps_m=exposure.above_sea_m)

    def _place(self, exposure: Exposure) -> Place:
        fix = self.fix(exposure)
        track = f"track {self.track.name}" if self.track else ""
        altitude = self._altitude(exposure, fix.height_m if fix else None, track)
        if exposure.latitude is not None:
            return Place(exposure.latitude, exposure.longitude, EXIF, *altitude, track or None)
        if fix:
            position = round(fix.latitude, 7), round(_wrapped(fix.longitude), 7)
            return Place(*position, track, *altitude, track)
        return Place(None, None, None, *altitude, track or None)

    def _altitude(
        self, exposure: Exposure, tracked: float | None, track: str
    ) -> tuple[float | None, str | None]:
        """A track's heights come first, since they are used only when the person asks for them."""
        launch = self.launch_m
        if tracked is not None and self.datum is Datum.SEA:
            return round(tracked, 2), track
        if launch is not None:
            if tracked is not None and self.datum is Datum.LAUNCH:
                return round(tracked + launch, 2), f"{track} + launch height {launch:g} m"
            if (flown := exposure.above_launch_m) is not None:
                return round(flown + launch, 2), f"drone + launch height {launch:g} m"
        return exposure.above_sea_m, None if exposure.above_sea_m is None else EXIF


def _wrapped(degrees: float) -> float:
    return (degrees + 180) % 360 - 180
