"""Whether a crop is of the whale on which an image was measured. A frame may hold several."""

import math
from enum import Enum

from workbench.catalog.lengths.measurements import BLOWHOLE, FLUKE, LENGTH, Repeats
from workbench.vision.crop import Crop

_SAME_END = 0.15  # in body lengths: more than a hasty click, less than a whale's breadth
_NEAR_END = 0.25  # in body lengths, from an end to a fluke's tip
# What each part can be, as a share of the crop's length. A calf is under half of its cow.
_SHARES = {LENGTH: (0.8, 1.25), FLUKE: (0.2, 0.5), BLOWHOLE: (0.1, 0.3)}


class Fit(Enum):
    SAME = "the whale that was measured"
    UNMEASURED = "any whale"
    DOUBTFUL = "unlike what was measured, which has no ends to tell by"
    OTHER = "another whale"


def fit_of(crop: Crop, repeats: Repeats | None) -> Fit:
    """By the ends of the measured length; failing those, by size, as for imported measurements."""
    part = next(filter(repeats.pixels, _SHARES), None) if repeats else None
    if repeats is None or part is None:
        return Fit.UNMEASURED
    traced = [own.points[part] for own in repeats.latest if part in own.points]
    if part == LENGTH and traced:
        ends = [pair for own in traced for pair in ((own[0], own[-1]), (own[-1], own[0]))]
        miss = min(max(map(math.dist, crop, pair)) for pair in ends)
        return Fit.SAME if miss <= _SAME_END * crop.length else Fit.OTHER
    least, most = _SHARES[part]
    sized = any(least <= span / crop.length <= most for span in repeats.pixels(part))
    gaps = [math.dist(end, point) for end in crop for own in traced for point in own]
    near = min(gaps, default=0) <= _NEAR_END * crop.length
    return Fit.SAME if sized and near else Fit.DOUBTFUL
