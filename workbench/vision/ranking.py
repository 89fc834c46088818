"""Order candidates for a query, by their marks and, once that is learned, their appearance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.vision.appearance import likeness_vector
from workbench.vision.gallery import Gallery, Whale, standardised
from workbench.vision.marks import Floats
from workbench.vision.vocabulary import Vocabulary

_PROBE_IMAGES = 1_500
# Shared marks are decisive when their score stands out by this much, and mostly noise below it.
_MARKS_STAND_OUT = 2.0


@dataclass(frozen=True, eq=False)
class Scores:
    """Standardised: a row for each query, a column for each candidate."""

    marks: Floats
    appearance: Floats | None

    @property
    def combined(self) -> Floats:
        if self.appearance is None:
            return self.marks
        return np.asarray(
            self.appearance + np.maximum(self.marks - _MARKS_STAND_OUT, 0), np.float32
        )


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
        self._looks: dict[int, Floats] = {}
        self._candidate_looks = self._probe_likeness = np.zeros(0, np.float32)

    def use_appearance(self, embedded: Mapping[int, Floats]) -> None:
        """`embedded` has the vectors of each whale's images, by the whale's key."""
        self._looks = {key: likeness_vector(vectors) for key, vectors in embedded.items()}
        self._candidate_looks = np.array([self._looks[key] for key in self._candidates.tolist()])
        self._probe_likeness = self._likeness(list(self._probes))

    def scores(self, keys: Sequence[int]) -> Scores:
        usual = self._gallery.probe_votes
        others = [key for key in keys if key not in self._probes]
        fresh = self._gallery.votes([self._queries[key] for key in others]) if others else usual[:0]
        row = self._probes | {key: len(usual) + index for index, key in enumerate(others)}
        votes = np.concatenate([usual, fresh])[[row[key] for key in keys]]
        return Scores(
            standardised(np.sqrt(votes), np.sqrt(usual)),
            standardised(self._likeness(keys), self._probe_likeness) if self._looks else None,
        )

    def _likeness(self, keys: Sequence[int]) -> Floats:
        likeness: Floats = np.array([self._looks[key] for key in keys]) @ self._candidate_looks.T
        likeness[np.array(keys)[:, None] == self._candidates] = 0  # a whale against itself
        return likeness
