"""Let each mark vote for the whales on which its nearest look-alikes lie.

This is local naive Bayes nearest neighbours (McCann and Lowe), run both ways: a pair of marks votes
by how much closer it is than either mark's usual neighbours.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workbench.vision.marks import Floats, Marks
from workbench.vision.vocabulary import Vocabulary

_NEIGHBOURS = 4


@dataclass(frozen=True, eq=False)
class Whale:
    """Each image's marks and their weights. `key` tells a whale from itself on the other side."""

    key: int
    marks: Sequence[Marks]
    weights: Sequence[Floats]


@dataclass(frozen=True, eq=False)
class _Sorted:
    """All the marks of some whales, cell by cell."""

    vectors: Floats
    squares: Floats  # of their lengths
    owner: NDArray[np.int64]
    key: NDArray[np.int64]
    weight: Floats
    starts: NDArray[np.int64]

    @classmethod
    def of(cls, whales: Sequence[Whale], vocabulary: Vocabulary) -> Self:
        vectors = vocabulary.vectors([marks for whale in whales for marks in whale.marks])
        sizes = [sum(len(marks.points) for marks in whale.marks) for whale in whales]
        cell = vocabulary.cells(vectors)
        order = np.argsort(cell, kind="stable")
        owner = np.repeat(np.arange(len(whales)), sizes)[order]
        weight = np.concatenate([weights for whale in whales for weights in whale.weights])
        starts = np.searchsorted(cell[order], np.arange(len(vocabulary.centres) + 1))
        keys = np.array([whale.key for whale in whales])
        squares = np.einsum("ij,ij->i", vectors, vectors)[order]
        for start in range(0, vectors.shape[1], 16):  # in place, as a copy would double the memory
            vectors[:, start : start + 16] = vectors[order, start : start + 16]
        return cls(vectors, squares, owner, keys[owner], weight[order], starts)


class Gallery:
    """The candidates, ready to be asked about any query.

    `probes` are typical queries. They show which of the candidates' marks are commonplace.
    """

    def __init__(self, whales: Sequence[Whale], probes: Sequence[Whale], vocabulary: Vocabulary):
        self._vocabulary, self._size = vocabulary, len(whales)
        self._keys = {whale.key for whale in whales}
        self._marks = _Sorted.of(whales, vocabulary)
        self._usual = np.zeros(len(self._marks.owner), np.float32)
        self.probe_votes = self._vote(probes, calibrate=True)

    def votes(self, queries: Sequence[Whale]) -> Floats:
        """A row for each query and a column for each candidate."""
        return self._vote(queries, calibrate=False)

    def _vote(self, queries: Sequence[Whale], calibrate: bool) -> Floats:
        asked, held = _Sorted.of(queries, self._vocabulary), self._marks
        overlap = any(query.key in self._keys for query in queries)
        total = np.zeros(len(queries) * self._size)
        for rows, columns, squares in _blocks(asked, held):
            if overlap:
                squares[asked.key[rows, None] == held.key[columns]] = np.inf
            if calibrate:
                self._usual[columns] = _kth_smallest(squares.T)
            usual_here, usual_there = _kth_smallest(squares), self._usual[columns]
            close = (squares < usual_here[:, None]) | (squares < usual_there)
            i, j = np.divmod(np.flatnonzero(close), close.shape[1])
            distance = np.sqrt(np.maximum(squares[i, j], 0))
            query, candidate = asked.owner[rows][i], held.owner[columns][j]
            weight = asked.weight[rows][i] * held.weight[columns][j]
            # A mark votes once for a whale, however many of that whale's images repeat it.
            for usual, voter in (
                (usual_here[i], i * self._size + candidate),
                (usual_there[j], j * len(queries) + query),
            ):
                order = np.argsort(distance)
                best = order[np.unique(voter[order], return_index=True)[1]]
                margin = np.sqrt(np.maximum(usual[best], 0)) - distance[best]
                amounts = (np.maximum(margin, 0) * weight[best]).astype(total.dtype)
                np.add.at(total, query[best] * self._size + candidate[best], amounts)
        return total.reshape(len(queries), self._size).astype(np.float32)


def _blocks(one: _Sorted, other: _Sorted) -> Iterator[tuple[slice, slice, Floats]]:
    """The squared distances within each cell."""
    for cell in np.flatnonzero(np.diff(one.starts) * np.diff(other.starts)).tolist():
        rows, columns = (slice(*side.starts[cell : cell + 2]) for side in (one, other))
        squares = (-2 * one.vectors[rows]) @ other.vectors[columns].T
        squares += one.squares[rows, None]
        squares += other.squares[columns]
        yield rows, columns, squares


def _kth_smallest(squares: Floats) -> Floats:
    """In each row, the neighbour just beyond those that may vote; 0 if there is none."""
    k = min(_NEIGHBOURS, squares.shape[1] - 1)
    work = np.array(squares, order="C")
    work.partition(k, axis=1)
    return np.nan_to_num(work[:, k], posinf=0)


def standardised(scores: Floats, probes: Floats) -> Floats:
    """Scores against each query's own spread, then against what each candidate gets from any query.

    Otherwise a whale with many images, or with commonplace skin, would head every list. With few
    probes their mean is shrunk, since a true match would be most of it.
    """

    def by_row(values: Floats) -> Floats:
        centred: Floats = values - values.mean(axis=1, keepdims=True)
        centred /= centred.std(axis=1, keepdims=True) + 1e-9
        return centred

    usual = by_row(probes)
    trust = len(probes) / (len(probes) + 10)
    spread = trust * usual.std(axis=0) + 1 - trust
    return np.asarray((by_row(scores) - trust * usual.mean(axis=0)) / spread, np.float32)
