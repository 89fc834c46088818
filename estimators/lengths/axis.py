"""A whale's axis from rostrum to fluke notch: a straight line, or a curve through more points."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError

Point = tuple[float, float]
_STEPS = 400


class Axis:
    """Through three points it is a parabola, and through more a cubic spline, by chord length."""

    def __init__(self, points: Sequence[Point]) -> None:
        given = np.array(points, float).reshape(-1, 2)
        chords = np.hypot(*np.diff(given, axis=0).T)
        if len(given) < 2 or not np.isfinite(given).all() or chords.min() <= 0:
            raise InputError("An axis needs two or more points, each apart from the last.")
        self.path: NDArray[np.float64] = given
        if len(given) > 2:
            from scipy.interpolate import CubicSpline  # slow to import, and rarely needed

            knots = np.append(0, chords.cumsum())
            self.path = CubicSpline(knots, given)(np.linspace(0, knots[-1], _STEPS + 1))
        self._along = np.append(0, np.hypot(*np.diff(self.path, axis=0).T).cumsum())

    @property
    def length(self) -> float:
        return float(self._along[-1])

    def at(self, fraction: float) -> tuple[Point, Point]:
        """The point so far along from the rostrum, and the unit vector across the whale there."""
        distance = fraction * self.length
        x, y = (float(np.interp(distance, self._along, own)) for own in self.path.T)
        step = min(max(int(np.searchsorted(self._along, distance)), 1), len(self.path) - 1)
        along = self.path[step] - self.path[step - 1]
        dx, dy = (along / np.hypot(*along)).tolist()
        return (x, y), (-dy, dx)
