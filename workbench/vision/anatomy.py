"""A bowhead's outline from above and its zones, in body lengths from the tip of the rostrum."""

from functools import cache

import numpy as np

from estimators.scores import Zone
from workbench.vision.crop import MARGIN

ZONE_SPANS = {
    Zone.ROSTRUM: (0.0, 0.3),
    Zone.MIDBACK: (0.3, 0.62),
    Zone.LOWER_BACK: (0.62, 0.88),
    Zone.FLUKES: (0.88, 1.0),
}
# One side, from the rostrum round the fluke's tip to the notch, as (across, along).
_SIDE = (
    *((0.0, -0.003), (0.035, 0.005), (0.072, 0.07), (0.104, 0.2), (0.122, 0.33), (0.128, 0.44)),
    *((0.112, 0.56), (0.075, 0.69), (0.038, 0.8), (0.02, 0.88), (0.06, 0.91), (0.15, 0.955)),
    *((0.2, 1.012), (0.2, 1.012), (0.12, 1.0), (0.03, 1.008), (0.0, 0.985)),
)


def span_in_crop() -> dict[Zone, tuple[float, float]]:
    """Each zone's start and end as fractions of a crop's height, which has water at both ends."""
    height = 1 + 2 * MARGIN
    return {
        zone: ((MARGIN + start) / height, (MARGIN + end) / height)
        for zone, (start, end) in ZONE_SPANS.items()
    }


def half_width(along: float) -> float:
    front = _SIDE[:13]
    return float(np.interp(along, [y for _, y in front], [x for x, _ in front]))


@cache
def outline() -> list[tuple[float, float]]:
    """The closed outline, rounded by cutting its corners three times."""
    side = np.array(_SIDE)
    points = np.concatenate([side, side[-1:0:-1] * (-1, 1)])
    for _ in range(3):
        following = np.roll(points, -1, axis=0)
        cuts = [0.75 * points + 0.25 * following, 0.25 * points + 0.75 * following]
        points = np.stack(cuts, axis=1).reshape(-1, 2)
    return [(x, y) for x, y in points.tolist()]
