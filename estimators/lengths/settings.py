"""Every choice behind a length-frequency distribution. The defaults are the paper's base case."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from estimators.errors import InputError

MonthDay = tuple[int, int]
AT_THE_SURFACE = 1.69  # how much more often a calf is there to be photographed
EXTRA_PASSES = 1.71 / 1.17  # measured images of a mother, over those of any other whale


@dataclass(frozen=True)
class Area:
    """Its edges are inside it. West may be greater than east, across the date line."""

    south: float = 71.0
    north: float = 72.0
    west: float = -157.5
    east: float = -153.0

    def holds(self, latitude: float, longitude: float) -> bool:
        span = self.east - self.west + 360 * (self.east < self.west)
        return self.south <= latitude <= self.north and (longitude - self.west) % 360 <= span + 1e-9


@dataclass(frozen=True)
class Settings:
    area: Area | None = Area()
    worst_grlen: int = 6
    repeat_seconds: float = 60  # images of one whale that are closer in time count once
    without_years: tuple[int, ...] = ()
    year_divisors: Mapping[int, float] = field(default_factory=lambda: {1986: 1.066})
    week_starts: tuple[MonthDay, ...] = ((4, 23), (4, 30), (5, 7), (5, 14), (5, 21), (5, 28))
    week_shift_days: Mapping[int, int] = field(default_factory=lambda: {1985: 9})
    migration: tuple[float, ...] = (0.0613, 0.1168, 0.2087, 0.3235, 0.1508, 0.0787, 0.0602)
    fill_empty_weeks: bool = False  # let the nearest weeks stand in for one that has no images
    pair_probability: float = 0.406  # that a cow and calf, once drawn, are kept
    calves_born_before: float = 0.89  # the share of calves that are born before they pass
    calf_below_m: float = 6.0
    adult_from_m: float = 13.0
    longest_m: float = 21.0  # no bowhead is longer, so a length beyond it is in another unit
    bin_m: float = 0.5
    replicates: int = 1_000
    seed: int = 1

    def __post_init__(self) -> None:
        weeks, total = len(self.week_starts) + 1, sum(self.migration)
        area, classes = self.area, (self.calf_below_m, self.adult_from_m, self.longest_m)
        demands = {
            "The weeks' first days must be days that every year has, in order.": _in_order(
                self.week_starts
            ),
            f"There are {weeks} weeks, but {len(self.migration)} shares of the migration.": (
                len(self.migration) == weeks
            ),
            f"The weeks' shares of the migration sum to {total:.3f}; they must be positive or "
            "zero, and sum to 1.": abs(total - 1) < 0.005 and min(self.migration, default=0) >= 0,
            "The study area's south must be below its north, within 90 degrees.": not area
            or (-90 <= area.south < area.north <= 90 and math.isfinite(area.west + area.east)),
            "The worst GRLEN to use must be from 1 to 6.": 1 <= self.worst_grlen <= 6,
            "The time between repeats cannot be negative.": self.repeat_seconds >= 0,
            "A year's lengths can be divided by 0.5 to 2.": all(
                0.5 <= divisor <= 2 for divisor in self.year_divisors.values()
            ),
            "A year can be shifted by 99 days at most.": all(
                abs(days) < 100 for days in self.week_shift_days.values()
            ),
            "The probability of keeping a pair must be above 0, and 1 at most.": (
                0 < self.pair_probability <= 1
            ),
            "The share of calves born before they pass must be above 0, and 1 at most.": (
                0 < self.calves_born_before <= 1
            ),
            "Calves must be shorter than adults, and adults than the longest, 40 m at most.": (
                0 < classes[0] < classes[1] < classes[2] <= 40
            ),
            "The histogram's bins must be 0.1 to 5 m wide.": 0.1 <= self.bin_m <= 5,
            "The bootstrap needs 20 to 100,000 replicates.": 20 <= self.replicates <= 100_000,
            "The seed cannot be negative.": self.seed >= 0,
        }
        if unmet := [demand for demand, met in demands.items() if not met]:
            raise InputError(unmet[0])

    def week(self, date: dt.date) -> int:
        """Counted from 0. The first and the last are open-ended (Table 3)."""
        shift = dt.timedelta(self.week_shift_days.get(date.year, 0))
        return sum(date >= dt.date(date.year, *start) + shift for start in self.week_starts)

    def week_name(self, week: int) -> str:
        days = [dt.date(2001, *start) for start in self.week_starts]
        if not days:
            return "the whole season"
        if week == 0:
            return f"before {_day(days[0])}"
        if week == len(days):
            return f"from {_day(days[-1])}"
        return f"{_day(days[week - 1])} to {_day(days[week] - dt.timedelta(1))}"


def _day(date: dt.date) -> str:
    return f"{date.day} {date:%b}"


def _in_order(starts: tuple[MonthDay, ...]) -> bool:
    try:
        days = [dt.date(2001, *start) for start in starts]
    except (ValueError, TypeError):
        return False
    return days == sorted(set(days))
