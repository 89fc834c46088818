"""Brightness, contrast and local contrast, for the eye alone. Nothing here is stored."""

from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
Box = tuple[int, int, int, int]
"""Left, top, right and bottom, in pixels."""

_MOST_STEPS = 6
_LOCAL = ("", "local contrast", "strong local contrast")
_COARSE = 192  # pixels along the copy on which each neighbourhood is measured
_NEIGHBOURHOOD = 5.0  # pixels of that copy
_SPREAD = 22.0  # grey levels, which each step of local contrast aims to add to a neighbourhood


@dataclass(frozen=True)
class Adjustment:
    """In steps. It is false when it changes nothing."""

    brightness: int = 0
    contrast: int = 0
    local: int = 0

    def __bool__(self) -> bool:
        return bool(self.brightness or self.contrast or self.local)

    def stepped(self, brightness: int = 0, contrast: int = 0, local: int = 0) -> Self:
        """Brightness and contrast stop at their limits; local contrast comes round to none."""
        return replace(
            self,
            brightness=min(max(self.brightness + brightness, -_MOST_STEPS), _MOST_STEPS),
            contrast=min(max(self.contrast + contrast, -_MOST_STEPS), _MOST_STEPS),
            local=(self.local + local) % len(_LOCAL),
        )

    def words(self) -> list[str]:
        steps = {"brightness": self.brightness, "contrast": self.contrast}
        named = [f"{name} {step:+}" for name, step in steps.items() if step]
        return named + [_LOCAL[self.local]] * bool(self.local)


def adjust(picture: Pixels, box: Box, scale: float, adjustment: Adjustment) -> Pixels:
    """One part of a picture, shrunk by `scale` and adjusted. A fourth channel becomes opaque.

    Levels are measured on the whole picture, so that a scar looks the same wherever one pans.
    """
    left, top, right, bottom = box
    size = max(round((right - left) * scale), 1), max(round((bottom - top) * scale), 1)
    part = cv2.resize(picture[top:bottom, left:right], size, interpolation=cv2.INTER_AREA)
    grey = _coarse(picture)
    if adjustment.local:
        mean = cv2.GaussianBlur(grey, (0, 0), _NEIGHBOURHOOD)
        spread = np.sqrt(cv2.GaussianBlur((grey - mean) ** 2, (0, 0), _NEIGHBOURHOOD))
        gain = adjustment.local * np.minimum(_SPREAD / (spread + 1), 1.5)
        across, down = grey.shape[1] / picture.shape[1], grey.shape[0] / picture.shape[0]
        x, y = across * (right - left) / size[0], down * (bottom - top) / size[1]
        onto = np.array([[x, 0, left * across + (x - 1) / 2], [0, y, top * down + (y - 1) / 2]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        mean, gain = (
            cv2.warpAffine(field, onto, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
            for field in (mean, gain)
        )
        # The same lift for every channel, so that the water's colour noise is not amplified.
        lift = (_grey(part) - mean) * gain
        part = cv2.add(part, cv2.merge([lift] * part.shape[2]), dtype=cv2.CV_8U)
    adjusted = np.asarray(cv2.LUT(part, _curve(adjustment, float(np.median(grey)))), np.uint8)
    adjusted[..., 3:] = 255
    return adjusted


def _curve(adjustment: Adjustment, middle: float) -> Pixels:
    """Brightness is a gamma, which opens a black back and leaves white scars unclipped.

    Contrast turns about the picture's own middle level, since mid-grey would blacken the whale.
    """
    gamma = 0.85**adjustment.brightness
    levels, pivot = np.linspace(0, 1, 256) ** gamma, (middle / 255) ** gamma
    levels = pivot + (levels - pivot) * 1.2**adjustment.contrast
    return np.asarray(np.rint(255 * levels.clip(0, 1)), np.uint8)


def _coarse(picture: Pixels) -> NDArray[np.float32]:
    height, width = picture.shape[:2]
    shrink = _COARSE / max(height, width)
    size = max(round(width * shrink), 1), max(round(height * shrink), 1)
    # Sampling first spares reading every pixel of a large original.
    sample = cv2.resize(picture, (4 * size[0], 4 * size[1]), interpolation=cv2.INTER_NEAREST)
    return _grey(cv2.resize(sample, size, interpolation=cv2.INTER_AREA))


def _grey(pixels: cv2.typing.MatLike) -> NDArray[np.float32]:
    red, green, blue = (pixels[..., channel].astype(np.float32) for channel in range(3))
    return np.asarray((red + green + blue) / 3, np.float32)
