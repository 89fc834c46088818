"""Everything in a catalogue at one revision, for reading. It holds no reviewer's confidence."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from estimators.errors import InputError
from estimators.scores import Scores
from workbench.catalog.protocol import Protocol, parse_protocol
from workbench.catalog.records import Image, Match, Person, Phase, Survey, folded

K = TypeVar("K", bound=Hashable)


def grouped(images: Iterable[Image], key: Callable[[Image], K]) -> dict[K, list[Image]]:
    groups: dict[K, list[Image]] = defaultdict(list)
    for image in images:
        groups[key(image)].append(image)
    return dict(groups)


@dataclass(frozen=True)
class Roster:
    """The images in order of id, and the surveys and whales that they make up."""

    images: Mapping[int, Image]
    survey_names: Mapping[int, str]

    @cached_property
    def whales(self) -> Mapping[int, Sequence[Image]]:
        return grouped(self.images.values(), lambda image: image.whale)

    @cached_property
    def by_survey(self) -> Mapping[int, Sequence[Image]]:
        return grouped(self.images.values(), lambda image: image.survey)

    @cached_property
    def surveys(self) -> Sequence[Survey]:
        """Those that have images, earliest first."""
        found = [
            Survey(key, self.survey_names[key], min(i.date for i in own), max(i.date for i in own))
            for key, own in self.by_survey.items()
        ]
        return sorted(found, key=lambda survey: (survey.first_day, survey.last_day, survey.name))

    def survey_named(self, name: str) -> Survey:
        for survey in self.surveys:
            if folded(survey.name) == folded(name):
                return survey
        known = ", ".join(survey.name for survey in self.surveys) or "none"
        raise InputError(f"There is no survey '{name}'. The surveys are: {known}.")


@dataclass(frozen=True, slots=True)
class StoredSearch:
    id: int
    phase: Phase
    image: int
    matcher: int
    candidates: str
    viewed: int
    found: str
    skipped: str
    ranked: bool
    audit: bool


@dataclass(frozen=True)
class Snapshot:
    revision: int
    settings: Mapping[str, str]
    people: Mapping[int, Person]
    roster: Roster
    matches: Mapping[int, Match]
    searches: Sequence[StoredSearch]
    waivers: Mapping[tuple[Phase, frozenset[int]], int]
    composites: Mapping[frozenset[int], Scores]
    effort: Mapping[dt.date, float]

    @property
    def protocol(self) -> Protocol:
        return parse_protocol(self.settings["protocol"])

    @property
    def images(self) -> Mapping[int, Image]:
        return self.roster.images

    @property
    def simulated(self) -> bool:
        return "simulated" in self.settings

    def is_scored(self, image: Image) -> bool:
        return all(zone in image.scores for zone in self.protocol.rules.order)

    def names(self, whale: int) -> list[str]:
        """The IDs that imports gave this whale. After a merge there can be several."""
        return list(dict.fromkeys(i.name for i in self.roster.whales.get(whale, ()) if i.name))

    def number_label(self, number: int) -> str:
        return f"{self.settings['code']}-{number:04d}"

    def label(self, whale: int) -> str:
        """What people call the whale: its first imported ID, or else its number."""
        return next(iter(self.names(whale)), None) or self.number_label(whale)

    def image_numbered(self, label: str) -> Image | None:
        """The image that first bore this number. It leads to its whale, through any merge."""
        found = re.fullmatch(rf"{self.settings['code']}-(\d{{1,9}})", label, re.IGNORECASE)
        return self.images.get(int(found[1])) if found else None
