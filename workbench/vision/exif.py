"""When and where a picture was taken, from its EXIF."""

import math
import re
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from PIL import ExifTags, Image


@dataclass(frozen=True)
class Exposure:
    """The camera's own clock, never shifted, and its position."""

    taken: datetime | None = None
    latitude: float | None = None
    longitude: float | None = None


def read_exposure(picture: Image.Image) -> Exposure:
    """Whatever is absent or garbled is None.

    The plain DateTime tag is passed over: it says when the file was last edited.
    """
    try:
        exif = picture.getexif()
        details, gps = exif.get_ifd(ExifTags.IFD.Exif), exif.get_ifd(ExifTags.IFD.GPSInfo)
    except (SyntaxError, TypeError, ValueError, KeyError, OSError, struct.error):
        return Exposure()
    original = ExifTags.Base.DateTimeOriginal
    taken = _moment(details.get(original) or exif.get(original))
    latitude = _degrees(gps, ExifTags.GPS.GPSLatitude, ExifTags.GPS.GPSLatitudeRef, "NS", 90)
    longitude = _degrees(gps, ExifTags.GPS.GPSLongitude, ExifTags.GPS.GPSLongitudeRef, "EW", 180)
    if latitude is None or longitude is None or latitude == longitude == 0:  # 0, 0 is "no fix"
        return Exposure(taken)
    return Exposure(taken, latitude, longitude)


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
