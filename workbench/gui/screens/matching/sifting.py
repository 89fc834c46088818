"""What a matcher has made of a search's contact sheets, beyond what is stored so far."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile


@dataclass
class Sifting:
    """By candidates' ids, so that it outlasts an undo or a visit to another screen.

    A search is stored in order, so what was rejected after a kept candidate waits for its answer.
    """

    kept: set[int] = field(default_factory=set)  # ticked for a closer look
    seen: set[int] = field(default_factory=set)  # on a sheet that has been left with Enter

    def rejected_run(self, candidates: Sequence[int]) -> int:
        """How many in a row, from the first, were rejected."""
        return len([*takewhile((self.seen - self.kept).__contains__, candidates)])

    def resume(self, candidates: Sequence[int]) -> None:
        """If a rejection has been undone, its sheet is to be shown again."""
        if self.rejected_run(candidates):
            self.seen.clear()
