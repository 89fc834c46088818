"""Open JPEG, PNG, TIFF and camera RAW pictures, upright and in 8 bits."""

import hashlib
import io
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from estimators.errors import InputError
from workbench.files import read_bytes
from workbench.vision import raw
from workbench.vision.crop import Crop
from workbench.vision.exif import Exposure, read_exposure
from workbench.vision.jpeg_part import Box, decode_part
from workbench.vision.limits import require_size

SUFFIXES = frozenset({".jpg", ".jpeg", ".png", ".tif", ".tiff"}) | raw.SUFFIXES
_STORED_SUFFIX = {"JPEG": ".jpg", "MPO": ".jpg", "PNG": ".png", "TIFF": ".tif"}
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

# Pillow's own limit is below a film scan; `_opened` applies ours before anything is decoded.
Image.MAX_IMAGE_PIXELS = None
# A large block comes from the system cleared. Small ones are cleared with Python stopped.
Image.core.set_block_size(2**28)  # type: ignore[attr-defined]
warnings.filterwarnings("ignore", category=UserWarning, module=r"PIL\.")


@dataclass(frozen=True)
class Picture:
    """A file that has been decoded to its end. The size is that of the upright picture."""

    path: Path
    sha256: str
    suffix: str
    width: int
    height: int
    exposure: Exposure


def inspect_picture(path: Path) -> Picture:
    data = read_bytes(path)
    sha256 = hashlib.sha256(data).hexdigest()
    if raw.is_raw(path):
        size = raw.develop(path, data, shrink=0.5)[1]
        return Picture(path, sha256, path.suffix.lower(), *size, raw.raw_exposure(path))
    with _opened(path, data) as picture:
        width, height = _upright_size(picture)
        exposure = read_exposure(picture)
        suffix = _STORED_SUFFIX[picture.format or ""]
        picture.draft(None, (64, 64))  # decodes every byte of a JPEG, at an eighth of the cost
        picture.load()
    return Picture(path, sha256, suffix, width, height, exposure)


def peek_exposure(path: Path) -> Exposure:
    """From the file's header: nothing is decoded, so damage further on goes unseen."""
    if raw.is_raw(path):
        return raw.raw_exposure(path)
    with _opened(path) as picture:
        return read_exposure(picture)


def peek_size(path: Path) -> tuple[int, int]:
    if raw.is_raw(path):
        return raw.raw_size(path, read_bytes(path))
    with _opened(path) as picture:
        return _upright_size(picture)


def load_picture(
    path: Path, longest_side: int | None = None, crop: Crop | None = None
) -> Image.Image:
    """The picture as RGB, turned as its EXIF asks, cropped, and shrunk to `longest_side`."""

    def shrink(whole: int) -> float:
        return longest_side / (max(crop.size) if crop else whole) if longest_side else 1

    def finished(picture: Image.Image) -> Image.Image:
        if longest_side:
            picture.thumbnail((longest_side, longest_side), Image.Resampling.BICUBIC)
        return picture

    data = read_bytes(path)
    if raw.is_raw(path):
        whole = max(raw.raw_size(path, data))
        upright = raw.develop(path, data, shrink(whole))[0]
    else:
        with _opened(path, data) as picture:
            if shrink(whole := max(picture.size)) < 1:
                picture.draft(None, _scaled(picture.size, shrink(whole)))
            if crop and max(picture.size) == whole and _is_plain_jpeg(picture):
                box = _box_around(crop, 1, picture.size)
                if (part := decode_part(data, box)) is not None:
                    return finished(_cut_out(part, box, crop, 1))
            picture.load()
            # Not exif_transpose, which writes the EXIF again and so fails on a faulty tag.
            turn = None if picture.format == "TIFF" else _TURNS.get(_orientation(picture))
            upright = _to_rgb(picture if turn is None else picture.transpose(turn))
    if crop:
        box = _box_around(crop, scale := max(upright.size) / whole, upright.size)
        upright = _cut_out(np.asarray(upright.crop(box)), box, crop, scale)
    return finished(upright)


def _is_plain_jpeg(picture: Image.Image) -> bool:
    is_jpeg = picture.format in ("JPEG", "MPO")
    return is_jpeg and picture.mode == "RGB" and _orientation(picture) not in _TURNS


def _box_around(crop: Crop, scale: float, size: tuple[int, int]) -> Box:
    """`scale` is that at which the picture is decoded, and `size` is its size at that scale."""
    corners = np.array(crop.corners()) * scale
    start = np.clip(np.floor(corners.min(axis=0)) - 2, 0, np.subtract(size, 1))
    end = np.clip(np.ceil(corners.max(axis=0)) + 2, start + 1, size)
    return int(start[0]), int(start[1]), int(end[0]), int(end[1])


def _cut_out(part: np.ndarray, box: Box, crop: Crop, scale: float) -> Image.Image:
    """`part` has the pixels within `box`. What lies outside the frame is black."""
    matrix = crop.to_original()
    # OpenCV counts from the middle of a pixel, and a crop from its corner.
    matrix[:, 2] = matrix[:, 2] * scale - box[:2] + matrix[:, :2].sum(axis=1) / 2 - 0.5
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return Image.fromarray(cv2.warpAffine(part, matrix, _scaled(crop.size, scale), flags=flags))


def _scaled(size: tuple[float, float], scale: float) -> tuple[int, int]:
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def _upright_size(picture: Image.Image) -> tuple[int, int]:
    """Pillow already turns a TIFF's size upright."""
    turned = picture.format != "TIFF" and _orientation(picture) in (5, 6, 7, 8)
    return (picture.height, picture.width) if turned else picture.size


def _orientation(picture: Image.Image) -> int:
    try:
        return int(picture.getexif().get(ExifTags.Base.Orientation, 1))
    except (SyntaxError, TypeError, ValueError, struct.error):
        return 1


def _to_rgb(picture: Image.Image) -> Image.Image:
    if picture.mode == "RGB":
        return picture
    if not picture.mode.startswith(("I", "F")):
        return picture.convert("RGB")
    # Pillow would clip deep greys to white. Scanners often fill only 12 or 14 of the 16 bits.
    levels = np.nan_to_num(np.asarray(picture, np.float32))
    top = 2 ** np.ceil(np.log2(max(float(levels.max()), 1.0)))
    tags = getattr(picture, "tag_v2", {})
    if tags.get(ExifTags.Base.PhotometricInterpretation) == 0:  # zero is white
        levels = top - levels
    return Image.fromarray((levels * (255 / top)).clip(0, 255).astype(np.uint8)).convert("RGB")


@contextmanager
def _opened(path: Path, data: bytes | None = None) -> Iterator[Image.Image]:
    file = path if data is None else io.BytesIO(data)
    try:
        with Image.open(file, formats=("JPEG", "PNG", "TIFF")) as picture:
            require_size(path, *picture.size)
            yield picture
    except InputError:
        raise
    except UnidentifiedImageError:
        filled = path.stat().st_size if data is None else len(data)
        cause = "it is not a JPEG, PNG or TIFF picture" if filled else "the file is empty"
        raise InputError(f"{path} cannot be read: {cause}.") from None
    except (FileNotFoundError, PermissionError) as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    except (
        OSError,
        SyntaxError,
        ValueError,
        TypeError,
        EOFError,
        OverflowError,
        KeyError,
        struct.error,
    ) as error:
        raise InputError(f"{path} cannot be read: the picture is damaged ({error}).") from error
