"""Which images enter the distribution: the four criteria of 'Creation of the length-frequency'."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from estimators.errors import InputError, counted
from estimators.lengths.best_length import BestLength, Length, best_length
from estimators.lengths.doubts import of_positions, of_spread, require_metres, require_one_role
from estimators.lengths.grades import Merit
from estimators.lengths.settings import Settings

WhaleYear = tuple[Hashable, int]


@dataclass(frozen=True)
class WhaleImage:
    """`mother` is the whale that a calf is with, where that is known. Names are for messages."""

    name: str
    whale: Hashable
    date: dt.date
    time: dt.time | None = None
    position: tuple[float, float] | None = None
    length: Length | None = None
    merit: Merit | None = None  # a length without one is not used
    regressed: Length | None = None
    is_cow: bool = False
    is_calf: bool = False
    mother: Hashable | None = None
    whale_name: str | None = None

    @property
    def whale_year(self) -> WhaleYear:
        return self.whale, self.date.year


@dataclass(frozen=True)
class Unit:
    """What the bootstrap draws: a whale, or a cow with her calf, who may not have been measured."""

    date: dt.date
    week: int
    metres: float
    is_pair: bool = False
    calf_metres: float | None = None


@dataclass(frozen=True)
class Sample:
    """`steps` has the images left in each week after each filter."""

    units: Sequence[Unit]
    spare_calves: Sequence[float]  # the lengths that stand in for calves that were not measured
    steps: Mapping[str, Sequence[int]]
    warnings: Sequence[str]


def best_lengths(
    images: Iterable[WhaleImage], year_divisors: Mapping[int, float]
) -> dict[WhaleYear, BestLength]:
    groups = defaultdict(list)
    for image in images:
        if image.length or image.regressed:
            groups[image.whale_year].append(image)
    found = {}
    for key, own in groups.items():
        measured = [(image.length, image.merit) for image in own if image.length and image.merit]
        if best := best_length(measured, [image.regressed for image in own if image.regressed]):
            by = year_divisors.get(key[1], 1.0)
            metres = round(best.metres / by, 9)  # so that 13 m is never 12.999..., a subadult
            found[key] = BestLength(metres, best.se / by, best.grlen, best.images)
    return found


def draw_up(images: Sequence[WhaleImage], settings: Settings) -> Sample:
    chosen = [image for image in images if image.date.year not in settings.without_years]
    measured = [image for image in chosen if image.length]
    require_metres(measured, settings)
    if not any(image.merit for image in measured):
        raise InputError(
            "No length has a grade that can be read, and only graded lengths are used. A table "
            "gives it in the column length_grade: good, fair, or a number of LGL's or NMML's."
        )
    best, warnings = best_lengths(images, settings.year_divisors), list(of_spread(measured))
    cows = {image.whale_year for image in images if image.is_cow}
    cows |= {(image.mother, image.date.year) for image in images if image.mother is not None}
    calves = {image.whale_year for image in images if image.is_calf}
    require_one_role(chosen, cows & calves & {image.whale_year for image in measured})
    calves |= {key for key, own in best.items() if own.metres < settings.calf_below_m} - cows
    left, steps = list(images), {}
    week = {date: settings.week(date) for date in {image.date for image in images}}

    def keep(step: str, wanted: Callable[[WhaleImage], object]) -> None:
        left[:] = filter(wanted, left)
        steps[step] = [0] * len(settings.migration)
        for image in left:
            steps[step][week[image.date]] += 1
        if not left:
            raise InputError(" ".join([f"No image is left at the step '{step}'.", *warnings]))

    keep("All images", lambda image: True)
    if settings.without_years:
        keep("In the years chosen", lambda image: image.date.year not in settings.without_years)
    if area := settings.area:
        warnings += of_positions([image for image in left if image.length], settings)
        keep("In the study area", lambda image: image.position and area.holds(*image.position))
    reliable = {key for key, own in best.items() if own.grlen <= settings.worst_grlen}
    keep(
        f"With a best length of GRLEN 1 to {settings.worst_grlen}",
        lambda i: i.whale_year in reliable,
    )
    keep("With a good or fair length of its own", lambda i: i.length and i.merit and i.merit.usable)
    repeats = set(map(id, _repeats(left, settings.repeat_seconds, warnings)))
    keep("Without repeats", lambda image: id(image) not in repeats)
    measured_calves = list(dict.fromkeys(i.whale_year for i in left if i.whale_year in calves))
    keep("Without calves, who count with their cows", lambda i: i.whale_year not in calves)

    calf_of: dict[WhaleYear, WhaleYear] = {}
    for image in images:
        if image.mother is not None and image.whale_year in reliable:
            calf_of.setdefault((image.mother, image.date.year), image.whale_year)
    units = []
    for image in left:
        key, calf = image.whale_year, calf_of.get(image.whale_year)
        own = best[key].metres, key in cows, best[calf].metres if calf else None
        units.append(Unit(image.date, week[image.date], *own))
    paired = {calf_of.get(image.whale_year) for image in left}
    spare = [key for key in measured_calves if key not in paired] or measured_calves
    if long := [key for key in calves & reliable if best[key].metres >= settings.calf_below_m]:
        warnings.append(
            f"{counted(len(long), 'whale with the role calf is', 'whales with the role calf are')} "
            f"{settings.calf_below_m:g} m or longer. The classes go by length, not by role."
        )
    if measured_calves and not any(unit.is_pair for unit in units):
        warnings.append(
            f"{counted(len(measured_calves), 'calf was', 'calves were')} measured, but no usable "
            "image has the role cow_with_calf. Calves count only with their cows, so none counts."
        )
    return Sample(units, [best[key].metres for key in spare], steps, warnings)


def _repeats(
    images: Sequence[WhaleImage], seconds: float, notes: list[str]
) -> Iterator[WhaleImage]:
    """Each image taken too soon after the last one of its whale that was kept."""
    groups = defaultdict(list)
    for image in images:
        groups[image.whale_year].append(image)
    untimed = 0
    for own in groups.values():
        days = [image.date for image in own]
        untimed += sum(image.time is None and days.count(image.date) > 1 for image in own)
        timed = [(dt.datetime.combine(i.date, i.time), i) for i in own if i.time is not None]
        last = None
        for moment, image in sorted(timed, key=lambda pair: pair[0]):
            if last and (moment == last or (moment - last).total_seconds() < seconds):
                yield image
            else:
                last = moment
    if untimed:
        notes.append(
            f"{counted(untimed, 'image has', 'images have')} no time, though the whale has another "
            "image that day. None of them could be told to be a repeat, so each counts."
        )
