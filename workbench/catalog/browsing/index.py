"""A catalogue's images as columns, so that filtering them all takes milliseconds."""

import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntFlag, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.scores import Scores, Zone
from workbench.catalog.ingest.drafts import AUTOMATIC_KEY
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import MatchState, Role, Survey
from workbench.catalog.search_plan import images_compared
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.whale_page.part import part_of

Rows = NDArray[np.intp]
ROLES = (None, *Role)
NO_GRADE = 99  # worse than any rank
_BATCH = 2_000  # whales; NumPy stops every other thread while it takes in a batch
_ZONES = tuple(Zone)
_DIGITS = re.compile(r"(\d+)")
_NUMBERS = np.dtype(
    [
        *((name, np.int64) for name in ("id", "whale", "survey", "moment")),
        *((name, np.int8) for name in ("role", "status")),
        ("marked", bool),
        *((name, np.int8, len(Zone)) for name in ("quality", "marks")),
    ]
)
DAY = 1_000_000  # a moment is the date's ordinal, then the time's six digits


class Status(IntFlag):
    """The first four are said of an image, and the last two of its whale."""

    UNSCORED = auto()
    NO_PICTURE = auto()
    UNDER_REVIEW = auto()
    IN_DISPUTE = auto()
    MATCHED = auto()
    IN_SEVERAL_SURVEYS = auto()

    @property
    def label(self) -> str:
        return ", ".join(str(flag.name).lower().replace("_", " ") for flag in self)


@dataclass(frozen=True)
class Names:
    """A column of names, with the rows in the order that puts B9 before B10."""

    keys: NDArray[Any]
    order: Rows


@dataclass(frozen=True)
class ImageIndex:
    """Every column has a row for each image, in order of id."""

    snapshot: Snapshot
    surveys: Sequence[Survey]
    images: NDArray[np.object_]
    numbers: NDArray[np.void]
    words: NDArray[np.object_]  # what a search looks through
    labels: Names
    files: Names
    status: NDArray[np.int8]
    rebuilt: int  # how many rows could not be taken from the earlier index


def build_index(snapshot: Snapshot, earlier: ImageIndex | None = None) -> ImageIndex:
    """Only the whales that have changed since `earlier` are worked out again."""
    if earlier and earlier.snapshot is snapshot:
        return earlier
    count = len(snapshot.images)
    images = np.fromiter(snapshot.images.values(), object, count)
    ids = np.fromiter(snapshot.images, np.int64, count)
    if earlier and _same_rules(earlier, snapshot):
        was = np.searchsorted(earlier.numbers["id"], ids).clip(max=len(earlier.images) - 1)
        stale = _stale_whales(earlier, snapshot, images, was)
        numbers, words = earlier.numbers[was], earlier.words[was]
        labels, files = earlier.labels.keys[was], earlier.files.keys[was]
    else:
        earlier, stale = None, list(snapshot.roster.whales)
        numbers, words = np.zeros(count, _NUMBERS), np.empty(count, object)
        labels, files = (np.empty(count, np.dtypes.StringDType()) for _ in range(2))
    rebuilt = 0
    # Without zones, each screening goes through every search, so there are fewer of them.
    batch = _BATCH if snapshot.protocol.zones else 5 * _BATCH
    for start in range(0, len(stale), batch):
        made = list(zip(*_rows(part_of(snapshot, stale[start : start + batch])), strict=True))
        rows = np.searchsorted(ids, [values[0] for values in made[0]])
        numbers[rows] = np.fromiter(made[0], _NUMBERS)
        words[rows], labels[rows], files[rows] = np.array(made[1], object), made[2], made[3]
        rebuilt += len(rows)
    return ImageIndex(
        snapshot,
        snapshot.roster.surveys,
        images,
        numbers,
        words,
        _ordered(labels, earlier.labels if earlier else None),
        _ordered(files, earlier.files if earlier else None),
        numbers["status"] | _status_from_matches(snapshot, numbers),
        rebuilt,
    )


def _same_rules(earlier: ImageIndex, now: Snapshot) -> bool:
    was, names = earlier.snapshot, now.roster.survey_names
    return (
        len(earlier.images) > 0
        and was.protocol.rules == now.protocol.rules
        and was.settings["code"] == now.settings["code"]
        and all(names.get(key, name) == name for key, name in was.roster.survey_names.items())
    )


