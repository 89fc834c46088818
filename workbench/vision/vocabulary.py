"""Turn marks into short vectors, and sort them into cells so that only like ones are compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workbench.vision.marks import DESCRIPTOR, Floats, Marks

DIMENSIONS = 62
_SAMPLE = 30_000
_MARKS_A_CELL = 400
_MOST_CELLS = 1_024
_BLOCK = 8_192


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """Drawn from the pictures themselves, with no identities. `place` weighs x and y."""

    mean: Floats
    projection: Floats
    place: Floats
    centres: Floats

    @classmethod
    def of(cls, marks: Sequence[Marks], aspect: float, projection: Floats | None = None) -> Self:
        """`aspect` is the pictures' usual width over height. `projection` may have been learned."""
        rng = np.random.default_rng(0)
        total = sum(len(own.points) for own in marks)
        step = total // _SAMPLE + 1
        picks = [slice(index % step, None, step) for index in range(len(marks))]
        sample = Marks(
            np.concatenate([own.points[pick] for own, pick in zip(marks, picks, strict=True)]),
            np.concatenate([own.descriptors[pick] for own, pick in zip(marks, picks, strict=True)]),
        )
        mean = (sample.descriptors.sum(axis=0) / max(len(sample.points), 1)).astype(np.float32)
        if projection is None:
            centred = sample.descriptors - mean
            variances, axes = np.linalg.eigh(centred.T @ centred + 100 * np.eye(DESCRIPTOR))
            projection = (axes / variances**0.25)[:, -DIMENSIONS:].astype(np.float32)
        place = (np.array([aspect, 1]) / max(aspect, 1)).astype(np.float32) ** np.float32(0.6)
        vectors = cls(mean, projection, place, np.zeros(0, np.float32)).vectors([sample])
        count = min(total // _MARKS_A_CELL + 1, _MOST_CELLS, len(vectors))
        centres = rng.permutation(vectors)[:count]
        for _ in range(5):  # a rough k-means is enough
            sums, cell = np.zeros_like(centres), _nearest(vectors, centres)
            np.add.at(sums, cell, vectors)
            sizes = np.bincount(cell, minlength=count)[:, None]
            centres = np.where(sizes, sums / np.maximum(sizes, 1), centres).astype(np.float32)
        return cls(mean, projection, place, centres)

    def vectors(self, marks: Sequence[Marks]) -> Floats:
        """A unit vector for the look of each mark, followed by its place on the body."""
        ends = np.cumsum([0, *(len(own.points) for own in marks)])
        vectors = np.empty((ends[-1], DIMENSIONS + 2), np.float32)
        for own, start, end in zip(marks, ends, ends[1:], strict=False):
            look = (own.descriptors - self.mean) @ self.projection
            vectors[start:end, :-2] = look / (np.linalg.norm(look, axis=1, keepdims=True) + 1e-9)
            vectors[start:end, -2:] = (own.points - 0.5) * self.place
        return vectors

    def cells(self, vectors: Floats) -> NDArray[np.int64]:
        return _nearest(vectors, self.centres)


def _nearest(vectors: Floats, centres: Floats) -> NDArray[np.int64]:
    nearest = np.zeros(len(vectors), np.int64)
    half = (centres**2).sum(axis=1) / 2
    for start in range(0, len(vectors) if len(centres) else 0, _BLOCK):
        closeness = vectors[start : start + _BLOCK] @ centres.T
        closeness -= half
        nearest[start : start + _BLOCK] = closeness.argmax(axis=1)
    return nearest
