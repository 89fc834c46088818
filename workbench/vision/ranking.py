"""Order candidates for a query, by their marks and, once that is learned, their appearance."""

from collections.abc import Mapping, Sequence

import numpy as np

from workbench.vision.appearance import Likeness
from workbench.vision.gallery import Gallery, Whale, standardised
from workbench.vision.marks import Floats
from workbench.vision.vocabulary import Vocabulary

_PROBE_IMAGES = 1_500
# Shared marks are decisive when their score stands out by this much, and mostly noise below it.
_MARKS_STAND_OUT = 2.0


class Ranker:
    """Scores any of `queries` against all `candidates`."""

    def __init__(
        self, queries: Sequence[Whale], candidates: Sequence[Whale], aspect: float
    ) -> None:
        self._queries = {whale.key: whale for whale in queries}
        self._candidates = np.array([whale.key for whale in candidates])
        step = sum(len(whale.marks) for whale in queries) // _PROBE_IMAGES + 1
        probes = queries[::step]
        self._probes = {whale.key: row for row, whale in enumerate(probes)}
        marks = [own for whale in (*candidates, *probes) for own in whale.marks]
        self._gallery = Gallery(candidates, probes, Vocabulary.of(marks, aspect))
        self._embedded: Mapping[int, Floats] = {}
        self._looks: tuple[Likeness, Floats] | None = None  # with the probes' likeness

    def use_appearance(self, embedded: Mapping[int, Floats]) -> None:
        """`embedded` has the vectors of each whale's images, by the whale's key."""
        self._embedded = embedded
        likeness = Likeness([embedded[key] for key in self._candidates.tolist()])
        self._looks = likeness, self._likeness(likeness, list(self._probes))

    def scores(self, keys: Sequence[int]) -> Floats:
        """Standardised: a row for each query, a column for each candidate."""
        usual = self._gallery.probe_votes
        others = [key for key in keys if key not in self._probes]
        fresh = self._gallery.votes([self._queries[key] for key in others]) if others else usual[:0]
        row = self._probes | {key: len(usual) + index for index, key in enumerate(others)}
        votes = np.concatenate([usual, fresh])[[row[key] for key in keys]]
        marks = standardised(np.sqrt(votes), np.sqrt(usual))
        if self._looks is None:
            return marks
        likeness, of_probes = self._looks
        appearance = standardised(self._likeness(likeness, keys), of_probes)
        return np.asarray(appearance + np.maximum(marks - _MARKS_STAND_OUT, 0), np.float32)

    def _likeness(self, likeness: Likeness, keys: Sequence[int]) -> Floats:
        found = likeness.to([self._embedded[key] for key in keys])
        found[np.array(keys)[:, None] == self._candidates] = 0  # a whale against itself
        return found
