"""Everything in a catalogue at one revision, for reading. It holds no reviewer's confidence."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from estimators.scores import Scores, Zone
from workbench.catalog.protocol import Protocol, parse_protocol
from workbench.catalog.records import Image, Match, Person, Phase
from workbench.catalog.roster import Roster

_ALL_ZONES = len(Zone)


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
class Searches:
    """In order of id."""

    by_id: dict[int, StoredSearch]

    def __iter__(self) -> Iterator[StoredSearch]:
        return iter(self.by_id.values())

    def __reversed__(self) -> Iterator[StoredSearch]:
        return reversed(self.by_id.values())

    def __len__(self) -> int:
        return len(self.by_id)

    @cached_property
    def of_image(self) -> Mapping[int, Sequence[StoredSearch]]:
        found = defaultdict(list)
        for search in self:
            found[search.image].append(search)
        return dict(found)

    def revised(self, changed: Mapping[int, StoredSearch | None]) -> "Searches":
        """With some searches replaced, added or (where None) removed."""
        by_id, of_image = dict(self.by_id), dict(self.of_image)
        last = next(reversed(by_id), 0)
        for number in sorted(changed):
            new = changed[number]
            if (either := new or by_id.pop(number, None)) is None:
                continue
            own = [search for search in of_image.get(either.image, ()) if search.id != number]
            if new:
                by_id[number] = new
                own = sorted([*own, new], key=lambda search: search.id)
            of_image[either.image] = own
        if any(number not in self.by_id and number < last for number in changed):
            by_id = {number: by_id[number] for number in sorted(by_id)}
        searches = Searches(by_id)
        vars(searches)["of_image"] = of_image
        return searches


@dataclass(frozen=True)
class Snapshot:
    revision: int
    settings: Mapping[str, str]
    people: Mapping[int, Person]
    roster: Roster
    matches: Mapping[int, Match]
    searches: Searches
    waivers: Mapping[tuple[Phase, frozenset[int]], int]
    composites: Mapping[frozenset[int], Scores]
    effort: Mapping[dt.date, float]

    @cached_property
    def protocol(self) -> Protocol:
        return parse_protocol(self.settings["protocol"])

    @property
    def images(self) -> Mapping[int, Image]:
        return self.roster.images

    @property
    def simulated(self) -> bool:
        return "simulated" in self.settings

    def is_scored(self, image: Image) -> bool:
        scores = image.scores
        return len(scores) == _ALL_ZONES or all(zone in scores for zone in self.protocol.zones)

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
