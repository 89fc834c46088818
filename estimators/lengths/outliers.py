"""Passes over a target that do not agree with the others."""

from collections.abc import Sequence

from estimators.lengths.photogrammetry import Calibration

_LEVEL = 0.05  # for all the passes together
_HARMLESS = 0.01  # a miss this small is not worth a second look, however close the others lie


def outlying(readings: Sequence[float], true: Sequence[float]) -> list[bool]:
    """Whether each lies outside the prediction interval of a fit to the rest. It takes four."""
    count = len(readings)
    if count < 4:
        return [False] * count
    from scipy.special import stdtrit  # slow to import

    found = []
    for index, (reading, own) in enumerate(zip(readings, true, strict=True)):
        rest = Calibration.fit(*([*v[:index], *v[index + 1 :]] for v in (readings, true)))
        if rest.offset_m + rest.slope * reading <= 0:
            found.append(True)
            continue
        expected, freedom = rest.altitude(reading), count - (3 if rest.centre_m else 2)
        limit = float(stdtrit(freedom, 1 - _LEVEL / count / 2)) * expected.se
        found.append(abs(own - expected.metres) > max(limit, _HARMLESS * own))
    return found
