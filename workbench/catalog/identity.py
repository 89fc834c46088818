"""Which images are one whale. This is derived from the links, never typed over.

A whale's number is the id of its first image. So a merge keeps the lower number, the other still
leads to the whale as an alias, and a split gives back the numbers that there were before.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from workbench.catalog.records import MatchState


@dataclass(frozen=True, slots=True)
class Node:
    image: int
    photograph: int | None
    name: str | None


@dataclass(frozen=True, slots=True)
class Link:
    """A match with its reviews counted. Of two that contradict, the lower `order` stands."""

    match: int
    image: int
    other_image: int
    state: MatchState
    order: int


@dataclass(frozen=True)
class Identities:
    whale_of: dict[int, int]
    name_conflicts: set[int]
    state_of: dict[int, MatchState]


def derive(nodes: Collection[Node], links: Sequence[Link]) -> Identities:
    """Join by imported name, merge and verified match, but never two whales known to differ."""
    whales = _Whales(nodes)
    for link in links:
        if link.state is MatchState.DIFFERENT:
            whales.keep_apart(link.image, link.other_image)

    name_conflicts = set()
    first_named: dict[str, int] = {}
    for node in sorted(nodes, key=lambda node: node.image):
        if node.name and not whales.join(first_named.setdefault(node.name, node.image), node.image):
            name_conflicts.add(node.image)

    state_of = {link.match: link.state for link in links}
    # Merges come last, so that where one contradicts the reviewers it is the merge that gives way.
    for link in sorted(
        links, key=lambda own: (own.state is MatchState.MERGED, own.order, own.match)
    ):
        if link.state.joins and not whales.join(link.image, link.other_image):
            state_of[link.match] = MatchState.CONFLICT
    return Identities({n.image: whales.find(n.image) for n in nodes}, name_conflicts, state_of)


class _Whales:
    """Union-find in which each whale holds tokens, and two with a token in common cannot join."""

    def __init__(self, nodes: Collection[Node]) -> None:
        self._parent = {node.image: node.image for node in nodes}
        self._tokens: dict[int, set[object]] = defaultdict(set)
        for node in nodes:
            if node.photograph is not None:
                self._tokens[node.image].add(node.photograph)

    def keep_apart(self, image: int, other: int) -> None:
        for side in {image, other} & self._parent.keys():
            self._tokens[side].add((image, other))

    def find(self, image: int) -> int:
        while (parent := self._parent[image]) != image:
            self._parent[image] = image = self._parent[parent]
        return image

    def join(self, image: int, other: int) -> bool:
        first, second = sorted((self.find(image), self.find(other)))
        if first != second:
            if not self._tokens[first].isdisjoint(self._tokens[second]):
                return False
            self._parent[second] = first
            self._tokens[first] |= self._tokens.pop(second)
        return True
