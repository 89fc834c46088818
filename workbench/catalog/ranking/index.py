"""A catalogue's pictures as the ranker needs them."""

from collections.abc import Iterable, Sequence
from statistics import median

import numpy as np

from estimators.scores import Identifiability, Quality, ZoneScore
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Image
from workbench.catalog.search_plan import Subject
from workbench.progress import Progress
from workbench.vision.anatomy import ZONE_SPANS
from workbench.vision.evidence import Evidence, find_evidence, rare_only
from workbench.vision.feature_cache import FeatureCache
from workbench.vision.gallery import Whale
from workbench.vision.marks import NO_MARKS, Floats, Marks

_MOST_PAIRS_A_SIDE = 5  # of images, in looking for the best evidence
_STRANGERS = 12  # other whales, which tell what is only anatomy


class Index:
    def __init__(self, catalog: Catalog) -> None:
        self.catalog = catalog
        self.cache = FeatureCache(catalog.folder / "cache")

    def whales(self, subjects: Sequence[Subject], progress: Progress) -> list[Whale]:
        """Marks are found only for pictures that have not been seen before."""
        sources = {
            image.id: self.catalog.source_of(image) for subject in subjects for image in subject
        }
        found = self.cache.all_marks(list(filter(None, sources.values())), progress)
        marks = {number: found[own] if own else NO_MARKS for number, own in sources.items()}
        return [
            Whale(
                subject[0].id,
                [marks[image.id] for image in subject],
                [_weights(image, marks[image.id]) for image in subject],
            )
            for subject in subjects
        ]

    def evidence(self, left: Subject, right: Subject) -> tuple[Image, Image, Evidence] | None:
        """The two images that have the most marks in common, and those marks."""

        def marked(subject: Subject) -> list[tuple[Image, Marks]]:
            spread = subject[:: (len(subject) - 1) // _MOST_PAIRS_A_SIDE + 1]
            return [
                (i, self.cache.marks_of(own)) for i in spread if (own := self.catalog.source_of(i))
            ]

        others = marked(right)
        found = [
            (one, other, evidence)
            for one, here in marked(left)
            for other, there in others
            if (evidence := find_evidence(here, there, usual_aspect([one])))
        ]
        return max(found, key=lambda pair: len(pair[2].left), default=None)

    def rare_evidence(self, left: Subject, right: Subject) -> tuple[Image, Image, Evidence] | None:
        """As `evidence`, less what a few other whales show too. That may leave no marks."""
        if (found := self.evidence(left, right)) is None:
            return None
        one, other, evidence = found
        snapshot = self.catalog.snapshot()
        own = {snapshot.images.get(image.id, image).whale for image in (one, other)}
        firsts = (images[0] for whale, images in snapshot.roster.whales.items() if whale not in own)
        pictured = [image for image in firsts if image.photograph]
        spread = pictured[:: len(pictured) // _STRANGERS or 1][:_STRANGERS]
        sources = filter(None, map(self.catalog.source_of, (one, other, *spread)))
        here, there, *strangers = map(self.cache.marks_of, sources)
        return one, other, rare_only(evidence, here, there, strangers, usual_aspect([one]))


def usual_aspect(images: Iterable[Image]) -> float:
    return median([image.aspect for image in images if image.aspect] or [1.0])


def _weights(image: Image, marks: Marks) -> Floats:
    """What is found in a zone that a scorer called unreadable or unmarked is mostly splash.

    Only in an upright crop, head up, is it known where the zones lie.
    """
    if not image.scores or not image.aspect or image.aspect > 1:
        return np.ones(len(marks.points), np.float32)
    by_zone = np.array([_trust(image.scores.get(zone)) for zone in ZONE_SPANS], np.float32)
    ends = [end for _, end in ZONE_SPANS.values()][:-1]
    return by_zone[np.searchsorted(ends, marks.points[:, 1])]


def _trust(score: ZoneScore | None) -> float:
    if score is None or score.identifiability.at_least(Identifiability.M_MINUS):
        return 1.0
    return (
        0.3 if score.quality is Quality.THREE or score.identifiability is Identifiability.X else 0.6
    )
