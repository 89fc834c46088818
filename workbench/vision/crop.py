"""An upright crop of one whale, set by two points on the original."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]

MARGIN = 0.06  # of water before the rostrum and behind the notch, in body lengths
WIDTH = 0.5  # in body lengths; a bowhead's flukes span about 0.4
SHORTEST = 8.0  # pixels from rostrum to notch


class Crop(NamedTuple):
    """Points are pixels of the original, once it is turned as its EXIF asks."""

    rostrum: Point
    notch: Point

    @property
    def length(self) -> float:
        return math.dist(self.rostrum, self.notch)

    @property
    def size(self) -> Point:
        return WIDTH * self.length, (1 + 2 * MARGIN) * self.length

    def rounded(self) -> "Crop":
        """To a hundredth of a pixel, which every spreadsheet keeps exactly."""
        (a, b), (c, d) = self.rostrum, self.notch
        return Crop((round(a, 2), round(b, 2)), (round(c, 2), round(d, 2)))

    def fault(self, width: int, height: int) -> str | None:
        """Why this cannot be a crop of a frame of that size."""
        for name, (x, y) in (("rostrum", self.rostrum), ("fluke notch", self.notch)):
            if not (0 <= x <= width and 0 <= y <= height):
                return (
                    f"the {name} ({x:g}, {y:g}) is outside the frame of {width} x {height} pixels"
                )
        if self.length < SHORTEST:
            return f"the rostrum and the fluke notch are less than {SHORTEST:g} pixels apart"
        return None

    def to_original(self) -> NDArray[np.float64]:
        """The 2 x 3 matrix that takes a pixel of the crop to its place in the original."""
        down = np.subtract(self.notch, self.rostrum) / self.length
        across = np.array([down[1], -down[0]])
        corner = self.rostrum - self.length * (MARGIN * down + WIDTH / 2 * across)
        return np.column_stack([across, down, corner])

    def corners(self) -> list[Point]:
        width, height = self.size
        own = np.array([(0, 0, 1), (width, 0, 1), (width, height, 1), (0, height, 1)])
        return [(x, y) for x, y in (own @ self.to_original().T).tolist()]