def _stale_whales(
    earlier: ImageIndex, now: Snapshot, images: NDArray[np.object_], was: Rows
) -> list[int]:
    old = earlier.snapshot
    kept = np.fromiter(map(operator.is_, images, earlier.images[was]), bool, len(images))
    whales = {image.whale for image in images[~kept]}
    # A whale that lost an image may have lost its number with it; then its others changed too.
    whales.update(np.delete(earlier.numbers["whale"], was[kept]).tolist())
    touched: set[int] = set()
    if old.composites is not now.composites:
        for key in old.composites.keys() | now.composites.keys():
            if old.composites.get(key) is not now.composites.get(key):
                touched |= key
    if not now.protocol.zones and (old.searches is not now.searches or old.waivers != now.waivers):
        touched |= images_compared(old) ^ images_compared(now)
    whales.update(now.images[number].whale for number in touched if number in now.images)
    return list(now.roster.whales.keys() & whales)


def _rows(part: Snapshot) -> Iterator[tuple[tuple[object, ...], str, str, str]]:
    screened, surveys = screen_whales(part), part.roster.survey_names
    grades: dict[int, tuple[list[int], list[int], int]] = {}  # equal scores are one object
    for whale, images in part.roster.whales.items():
        marked, label = whale in screened and screened[whale].marked, _natural(part.label(whale))
        names = " ".join(part.names(whale))
        # Every image's number leads to the whale, but a vast whale's would fill the memory.
        aliases = " ".join(part.number_label(image.id) for image in images[:200])
        several = any(image.survey != images[0].survey for image in images)
        for image in images:
            if id(image.scores) not in grades:
                unscored = 0 if part.is_scored(image) else Status.UNSCORED.value
                grades[id(image.scores)] = (*_ranks(image.scores), unscored)
            quality, marks, status = grades[id(image.scores)]
            status |= Status.IN_SEVERAL_SURVEYS.value if several else 0
            status |= 0 if image.photograph else Status.NO_PICTURE.value
            status |= Status.IN_DISPUTE.value if image.name_conflict else 0
            file = image.photograph.file_name if image.photograph else ""
            key = "" if image.key.startswith(AUTOMATIC_KEY) else image.key  # a hash has any word
            words = (
                f"{names} {aliases} {part.number_label(image.id) if len(images) > 200 else ''} "
                f"{image.given_name or ''} {surveys[image.survey]} {image.date} "
                f"{image.role.label if image.role else ''} {file} {key}"
            )
            clock = int((image.time or "").replace(":", "")[:6].ljust(6, "0"))
            moment, role = image.date.toordinal() * DAY + clock, ROLES.index(image.role)
            numbers = (image.id, whale, image.survey, moment, role, status, marked, quality, marks)
            yield numbers, words.casefold(), label, _natural(file)


def _ranks(scores: Scores) -> tuple[list[int], list[int]]:
    own = [scores.get(zone) for zone in _ZONES]
    return (
        [score.quality.rank if score else NO_GRADE for score in own],
        [score.identifiability.rank if score else NO_GRADE for score in own],
    )


def _natural(name: str) -> str:
    parts = _DIGITS.split(name.casefold())
    parts[1::2] = [digits.zfill(9) for digits in parts[1::2]]
    return "".join(parts)


def _ordered(keys: NDArray[Any], earlier: Names | None) -> Names:
    if earlier and np.array_equal(keys, earlier.keys):
        return earlier
    return Names(keys, np.argsort(keys, kind="stable"))


def _status_from_matches(snapshot: Snapshot, numbers: NDArray[np.void]) -> NDArray[np.int8]:
    sides: dict[MatchState, list[int]] = {state: [] for state in MatchState}
    for match in snapshot.matches.values():
        sides[match.state] += (match.image, match.other_image)

    def among(states: Sequence[MatchState]) -> NDArray[np.bool_]:
        return np.isin(numbers["id"], [image for state in states for image in sides[state]])

    joined = numbers["whale"][among([state for state in MatchState if state.joins])]
    status = np.zeros(len(numbers), np.int8)
    status[among([MatchState.PENDING])] |= Status.UNDER_REVIEW.value
    status[among([MatchState.DISPUTED, MatchState.CONFLICT])] |= Status.IN_DISPUTE.value
    status[np.isin(numbers["whale"], joined)] |= Status.MATCHED.value
    return status
