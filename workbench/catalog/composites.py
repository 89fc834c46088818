"""The scores that a whale is screened on: a person's composite, else a proposed one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from estimators.composite import propose_composite
from estimators.scores import Scores
from workbench.catalog.records import Image, Role
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot


class Source(Enum):
    ONE_IMAGE = "one image"
    SET = "set by a person"
    PROPOSED = "proposed"


@dataclass(frozen=True)
class Composite:
    """Of one whale in one survey, or across surveys where `survey` is None."""

    whale: int
    survey: int | None
    images: Sequence[Image]
    scores: Scores
    source: Source

    @property
    def key(self) -> frozenset[int]:
        return frozenset(image.id for image in self.images)


def past_calfhood(images: Sequence[Image]) -> list[Image]:
    """A whale that is a calf in one image is a calf in all of that year's."""
    calf_years = {image.date.year for image in images if image.role is Role.CALF}
    return [image for image in images if image.date.year not in calf_years]


class Composites:
    """A composite holds for exactly the images that it was judged on.

    If the whale gains images, the composite stands in for those that it covers and a new one is
    proposed. If the whale loses one of them, the composite no longer counts.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._rules = snapshot.protocol.rules
        self._judged: dict[int, list[frozenset[int]]] = defaultdict(list)
        for key in sorted(snapshot.composites, key=len)[::-1]:  # widest first, then latest
            self._judged[snapshot.images[min(key)].whale].append(key)

    def of(self, images: Sequence[Image]) -> Composite:
        """The composite of some images of one whale."""
        whale = images[0].whale
        left = {image.id: image for image in images}
        parts = []
        for key in self._judged.get(whale, ()):
            if key <= left.keys():
                parts.append(self._snapshot.composites[key])
                left = {number: image for number, image in left.items() if number not in key}
        source = Source.SET if parts else Source.ONE_IMAGE
        parts += [image.scores for image in left.values() if image.scores]
        one_survey = all(image.survey == images[0].survey for image in images)
        return Composite(
            whale,
            images[0].survey if one_survey else None,
            images,
            propose_composite(parts, self._rules),
            source if len(parts) < 2 else Source.PROPOSED,
        )

    def all(self) -> list[Composite]:
        """Every composite that there is to set: within each survey first, then across them."""
        within, across = [], []
        for images in self._snapshot.roster.whales.values() if self._rules.order else ():
            if len(images) > 1:
                by_survey = grouped(grown := past_calfhood(images), lambda image: image.survey)
                within += [self.of(own) for own in by_survey.values() if len(own) > 1]
                across += [self.of(grown)] if len(by_survey) > 1 else []
        return [found for found in within + across if found.source is not Source.ONE_IMAGE]
