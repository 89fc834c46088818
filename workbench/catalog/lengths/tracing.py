"""The points of one measurement, while they are placed and moved."""

import math
from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import pairwise

from estimators.errors import InputError
from estimators.lengths.axis import Axis, Point
from workbench.catalog.lengths.measurements import BLOWHOLE, FLUKE, LENGTH, fraction_of, width_at

Points = Mapping[str, Sequence[Point]]
Handle = tuple[str, int]  # a part, and the place of one of its points
_APART = 1.0  # pixels; closer points are one point clicked twice


class Tool(Enum):
    ENDS = "Length"
    CURVE = "Curve"
    FLUKES = "Flukes"
    SNOUT = "Blowhole"
    WIDTHS = "Widths"


_PAIRS = {Tool.ENDS: LENGTH, Tool.FLUKES: FLUKE, Tool.SNOUT: BLOWHOLE}


def pixels_of(points: Points, width: int, height: int) -> dict[str, float]:
    """Each part's span, in a frame of this size."""
    for part, own in points.items():
        if len(own) < 2:
            raise InputError(f"The {part} has only one end. Place the other, or delete this one.")
        if not all(0 <= x <= width and 0 <= y <= height for x, y in own):
            raise InputError(f"A point of the {part} is outside the picture.")
        if not _apart(own):
            raise InputError(f"Two points of the {part} are in the same place.")
    return {part: round(Axis(own).length, 3) for part, own in points.items()}


class Tracing:
    """A width's points stay on its guide, which crosses the axis at right angles."""

    def __init__(self, fractions: Sequence[float] = (), points: Points | None = None) -> None:
        self.points = {part: list(own) for part, own in (points or {}).items()}
        measured = filter(None, map(fraction_of, self.points))
        self._fractions = {width_at(own): own for own in sorted({*fractions, *measured})}
        self.axis: Axis | None = None
        self._follow_axis(keep_widths=True)

    @property
    def guides(self) -> dict[str, tuple[Point, Point]]:
        """For each width, where it crosses the axis, and its direction."""
        axis = self.axis
        return {part: axis.at(own) for part, own in self._fractions.items()} if axis else {}

    def handles(self, tool: Tool | None = None) -> list[Handle]:
        """All the points, or those that one tool moves."""
        parts = self._fractions if tool is Tool.WIDTHS else [_PAIRS.get(tool or Tool.ENDS, LENGTH)]
        return [
            (part, place)
            for part, own in self.points.items()
            if tool is None or part in parts
            for place in range(len(own))
        ]

    def at(self, handle: Handle) -> Point:
        return self.points[handle[0]][handle[1]]

    def place(self, tool: Tool, point: Point) -> Handle:
        if part := _PAIRS.get(tool):
            if len(own := self.points.get(part, [])) >= 2:
                raise InputError(f"The {part} has both its ends. Drag one to move it.")
            return self._insert(part, len(own), point)
        if self.axis is None:
            raise InputError("Place the rostrum and the fluke notch first.")
        if tool is Tool.CURVE:
            detours = [
                math.dist(a, point) + math.dist(point, b) - math.dist(a, b)
                for a, b in pairwise(self.points[LENGTH])
            ]
            return self._insert(LENGTH, detours.index(min(detours)) + 1, point)
        if not (guides := self.guides):
            raise InputError("This catalogue measures no widths. A curator sets them under Rules.")
        part = min(guides, key=lambda own: math.dist(point, _onto(guides[own], point)))
        point = _onto(guides[part], point)
        if len(own := self.points.get(part, [])) < 2:
            return self._insert(part, len(own), point)
        nearer = part, int(math.dist(own[1], point) < math.dist(own[0], point))
        self.move(nearer, point)
        return nearer

    def move(self, handle: Handle, point: Point) -> None:
        """A point stops short of landing on its neighbour."""
        part, place = handle
        own = list(self.points[part])
        own[place] = _onto(self.guides[part], point) if part in self.guides else point
        if _apart(own):
            self.points[part] = own
            self._follow_axis(keep_widths=part != LENGTH)

    def remove(self, handle: Handle) -> None:
        """Without one of its ends there is no axis, so the curve and the widths go too."""
        part, place = handle
        own = self.points[part]
        if part == LENGTH and len(own) > 1 and place in (0, len(own) - 1):
            own[:] = own[:1] if place else []  # a lone point is always the rostrum
        else:
            del own[place]
        if not own:
            del self.points[part]
        self._follow_axis(keep_widths=part != LENGTH)

    def _insert(self, part: str, place: int, point: Point) -> Handle:
        own = list(self.points.get(part, []))
        own.insert(place, point)
        if not _apart(own):
            raise InputError("There is a point there already.")
        self.points[part] = own
        self._follow_axis(keep_widths=part != LENGTH)
        return part, place

    def _follow_axis(self, keep_widths: bool) -> None:
        ends = self.points.get(LENGTH, [])
        self.axis = Axis(ends) if len(ends) > 1 else None
        if keep_widths:
            return
        guides = self.guides
        for part in self._fractions.keys() & self.points.keys():
            if guides:
                self.points[part] = [_onto(guides[part], own) for own in self.points[part]]
            else:
                del self.points[part]


def _apart(points: Sequence[Point]) -> bool:
    return all(math.dist(a, b) >= _APART for a, b in pairwise(points))


def _onto(guide: tuple[Point, Point], point: Point) -> Point:
    (x, y), (dx, dy) = guide
    across = (point[0] - x) * dx + (point[1] - y) * dy
    return x + across * dx, y + across * dy
