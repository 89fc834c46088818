"""Simulated people match and review the demo, and leave some of every kind of work undone."""

from collections.abc import Mapping

import numpy as np

from catalog_schema import tables
from workbench.catalog.composites import Composites
from workbench.catalog.gate import Catalog
from workbench.catalog.people import join
from workbench.catalog.records import Phase, encode_ids
from workbench.catalog.scoring import set_composites
from workbench.catalog.search_plan import SearchPlan, Task, from_bits
from workbench.catalog.transaction import Values

_SEARCHES_LEFT = 5  # in each phase
_COMPOSITES_LEFT = 12
# The confidences so far of the last matches between years: pending ones, then disputed ones.
_UNSETTLED = ((), (98,), (97, 99), (100, 96), (99, 97, 80), (96, 60, 95))


class Team:
    def __init__(self, catalog: Catalog, true_whale: Mapping[int, int], seed: int) -> None:
        self._catalog, self._true_whale = catalog, true_whale
        self._rng = np.random.default_rng(seed)
        self._scorer, self._matcher = join(catalog, "Scorer 1"), join(catalog, "Matcher 1")
        self._reviewers = [join(catalog, f"Reviewer {number}") for number in (1, 2, 3)]

    def work(self) -> None:
        for phase in Phase:
            self._review(phase, self._search(phase))
        composites = Composites(self._catalog.snapshot()).all()
        left = set(range(0, len(composites), len(composites) // _COMPOSITES_LEFT + 1))
        judged = {c.key: c.scores for index, c in enumerate(composites) if index not in left}
        set_composites(self._catalog, self._scorer, judged)

    def _search(self, phase: Phase) -> list[int]:
        """Make all but a few of the last cell's searches, and propose every true match."""
        plan = SearchPlan(self._catalog.snapshot())
        cells = [cell for cell in plan.cells() if cell.phase is phase]
        searches: list[Values] = []
        pairs: list[tuple[int, int]] = []
        for cell in cells:
            tasks = [(task, self._true_matches(task)) for task in plan.tasks(cell) if task.left]
            if cell == cells[-1]:
                tasks = self._without_some(tasks)
            for task, found in tasks:
                listed, query = from_bits(task.left), task.query[0].id
                lists = {"candidates": encode_ids(listed), "found": encode_ids(found)}
                searches.append({"image_id": query, "viewed": len(listed), **lists})
                pairs += [(query, other) for other in found]
        summary = f"Simulated {len(searches):,} searches ({phase.label.lower()})"
        with self._catalog.write(self._matcher.name, "match", summary, undoable=False) as tx:
            own = {"phase": phase.value, "matcher_id": self._matcher.id}
            own |= {"skipped": "", "ranked": False, "audit": False}
            tx.insert_all(tables.searches, [search | own for search in searches])
            own = {"phase": phase.value, "proposer_id": self._matcher.id}
            rows = [{"image_id": one, "other_image_id": other} | own for one, other in pairs]
            return list(tx.insert_all(tables.matches, rows))

    def _true_matches(self, task: Task) -> list[int]:
        whale = self._true_whale[task.query[0].id]
        return [other for other in from_bits(task.left) if self._true_whale[other] == whale]

    @staticmethod
    def _without_some(tasks: list[tuple[Task, list[int]]]) -> list[tuple[Task, list[int]]]:
        """Leave one search that has a match to find, and a few that have none."""
        fruitful = [task for task, found in tasks if found][-1:]
        barren = [task for task, found in tasks if not found][1 - _SEARCHES_LEFT :]
        return [(task, found) for task, found in tasks if task not in fruitful + barren]

    def _review(self, phase: Phase, matches: list[int]) -> None:
        given = {match: tuple(self._rng.integers(95, 101, 3).tolist()) for match in matches}
        if phase is Phase.INTERYEAR:
            given |= dict(zip(matches[::-3], _UNSETTLED, strict=False))
        for turn, reviewer in enumerate(self._reviewers):
            rows = [
                {"match_id": match, "reviewer_id": reviewer.id, "confidence": scores[turn]}
                for match, scores in given.items()
                if turn < len(scores)
            ]
            summary = f"Simulated {len(rows):,} reviews ({phase.label.lower()})"
            with self._catalog.write(reviewer.name, "review", summary, undoable=False) as tx:
                tx.insert_all(tables.reviews, rows)
