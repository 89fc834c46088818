"""Lengths, roles and positions that cannot be right: what is refused, and what is warned of."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import TYPE_CHECKING

from estimators.errors import InputError, counted, name_some
from estimators.lengths.repeats import spread
from estimators.lengths.settings import Settings

if TYPE_CHECKING:
    from estimators.lengths.sample import WhaleImage, WhaleYear

_FOOT = 0.3048
_MOST_SPREAD = 0.15  # five times the SD of the difference between two good or fair lengths


def of_spread(measured: Sequence[WhaleImage]) -> Iterator[str]:
    """Of the lengths that are averaged into one whale's best length."""
    groups = defaultdict(list)
    for image in measured:
        if image.length and image.merit and image.merit.usable:
            groups[image.whale_year].append((image.length.metres, image))
    odd = []
    for own in groups.values():
        if len(own) > 1 and spread([metres for metres, _ in own]) > _MOST_SPREAD:
            (low, one), (high, other) = (end(own, key=lambda pair: pair[0]) for end in (min, max))
            odd.append(
                f"{_whose([one, other])} ({low:.2f} m in {one.name}; {high:.2f} m in {other.name})"
            )
    if odd:
        yield (
            f"{counted(len(odd), 'whale has', 'whales have')} lengths in one year that differ by "
            f"over {_MOST_SPREAD:.0%}: {name_some(odd, 20)}. They are averaged all the same, so "
            "look for a mistyped length, a wrong altitude, or two whales under one ID."
        )


def require_one_role(images: Sequence[WhaleImage], both: set[WhaleYear]) -> None:
    groups = defaultdict(list)
    for image in images if both else ():
        if image.whale_year in both:
            groups[image.whale_year].append(image)
    if groups:
        named = [f"{_whose(own)} ({name_some([i.name for i in own])})" for own in groups.values()]
        raise InputError(
            f"{counted(len(named), 'whale is', 'whales are')} both a cow and a calf in one year: "
            f"{name_some(named)}. Give the calf an ID of its own, or correct the role."
        )


def _whose(images: Sequence[WhaleImage]) -> str:
    name = next((image.whale_name for image in images if image.whale_name), "a whale")
    return f"{name} in {images[0].date.year}"


def of_positions(measured: Sequence[WhaleImage], settings: Settings) -> Iterator[str]:
    assert settings.area
    if missing := [image.name for image in measured if image.position is None]:
        yield (
            f"{counted(len(missing), 'measured image has', 'measured images have')} no position "
            "(latitude and longitude), and cannot be placed in the study area: "
            f"{name_some(missing)}. Give the positions, or switch the study area off "
            "(--area none)."
        )
    outside = [i.position for i in measured if i.position and not settings.area.holds(*i.position)]
    if mirrored := sum(settings.area.holds(north, -east) for north, east in outside):
        yield (
            f"{counted(mirrored, 'image')} would be in the study area with the other sign of "
            "longitude. West is negative."
        )
    elif outside and len(outside) + len(missing) == len(measured):
        yield "Every position is outside the study area. Change the area, or switch it off."


def require_metres(measured: Sequence[WhaleImage], settings: Settings) -> None:
    lengths = [(image.length.metres, image.name) for image in measured if image.length]
    if not lengths:
        raise InputError(
            f"No image has a length{' in the years chosen' * bool(settings.without_years)}."
        )
    if wrong := [(value, name) for value, name in lengths if not 0 < value <= settings.longest_m]:
        typical = median(value for value, _ in wrong)
        unit = "feet" if typical * _FOOT <= settings.longest_m else "centimetres"
        cause = f"Are they in {unit}? Lengths must be in metres." if typical > 0 else ""
        shown = name_some([f"{value:g} in {name}" for value, name in wrong], 3)
        raise InputError(
            f"{counted(len(wrong), 'length is', 'lengths are')} not between 0 and "
            f"{settings.longest_m:g} m: {shown}. {cause}".strip()
        )
