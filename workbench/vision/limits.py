"""How large a picture may be. It is checked from the header, before anything is decoded."""

from pathlib import Path

from estimators.errors import InputError

MAX_PIXELS = 250_000_000  # well above a 150-megapixel film scan
MAX_SIDE = 32_000  # OpenCV cannot turn anything longer than 32,767


def require_size(path: Path, width: int, height: int) -> None:
    if width * height > MAX_PIXELS or max(width, height) > MAX_SIDE:
        raise InputError(
            f"{path} has {width:,} x {height:,} pixels; the limit is "
            f"{MAX_PIXELS // 1_000_000} megapixels, and {MAX_SIDE:,} pixels a side."
        )
