"""What turns an image's pixels into metres, or why nothing can."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from catalog_schema import tables
from estimators.errors import InputError
from estimators.lengths.best_length import TYPICAL_CV, Length
from estimators.lengths.photogrammetry import Calibration, Optics, to_metres
from workbench.catalog.records import Image

FEWEST_TARGETS = 3
MOST_TILT = 5.0  # degrees, for a new camera
LOWEST_M = 2.0
GPS = "GPS in EXIF (poor)"
GPS_SD_M = 5.0  # assumed of an uncalibrated receiver's altitude
OF_THE_IMAGE = "the image's altitude"


def require_within(what: str, value: float, least: float, most: float, unit: str) -> None:
    if not least <= value <= most:
        raise InputError(
            f"{what} is {value:g} {unit}, but must be from {least:g} to {most:g}. "
            "Is it in another unit?"
        )


def require_optics(optics: Optics) -> None:
    require_within("The pixel size", 1000 * optics.pixel_mm, 0.5, 100, "µm")
    require_within("The focal length", optics.focal_mm, 2, 1200, "mm")
    require_within("The focal length's SE", optics.focal_se_mm, 0, optics.focal_mm / 10, "mm")


def require_altitude(metres: float) -> None:
    require_within("The altitude", metres, LOWEST_M, 1500, "m")


def require_launch(metres: float) -> None:
    require_within("The launch height", metres, 0, 500, "m")


@dataclass(frozen=True)
class Camera:
    """`frame_pixels` is its frame's longer side, by which a resized picture can be told."""

    id: int
    name: str
    optics: Optics
    frame_pixels: int | None
    most_tilt: float

    def fault(self, tilt: float | None, side: int | None) -> str | None:
        """Why a picture with this tilt and this longer side gives no length."""
        if tilt is not None and tilt > self.most_tilt:
            return f"The camera was tilted {tilt:g}°, and the limit is {self.most_tilt:g}°."
        if side and self.frame_pixels not in (None, side):
            return (
                f"Its picture is {side:,} pixels long, but those of {self.name} are "
                f"{self.frame_pixels:,}. Was it resized or cut?"
            )
        return None


@dataclass(frozen=True)
class Altimeter:
    """With enough `targets` the calibration is fitted to them; otherwise it is as typed."""

    id: int
    name: str
    calibration: Calibration
    targets: int
    typed: tuple[float, float, float | None] = (0.0, 1.0, None)  # offset, slope and CV


@dataclass(frozen=True)
class Scale:
    """`reading_m` is the height above the water before calibration; `tilt` is off the vertical."""

    camera: Camera | None = None
    altimeter: Altimeter | None = None
    reading_m: float | None = None
    reading_from: str | None = None
    tilt: float | None = None

    @property
    def has_own_reading(self) -> bool:
        """Rather than the `altitude_m` of a table or a camera card."""
        return self.reading_m is not None and self.reading_from != OF_THE_IMAGE

    def fault(self, image: Image) -> str | None:
        camera, frame = self.camera, image.photograph
        if self.reading_m is None:
            return "It has no altitude."
        if camera is None:
            return "No camera has been chosen for it."
        if fault := camera.fault(self.tilt, max(frame.width, frame.height) if frame else None):
            return fault
        try:
            self.altitude()
        except InputError as error:
            return str(error)
        return None

    def altitude(self) -> Length:
        calibration = self.altimeter.calibration if self.altimeter else Calibration()
        own = calibration.altitude(self.reading_m or 0)
        if self.reading_from != GPS or self.altimeter:
            return own
        # It drifts slowly, so more pictures of one pass do not average it out.
        return Length(own.metres, math.hypot(own.se, GPS_SD_M), GPS_SD_M)

    def metres(self, pixels: Sequence[float]) -> Length:
        """Only for a scale with no fault."""
        assert self.camera
        return to_metres(pixels, self.camera.optics, self.altitude())


@dataclass(frozen=True)
class Equipment:
    cameras: Mapping[int, Camera]
    altimeters: Mapping[int, Altimeter]


def load_equipment(connection: Connection) -> Equipment:
    cameras = {
        row.id: Camera(
            row.id,
            row.name,
            Optics(row.pixel_mm, row.focal_mm, row.focal_se_mm),
            row.frame_pixels,
            row.most_tilt,
        )
        for row in connection.execute(select(tables.cameras).order_by(tables.cameras.c.folded))
    }
    passes = defaultdict(list)
    for row in connection.execute(select(tables.targets).order_by(tables.targets.c.id)):
        true = cameras[row.camera_id].optics.altitude_for(row.pixels, row.known_m)
        passes[row.altimeter_id].append((row.reading_m, true))
    altimeters = {}
    for row in connection.execute(select(tables.altimeters).order_by(tables.altimeters.c.folded)):
        calibration = Calibration(row.offset_m, row.slope, TYPICAL_CV if row.cv is None else row.cv)
        if len(own := passes[row.id]) >= FEWEST_TARGETS:
            calibration = Calibration.fit(*zip(*own, strict=True))
        typed = (row.offset_m, row.slope, row.cv)
        altimeters[row.id] = Altimeter(row.id, row.name, calibration, len(own), typed)
    return Equipment(cameras, altimeters)
