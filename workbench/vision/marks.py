"""Find the small marks on an animal, and describe the skin around each.

Pictures are taken to be crops of one animal, all facing the same way. Nothing else is assumed of
the species or of the crop's shape.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[np.float32]

VERSION = 1  # of the cached marks; raise it when this module's output changes
DESCRIPTOR = 128
_SIDE = 300  # pictures are scaled to the area of a square with this side
_MOST = 400
_SCALES = (1.4, 2.2, 3.4)
_GRID = np.stack(np.meshgrid(np.arange(4) - 1.5, np.arange(4) - 1.5), -1).reshape(-1, 2)
_GRID_WEIGHTS = np.exp(-(_GRID**2).sum(axis=1, keepdims=True) / 8).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Marks:
    """Strongest first. `points` are (x, y) as fractions of the picture."""

    points: Floats
    descriptors: NDArray[np.uint8]


NO_MARKS = Marks(np.zeros((0, 2), np.float32), np.zeros((0, DESCRIPTOR), np.uint8))


def find_marks(picture: Image.Image) -> Marks:
    scale = _SIDE / np.sqrt(picture.width * picture.height)
    size = max(round(picture.width * scale), 16), max(round(picture.height * scale), 16)
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    colours = cv2.resize(np.asarray(picture), size, interpolation=method)
    relief = _relief(cv2.cvtColor(colours, cv2.COLOR_RGB2GRAY).astype(np.float32))
    spots = _spots(relief, _animal(colours))
    return Marks((spots[:, :2] / size).astype(np.float32), _describe(relief, spots))


def _halved(plane: np.ndarray) -> np.ndarray:
    return cv2.resize(plane, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def _relief(grey: np.ndarray) -> np.ndarray:
    """Detail over its local contrast, so that a faint scar on smooth skin outweighs rough water."""

    def wide_blur(plane: np.ndarray, sigma: float) -> np.ndarray:
        return cv2.resize(cv2.GaussianBlur(_halved(plane), (0, 0), sigma / 2), plane.shape[::-1])

    detail = grey - wide_blur(grey, 6)
    relief: np.ndarray = np.clip(detail / (wide_blur(np.abs(detail), 8) + 0.7), -5, 5)
    return relief


def _animal(colours: np.ndarray) -> np.ndarray:
    """From 0 to 1: how much each pixel has the colour of the middle, and not that of the sides.

    Where the two are alike the animal fills the crop, and all of it counts.
    """
    small = cv2.cvtColor(colours[::4, ::4], cv2.COLOR_RGB2LAB).astype(np.float32)
    lab: np.ndarray = cv2.GaussianBlur(small, (0, 0), 1)
    along = lab if lab.shape[0] >= lab.shape[1] else lab.swapaxes(0, 1)
    length, width, _ = along.shape
    sides = np.median(along[:, [0, -1]], axis=(0, 1))
    middle = along[length // 5 : length - length // 5, width * 2 // 5 : width * 3 // 5 + 1]
    contrast = np.median(middle, axis=(0, 1)) - sides
    if contrast @ contrast < 12**2:
        return np.ones(colours.shape[:2], np.float32)
    likeness = np.clip((lab - sides) @ contrast / (contrast @ contrast), 0, 1)
    # Closing takes back scars that happen to have the water's colour.
    closed = cv2.morphologyEx(likeness, cv2.MORPH_CLOSE, np.ones((3, 3)))
    return cv2.resize(cv2.erode(closed, np.ones((3, 3))), colours.shape[1::-1])


def _spots(relief: np.ndarray, animal: np.ndarray) -> np.ndarray:
    """Peaks of the Hessian's determinant, as rows of x, y and scale."""
    found = []
    inside = animal > 0.25
    for scale in _SCALES:
        smooth = cv2.GaussianBlur(relief, (0, 0), scale)
        xx, yy, xy = (cv2.Sobel(smooth, -1, *order) for order in ((2, 0), (0, 2), (1, 1)))
        strength = np.abs(xx * yy - xy * xy)
        peaks = (strength == cv2.dilate(strength, np.ones((5, 5)))) & inside & (strength > 1e-6)
        y, x = np.divmod(np.flatnonzero(peaks), relief.shape[1])
        weight = np.sqrt(strength[y, x]) * scale**2 * np.minimum(animal[y, x] * 1.5, 1)
        found.append(np.column_stack([x, y, np.full(len(x), scale), weight]))
    spots = np.concatenate(found)
    return spots[np.argsort(-spots[:, 3])[:_MOST], :3]


def _describe(relief: np.ndarray, spots: np.ndarray) -> NDArray[np.uint8]:
    """RootSIFT's histograms, upright, read off blurred orientation maps.

    That is about twice as quick as OpenCV's SIFT, which sums each patch anew.
    """
    smooth = _halved(cv2.GaussianBlur(relief, (0, 0), 1.2))
    slopes = cv2.Sobel(smooth, -1, 1, 0, ksize=1), cv2.Sobel(smooth, -1, 0, 1, ksize=1)
    size, angle = cv2.cartToPolar(*slopes)
    turn = angle * np.float32(8 / (2 * np.pi))
    maps = cv2.merge([size * np.maximum(np.abs(np.abs(turn - k) - 4) - 3, 0) for k in range(8)])
    histograms = np.zeros((len(spots), len(_GRID), 8), np.float32)
    for scale in _SCALES:
        own, cell = spots[:, 2] == scale, 1.2 * scale + 1.125
        places = np.rint((spots[own, None, :2] - 0.5) / 2 + _GRID * cell).astype(int)
        x, y = np.moveaxis(places.clip(0, np.array(smooth.shape[::-1]) - 1), -1, 0)
        histograms[own] = cv2.GaussianBlur(maps, (0, 0), cell * 0.4)[y, x]
    flat = (histograms * _GRID_WEIGHTS).reshape(len(spots), DESCRIPTOR)
    roots = np.sqrt(flat / (flat.sum(axis=1, keepdims=True) + 1e-9))
    return np.asarray(np.minimum(roots * 600, 255), np.uint8)
