"""From pixels to metres: length = pixels × pixel size × altitude / focal length."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Self

import numpy as np

from estimators.errors import InputError
from estimators.lengths.best_length import TYPICAL_CV, Length

_POINTING_SD = math.sqrt(2)  # pixels: one at each end
_WIDE_ENOUGH = 1.2  # the highest pass over the lowest, for a slope to be told from an offset


@dataclass(frozen=True)
class Optics:
    """A camera with one lens."""

    pixel_mm: float
    focal_mm: float
    focal_se_mm: float = 0.0

    def altitude_for(self, pixels: float, metres: float) -> float:
        """That from which something of a known length spans so many pixels."""
        return metres * self.focal_mm / (pixels * self.pixel_mm)


@dataclass(frozen=True)
class Calibration:
    """True altitude = offset + slope × reading.

    `cv` is the error of one corrected reading. The line's own error is a variance at `centre`, and
    that of its slope.
    """

    offset_m: float = 0.0
    slope: float = 1.0
    cv: float = TYPICAL_CV
    centre_m: float = 0.0
    centre_variance: float = 0.0
    slope_variance: float = 0.0

    @classmethod
    def fit(cls, readings: Sequence[float], true: Sequence[float]) -> Self:
        """From passes over a target. An offset is fitted only from five or more at varied heights.

        Errors are taken to grow in proportion to altitude, so each pass is weighted by 1/reading².
        """
        x, y = np.asarray(readings, float), np.asarray(true, float)
        if len(x) < 3:
            raise InputError("Calibrating an altimeter needs at least 3 pictures of the target.")
        if len(x) < 5 or x.max() / x.min() < _WIDE_ENOUGH:
            slope, sd = float((y / x).mean()), float((y / x).std(ddof=1))
            return cls(0.0, slope, sd / slope, slope_variance=sd**2 / len(x))
        weights = 1 / x**2
        centre = float(np.average(x, weights=weights))
        squares = float(weights @ (x - centre) ** 2)
        slope = float(weights @ ((x - centre) * y)) / squares
        offset = float(np.average(y, weights=weights)) - slope * centre
        variance = float(weights @ (y - offset - slope * x) ** 2) / (len(x) - 2)
        cv = math.sqrt(variance) / float((y / x).mean())
        return cls(offset, slope, cv, centre, variance / float(weights.sum()), variance / squares)

    def altitude(self, reading: float) -> Length:
        true = self.offset_m + self.slope * reading
        if true <= 0:
            raise InputError(f"The altitude {reading:g} m is not above the water, once calibrated.")
        line = self.centre_variance + self.slope_variance * (reading - self.centre_m) ** 2
        return Length(true, math.sqrt((self.cv * true) ** 2 + line), math.sqrt(line))


def to_metres(pixels: Sequence[float], optics: Optics, altitude: Length) -> Length:
    """The mean of repeated measurements of one thing, with the errors of all three factors."""
    mean = fmean(pixels)
    metres = mean * optics.pixel_mm * altitude.metres / optics.focal_mm
    pointing = max(stdev(pixels) if len(pixels) > 1 else 0, _POINTING_SD) / math.sqrt(len(pixels))
    lens = optics.focal_se_mm / optics.focal_mm
    cv = math.hypot(altitude.se / altitude.metres, lens, pointing / mean)
    return Length(
        metres, metres * cv, metres * math.hypot(altitude.shared_se / altitude.metres, lens)
    )
