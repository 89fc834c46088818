"""When and where a picture was taken, from its EXIF."""

import math
import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from PIL import ExifTags, Image

_GARBLED = (SyntaxError, TypeError, ValueError, KeyError, OSError, struct.error)
_MM_IN_UNIT = {"2": 25.4, "3": 10.0, "4": 1.0}


@dataclass(frozen=True)
class Exposure:
    """The camera's own clock, never shifted, and its position."""

    taken: datetime | None = None
    latitude: float | None = None
    longitude: float | None = None
    above_sea_m: float | None = None
    above_launch_m: float | None = None
    focal_length_mm: float | None = None
    gimbal_pitch: float | None = None  # degrees; -90 is straight down
    # Only to suggest a camera's details, for a person to confirm.
    model: str = field(default="", compare=False)
    pixel_mm: float | None = field(default=None, compare=False)
    focal_35_mm: float | None = field(default=None, compare=False)

    @property
    def tilt(self) -> float | None:
        """Degrees off the vertical."""
        return None if self.gimbal_pitch is None else round(abs(self.gimbal_pitch + 90), 2)


def read_exposure(picture: Image.Image) -> Exposure:
    """Whatever is absent or garbled is None."""
    try:
        return exposure_of(picture.getexif(), picture.info.get("xmp"))
    except _GARBLED:
        return Exposure()


def exposure_of(exif: Image.Exif, xmp: object = None) -> Exposure:
    """The plain DateTime tag is passed over: it says when the file was last edited."""
    try:
        details, gps = exif.get_ifd(ExifTags.IFD.Exif), exif.get_ifd(ExifTags.IFD.GPSInfo)
        packet = xmp or exif.get(ExifTags.Base.XMLPacket) or ""
        make = str(exif.get(ExifTags.Base.Make, ""))
    except _GARBLED:
        return Exposure()
    text = packet.decode("utf-8", "replace") if isinstance(packet, bytes) else str(packet)
    original, focal = ExifTags.Base.DateTimeOriginal, ExifTags.Base.FocalLength
    latitude = _degrees(gps, ExifTags.GPS.GPSLatitude, ExifTags.GPS.GPSLatitudeRef, "NS", 90)
    longitude = _degrees(gps, ExifTags.GPS.GPSLongitude, ExifTags.GPS.GPSLongitudeRef, "EW", 180)
    if latitude is None or longitude is None or latitude == longitude == 0:  # 0, 0 is "no fix"
        latitude = longitude = None
    # What a DJI drone writes as GPS altitude follows the air pressure, and can be far out.
    barometric = "drone-dji:" in text or make.upper().startswith("DJI")
    return Exposure(
        _moment(details.get(original) or exif.get(original)),
        latitude,
        longitude,
        None if latitude is None or barometric else _above_sea(gps),
        _within(_dji(text, "RelativeAltitude"), -500, 10_000),
        _within(details.get(focal) or exif.get(focal), 0.1, 10_000),
        _within(_dji(text, "GimbalPitchDegree"), -180, 180),
        " ".join(str(exif.get(ExifTags.Base.Model, "")).replace("\0", " ").split()),
        _pixel_mm(details),
        _within(details.get(ExifTags.Base.FocalLengthIn35mmFilm), 1, 10_000),
    )


def _pixel_mm(details: Mapping[int, Any]) -> float | None:
    unit = _MM_IN_UNIT.get(str(details.get(ExifTags.Base.FocalPlaneResolutionUnit, 2)))
    pixels = _within(details.get(ExifTags.Base.FocalPlaneXResolution), 1, 1e6)
    return unit / pixels if unit and pixels else None


def _above_sea(gps: Mapping[int, Any]) -> float | None:
    """Only from a fix in three dimensions, and only above the water."""
    below = gps.get(ExifTags.GPS.GPSAltitudeRef) in (1, 3, b"\1", b"\3")
    flat = str(gps.get(ExifTags.GPS.GPSMeasureMode, "")).startswith("2")
    void = str(gps.get(ExifTags.GPS.GPSStatus, "")).startswith("V")
    height = _within(gps.get(ExifTags.GPS.GPSAltitude), 0.01, 20_000)
    return None if below or flat or void else height


def _dji(xmp: str, name: str) -> str | None:
    """XMP may hold a value as an attribute or as an element."""
    found = re.search(rf"""drone-dji:{name}\s*(?:=\s*["']|>)([^"'<]*)""", xmp)
    return found[1] if found else None


def _within(value: Any, least: float, most: float) -> float | None:
    try:
        return round(float(value), 3) if least <= float(value) <= most else None
    except (TypeError, ValueError, ZeroDivisionError):
        return None


def _moment(text: object) -> datetime | None:
    try:
        year, month, day, hour, minute, second = map(int, re.findall(r"\d+", str(text))[:6])
        moment = datetime(year, month, day, hour, minute, second)
    except (ValueError, OverflowError):
        return None
    return moment if year >= 1900 else None


def _degrees(gps: Mapping[int, Any], tag: int, side: int, sides: str, most: int) -> float | None:
    try:
        degrees, minutes, seconds = (float(part) for part in gps[tag])
        sign = {sides[0]: 1, sides[1]: -1}[str(gps[side]).strip("\0 ").upper()]
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    value = degrees + minutes / 60 + seconds / 3600
    return round(sign * value, 7) if math.isfinite(value) and value <= most else None
