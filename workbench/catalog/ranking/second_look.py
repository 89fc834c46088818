"""Likely duplicates and missed matches: pairs of whales that look alike and were never proposed."""

import json
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from catalog_schema import tables
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.ranking.lists import rank, whales_by_survey
from workbench.catalog.records import Person
from workbench.catalog.search_plan import Subject
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent

_SETTING = "second_look_dismissed"
_LEAST_SCORE = 3.0
_PER_QUERY = 3


@dataclass(frozen=True)
class Suspect:
    one: Subject
    other: Subject
    score: float

    @property
    def images(self) -> tuple[int, int]:
        return self.one[0].id, self.other[0].id


def find_suspects(catalog: Catalog, most: int = 100, progress: Progress = silent) -> list[Suspect]:
    """The likeliest first, within each survey and between each two."""
    snapshot = catalog.snapshot()
    surveys = [
        pictured
        for whales in whales_by_survey(snapshot).values()
        if (pictured := [own for whale in whales if (own := [i for i in whale if i.photograph])])
    ]
    found = []
    for queries, candidates in combinations_with_replacement(surveys, 2):
        for query, scores in rank(catalog, queries, candidates, progress).rows():
            best = np.argsort(-scores)[:_PER_QUERY].tolist()
            found += [
                Suspect(query, candidates[j], float(scores[j]))
                for j in best
                if scores[j] > _LEAST_SCORE
            ]
    return still_open(snapshot, sorted(found, key=lambda suspect: -suspect.score))[:most]


def still_open(snapshot: Snapshot, suspects: list[Suspect]) -> list[Suspect]:
    """Each pair of whales once, less those that are one, share a frame, or have been looked at."""
    images, whales = snapshot.images, snapshot.roster.whales
    pairs = [(match.image, match.other_image) for match in snapshot.matches.values()]
    pairs += json.loads(snapshot.settings.get(_SETTING, "[]"))
    seen = {frozenset(images[i].whale for i in pair if i in images) for pair in pairs}
    kept = []
    for suspect in suspects:
        pair = frozenset(images[i].whale for i in suspect.images if i in images)
        frames = [i.photograph for whale in pair for i in whales[whale] if i.photograph]
        if len(pair) == 2 and pair not in seen and len(set(frames)) == len(frames):
            seen.add(pair)
            kept.append(suspect)
    return kept


def dismiss(catalog: Catalog, curator: Person, suspect: Suspect) -> None:
    """Take a pair off the list. They are not judged different, so a matcher may propose them."""
    summary = "Dismissed the likeness of images {} and {}".format(*suspect.images)
    with catalog.write(curator.name, "dismiss", summary) as tx:
        require_curator(tx, curator)
        row = tx.get(tables.settings, key=_SETTING)
        pairs = [*json.loads(row.value if row else "[]"), suspect.images]
        tx.put(tables.settings, {"key": _SETTING}, value=json.dumps(pairs))
