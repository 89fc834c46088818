"""Where each zone lies in an upright crop."""

from functools import cache

from estimators.scores import Zone
from workbench.vision.anatomy import ZONE_SPANS, outline
from workbench.vision.crop import MARGIN, WIDTH

_SLACK = 0.025  # in body lengths, since no whale lies just as the outline does


@cache
def zone_box(zone: Zone) -> tuple[float, float, float, float]:
    """Left, top, width and height, as fractions of the crop."""
    start, end = ZONE_SPANS[zone]
    half = (max(x for x, y in outline() if start <= y <= end) + _SLACK) / WIDTH
    length = 1 + 2 * MARGIN
    top, height = MARGIN + start - _SLACK, end - start + 2 * _SLACK
    return 0.5 - half, top / length, 2 * half, height / length
