"""A known whale's length over the years, and whether a match would make it shrink."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from estimators.lengths.best_length import BestLength, shrinkage
from estimators.lengths.repeats import Standing, may_repeat
from estimators.lengths.sample import best_lengths
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.choices import year_divisors
from workbench.catalog.lengths.measurements import Repeats, load_repeats
from workbench.catalog.lengths.reading import ImageLength, image_lengths
from workbench.catalog.lengths.sighted import Sighted, fit_regressions, sighted_in, whale_images
from workbench.catalog.records import Image, Match, Person
from workbench.catalog.snapshot import Snapshot

BLIND = ImageLength(fault="Its length is hidden until the round of repeats is complete.")
_HIDDEN = ImageLength(fault="Hidden, as you may still measure it.")


@dataclass(frozen=True)
class Growth:
    """`years` are in order, and already divided by their `divisors`."""

    readings: Sequence[tuple[Image, ImageLength]]
    years: Mapping[int, BestLength]
    divisors: Mapping[int, float]


def growth_of(
    connection: Connection, snapshot: Snapshot, images: Sequence[Image], viewer: Person | None
) -> Growth:
    """Of images taken as one whale. A length that is blind, or may be repeated, enters nothing."""
    ids = [image.id for image in images]
    lengths = image_lengths(connection, snapshot, ids)
    for number, repeats in load_repeats(connection, ids).items():
        if _would_bias(repeats, viewer):
            lengths[number] = _HIDDEN
        elif repeats.blind:
            lengths[number] = BLIND
    readings = [(image, lengths[image.id]) for image in images if image.id in lengths]
    own = [Sighted(image.key, 0, image.date, None, None, length) for image, length in readings]
    in_part = any(length.parts and not length.length for _, length in readings)
    regressions = fit_regressions(sighted_in(connection, snapshot)) if in_part else {}
    divisors = year_divisors(snapshot)
    best = best_lengths(whale_images(own, regressions), divisors)
    years = dict(sorted((year, length) for (_, year), length in best.items()))
    return Growth(readings, years, {year: by for year, by in divisors.items() if year in years})


def _would_bias(repeats: Repeats, viewer: Person | None) -> bool:
    if repeats.standing is not Standing.INCOMPLETE:
        return repeats.standing is Standing.REMEASURE
    measurers = [own.measurer for own in repeats.latest]
    return viewer is None or may_repeat(viewer.id, measurers, repeats.lab)


def length_notice(catalog: Catalog, match: Match, reviewer: Person) -> str | None:
    """What the lengths say against a match. It rests on measurements, never on a review."""
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        if not {match.image, match.other_image} <= snapshot.images.keys():
            return None
        one, other = snapshot.images[match.image], snapshot.images[match.other_image]
        whales = snapshot.roster.whales
        sides = (
            ([one], [other])
            if one.whale == other.whale
            else (whales[one.whale], whales[other.whale])
        )
        left, right = (growth_of(connection, snapshot, side, reviewer) for side in sides)
    return max([*_losses(left, right), *_losses(right, left)], default=(0, None))[1]


def _losses(longer: Growth, shorter: Growth) -> Iterator[tuple[float, str]]:
    for first, was in longer.years.items():
        for last, now in shorter.years.items():
            if first <= last and (loss := shrinkage(was, now)):
                before, after = (f"{own.metres:.1f} m (SE {own.se:.2f})" for own in (was, now))
                what = (
                    f"shrank by {loss:.1f} m, from {before} in {first} to {after} in {last}"
                    if first < last
                    else f"measured both {before} and {after} in {first}"
                )
                yield (
                    loss,
                    f"If this is one whale, it {what}. That is beyond the measurement error.",
                )
