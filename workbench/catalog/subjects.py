"""What takes part in each phase of matching (Givens 2.2)."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from estimators.scores import Identifiability, Scores
from workbench.catalog.bits import to_bits
from workbench.catalog.composites import Composites
from workbench.catalog.records import Image, Phase
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot

Subject = Sequence[Image]
"""What one side of a comparison shows: an image, or a whale's images of one day or one survey.

It is known by the id of its first image.
"""

_MARKS = frozenset(grade for grade in Identifiability if grade.at_least(Identifiability.M_MINUS))


@dataclass(frozen=True, eq=False)
class Subjects:
    """Those of one survey in one phase."""

    by_id: dict[int, Subject]

    @cached_property
    def bits(self) -> int:
        return to_bits(self.by_id)

    @cached_property
    def days(self) -> dict[dt.date, tuple[list[Subject], int]]:
        """In order of date: the subjects that begin on each day, and the same as bits."""
        days = grouped((own[0] for own in self.by_id.values()), lambda image: image.date)
        return {
            day: ([self.by_id[i.id] for i in days[day]], to_bits(i.id for i in days[day]))
            for day in sorted(days)
        }


def subjects_of(
    snapshot: Snapshot, phase: Phase, survey: int, composites: Callable[[], Composites]
) -> Subjects:
    """An image needs a picture, and scoring comes first."""

    def has_marks(images: Subject) -> bool:
        if any(_marked(image.scores) for image in images):
            return True
        return len(images) > 1 and _marked(composites().of(images).scores)

    images = snapshot.roster.by_survey.get(survey, ())
    ready = [image for image in images if image.photograph and snapshot.is_scored(image)]
    zoned = bool(snapshot.protocol.zones)
    found: Iterable[Subject]
    if phase is Phase.WITHIN_DAY:
        found = ((image,) for image in ready)
    elif phase is Phase.LOOK_AHEAD:
        readable = (image for image in ready if not (zoned and _all_x(image.scores)))
        found = grouped(readable, lambda image: (image.whale, image.date)).values()
    else:
        whales = grouped(ready, lambda image: image.whale).values()
        found = (own for own in whales if not zoned or has_marks(own))
    return Subjects({own[0].id: own for own in found})


def _marked(scores: Scores) -> bool:
    return any(score.identifiability in _MARKS for score in scores.values())


def _all_x(scores: Scores) -> bool:
    return all(score.identifiability is Identifiability.X for score in scores.values())
