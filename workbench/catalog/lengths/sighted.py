"""Images with what the length statistics need, alike from a catalogue or from a table."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from sqlalchemy import Connection, select

from catalog_schema.tables import images
from estimators.lengths.best_length import Length, Regression
from estimators.lengths.sample import WhaleImage
from workbench.catalog.lengths.measurements import BLOWHOLE, FLUKE
from workbench.catalog.lengths.reading import ImageLength, image_lengths
from workbench.catalog.records import Role
from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True, slots=True)
class Sighted:
    """`cow` is the key of its cow's image, where that was recorded.

    `origin` and `whale_name` are what a message calls the image and its whale.
    """

    key: str
    whale: Hashable
    date: dt.date
    time: str | None
    role: Role | None
    reading: ImageLength | None
    latitude: float | None = None
    longitude: float | None = None
    frame: Hashable | None = None
    cow: str | None = None
    origin: str | None = None
    whale_name: str | None = None


def sighted_in(connection: Connection, snapshot: Snapshot) -> list[Sighted]:
    """Every image, with its whale by number; or none, if nothing has been measured."""
    if not (lengths := image_lengths(connection, snapshot)):
        return []
    c, found = images.c, []
    query = select(c.id, c.latitude, c.longitude, c.cow_image_id).order_by(c.id)
    for number, north, east, cow in connection.execute(query):
        own = snapshot.images[number]
        frame = own.photograph.id if own.photograph else None
        facts = own.key, own.whale, own.date, own.time, own.role, lengths.get(number)
        name = snapshot.label(own.whale) if number in lengths else None
        found.append(Sighted(*facts, north, east, frame, cow, f"image {number}", name))
    return found


def whale_images(
    sighted: Sequence[Sighted], regressions: Mapping[str, Regression] | None = None
) -> list[WhaleImage]:
    """In the same order. Without `regressions`, they are fitted to these whales."""
    mothers, found = _mothers(sighted), []
    fitted = fit_regressions(sighted) if regressions is None else regressions
    for own in sighted:
        reading, north, east = own.reading, own.latitude, own.longitude
        found.append(
            WhaleImage(
                own.origin or own.key,
                own.whale,
                own.date,
                dt.time.fromisoformat(own.time) if own.time else None,
                None if north is None or east is None else (north, east),
                reading.length if reading else None,
                reading.grade.merit if reading and reading.grade else None,
                _regressed(reading, fitted) if reading and fitted else None,
                own.role is Role.COW_WITH_CALF,
                own.role is Role.CALF or own.key in mothers,
                mothers.get(own.key),
                own.whale_name,
            )
        )
    return found


def fit_regressions(sighted: Collection[Sighted]) -> dict[str, Regression]:
    """Length on each part, from good or fair images that have both. A whale counts once a year."""
    fitted = {}
    for part in (FLUKE, BLOWHOLE):
        pairs = defaultdict(list)
        for own in sighted:
            if (r := own.reading) and r.usable and r.length and part in r.parts:
                pairs[own.whale, own.date.year].append((r.parts[part].metres, r.length.metres))
        parts, totals = ([fmean(p[side] for p in own) for own in pairs.values()] for side in (0, 1))
        if line := Regression.fit(parts, totals):
            fitted[part] = line
    return fitted


def _regressed(reading: ImageLength, regressions: Mapping[str, Regression]) -> Length | None:
    """By whichever part predicts length more closely."""
    parts = reading.parts
    found = (line.length(parts[part].metres) for part, line in regressions.items() if part in parts)
    return min(filter(None, found), key=lambda length: length.se, default=None)


def _mothers(sighted: Sequence[Sighted]) -> dict[str, Hashable]:
    """By the key of a calf's image. A recorded cow stands; else a frame with one of each."""
    by_key, frames = {own.key: own for own in sighted}, defaultdict(list)
    for own in sighted:
        if own.frame is not None and own.role:
            frames[own.frame, own.role].append(own)
    found = {}
    for own in sighted:
        if cow := by_key.get(own.cow or ""):
            if own.role is Role.CALF or (own.role is None and cow.role is Role.COW_WITH_CALF):
                found[own.key] = cow.whale
        elif own.role is Role.CALF:
            cows = frames[own.frame, Role.COW_WITH_CALF]
            if len(cows) == len(frames[own.frame, Role.CALF]) == 1:
                found[own.key] = cows[0].whale
    return found
