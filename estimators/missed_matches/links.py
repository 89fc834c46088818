"""From the capture histories that were seen to those that would be seen if no link were missed.

Every two sightings of a whale are compared once, and the catalogue holds the groups that the found
links connect. So a missed link splits a history unless another route joins its ends. The expected
number of each piece is linear in the true histories, and a piece is never longer than its whale,
so the true numbers can be solved for from the longest history down.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from estimators.recapture.histories import CaptureHistories, Floats

# The work triples with each sighting. Past this, splitting one off takes 8 misses in a row.
_LONGEST = 8
_NEVER = 1e-12


class Sightings(NamedTuple):
    """One whale: the occasions on which it was seen, in order, and its mark class on each.

    `certain` are the pairs of those occasions that were linked without any search.
    """

    occasions: tuple[int, ...]
    classes: tuple[int, ...]
    certain: frozenset[tuple[int, int]] = frozenset()

    def searched_links(self) -> Iterator[tuple[int, int, tuple[int, int, int]]]:
        """Two places in `occasions`, and the class of the query with the two occasions."""
        for a, b in combinations(range(len(self.occasions)), 2):
            if (pair := (self.occasions[a], self.occasions[b])) not in self.certain:
                yield a, b, (self.classes[b], *pair)


def without_misses(whales: Mapping[Sightings, int], miss: Floats) -> CaptureHistories:
    """`miss[class, earlier, later]` is the chance of missing one link.

    The counts are unbiased estimates, so they are fractions and a rare history's can be negative.
    """
    by_size: dict[int, list[Sightings]] = defaultdict(list)
    for whale in whales:
        by_size[len(whale.occasions)].append(whale)
    counts: dict[tuple[int, ...], float] = defaultdict(float)
    for size, own in by_size.items():
        if size > _LONGEST:
            for whale in own:
                counts[whale.occasions] += whales[whale]
            continue
        chances = np.zeros((size, size, len(own)))
        for row, whale in enumerate(own):
            for a, b, link in whale.searched_links():
                chances[a, b, row] = miss[link]
        for part, weights in _weights(chances).items():
            places = _members(part)
            for whale, weight in zip(own, weights.tolist(), strict=True):
                counts[tuple(whale.occasions[p] for p in places)] += whales[whale] * weight
    seen = np.zeros((len(counts), miss.shape[-1]), bool)
    for row, occasions in enumerate(counts):
        seen[row, list(occasions)] = True
    numbers = np.array(list(counts.values()))
    return CaptureHistories(seen, np.ones_like(seen), numbers, np.zeros(len(seen), bool))


def _weights(miss: Floats) -> dict[int, Floats]:
    """What each whale adds to the true number of each part of its history, as bits of places."""
    whole, logs = (1 << len(miss)) - 1, np.log(np.maximum(miss, _NEVER))
    none = np.zeros(miss.shape[-1])
    inside = [
        sum((logs[pair] for pair in combinations(_members(part), 2)), none)
        for part in range(whole + 1)
    ]
    connected: dict[int, Floats] = {}

    def breaks_off(piece: int, part: int) -> Floats:
        """The chance that `piece` is a whale of its own, if `part` is the true history."""
        cut: Floats = np.exp(inside[part] - inside[piece] - inside[part ^ piece])
        return connected[piece] * cut

    for part in range(1, whole + 1):
        with_first = (piece for piece in _pieces(part) if piece & part & -part)
        connected[part] = 1 - sum((breaks_off(piece, part) for piece in with_first), none)
    weights = {part: none + (part == whole) for part in range(whole, 0, -1)}
    for part, weight in weights.items():
        weight /= connected[part]
        for piece in _pieces(part):
            weights[piece] -= weight * breaks_off(piece, part)
    return weights


def _members(part: int) -> list[int]:
    return [place for place in range(part.bit_length()) if part >> place & 1]


def _pieces(part: int) -> Iterator[int]:
    """Every subset but the empty one and the whole."""
    piece = part
    while piece := piece - 1 & part:
        yield piece
