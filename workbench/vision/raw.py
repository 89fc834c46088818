"""Camera RAW files, through rawpy (the `raw` extra), which is imported only when one is opened."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from PIL import Image

from estimators.errors import InputError
from workbench.files import read_bytes
from workbench.vision.exif import Exposure, exposure_of, read_exposure
from workbench.vision.limits import require_size

SUFFIXES = frozenset(
    {".3fr", ".arw", ".cr2", ".cr3", ".dng", ".iiq", ".nef", ".nrw", ".orf", ".pef", ".raf", ".rw2"}
)
NEEDS_EXTRA = (
    "camera RAW files need the extra 'raw' (the package rawpy). "
    "Install it, or use the camera's JPEGs"
)


def is_raw(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def develop(path: Path, data: bytes, shrink: float = 1) -> tuple[Image.Image, tuple[int, int]]:
    """The upright picture, at half size if `shrink` allows that, and its full size."""
    with _opened(path, data) as raw:
        sizes = raw.sizes
        half = shrink <= 0.5 and sizes.pixel_aspect == 1
        picture = Image.fromarray(raw.postprocess(use_camera_wb=True, half_size=half))
    full = (sizes.height, sizes.width) if sizes.flip & 4 else (sizes.width, sizes.height)
    return picture, full if half else picture.size


def raw_size(path: Path, data: bytes) -> tuple[int, int]:
    """Of the upright picture."""
    with _opened(path, data) as raw:
        sizes = raw.sizes
    if sizes.pixel_aspect != 1:
        return develop(path, data)[1]
    return (sizes.height, sizes.width) if sizes.flip & 4 else (sizes.width, sizes.height)


def raw_exposure(path: Path) -> Exposure:
    """Most RAW files are TIFF inside, and only their tags are read. The rest need LibRaw."""
    _library(path)
    with suppress(OSError, SyntaxError, ValueError, struct.error), path.open("rb") as file:
        tags = Image.Exif()
        tags.load_from_fp(file)
        if (exposure := exposure_of(tags)).taken:
            return exposure
    with _opened(path, read_bytes(path)) as raw:
        exposure = Exposure()
        with suppress(_library(path).LibRawError, OSError, ValueError, TypeError):
            exposure = read_exposure(Image.open(io.BytesIO(raw.extract_thumb().data)))
        stamp = getattr(getattr(raw, "other", None), "timestamp", None)
    dated = isinstance(stamp, datetime) and stamp.year > 1970  # LibRaw gives zero for no date
    return replace(exposure, taken=stamp) if dated and not exposure.taken else exposure


def _library(path: Path) -> Any:
    try:
        import rawpy
    except ImportError:
        raise InputError(f"{path} cannot be read: {NEEDS_EXTRA}.") from None
    return rawpy


@contextmanager
def _opened(path: Path, data: bytes) -> Iterator[Any]:
    rawpy = _library(path)
    try:
        with rawpy.imread(io.BytesIO(data)) as raw:
            require_size(path, raw.sizes.width, raw.sizes.height)
            yield raw
    except (rawpy.LibRawError, OSError) as error:
        raise InputError(
            f"{path} cannot be read: the RAW file is damaged, or its camera is not known."
        ) from error
