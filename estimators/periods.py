"""The usual way to group survey years into primary periods."""

from collections.abc import Sequence

_LONGEST = 3  # years


def group_years(years: Sequence[int]) -> list[list[int]]:
    """The positions of the surveys in each period: consecutive years, up to three together."""
    periods: list[list[int]] = []
    for index, year in enumerate(years):
        if periods and year - years[index - 1] <= 1 and year - years[periods[-1][0]] < _LONGEST:
            periods[-1].append(index)
        else:
            periods.append([index])
    return periods
