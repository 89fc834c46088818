"""Ranked lists of candidates."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.ranking.index import Index, usual_aspect
from workbench.catalog.ranking.learned import features_of, read_learned
from workbench.catalog.records import Image
from workbench.catalog.roster import grouped
from workbench.catalog.search_plan import Subject
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent
from workbench.vision.appearance import embed
from workbench.vision.marks import Floats
from workbench.vision.ranking import Ranker

_QUERIES_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Ranking:
    """`note` says why the learned ranker is not in use, if there is one and it is not."""

    ranker: Ranker
    queries: Sequence[Subject]
    candidates: Sequence[Subject]
    note: str | None = None

    def order(self, query: Subject) -> list[int]:
        """Every candidate's first image, best first."""
        scores = self.ranker.scores([query[0].id])[0]
        return [self.candidates[place][0].id for place in np.argsort(-scores, kind="stable")]

    def rows(self) -> Iterator[tuple[Subject, Floats]]:
        """Each query, with its score for each candidate."""
        for start in range(0, len(self.queries), _QUERIES_AT_ONCE):
            some = self.queries[start : start + _QUERIES_AT_ONCE]
            yield from zip(some, self.ranker.scores([q[0].id for q in some]), strict=True)


def by_marks(
    index: Index, queries: Sequence[Subject], candidates: Sequence[Subject], progress: Progress
) -> Ranking:
    distinct = {subject[0].id: subject for subject in (*queries, *candidates)}
    whales = {whale.key: whale for whale in index.whales([*distinct.values()], progress)}
    progress("Comparing marks", 0, 1)
    asking, held = ([whales[subject[0].id] for subject in side] for side in (queries, candidates))
    aspect = usual_aspect(subject[0] for subject in candidates)
    return Ranking(Ranker(asking, held, aspect), queries, candidates)


def add_appearance(ranking: Ranking, images: Sequence[Image], embedded: Floats) -> None:
    row = {image.id: number for number, image in enumerate(images)}
    subjects = (*ranking.queries, *ranking.candidates)
    ranking.ranker.use_appearance({s[0].id: embedded[[row[i.id] for i in s]] for s in subjects})


def rank(
    catalog: Catalog,
    queries: Sequence[Subject],
    candidates: Sequence[Subject],
    progress: Progress = silent,
) -> Ranking:
    """By marks, and by appearance too if the catalogue has learned that."""
    index = Index(catalog)
    ranking = by_marks(index, queries, candidates, progress)
    images = list({i.id: i for subject in (*queries, *candidates) for i in subject}.values())
    try:
        if learned := read_learned(catalog.folder):
            features = features_of(index, images, learned.model, learned.grid, progress)
            add_appearance(ranking, images, embed(features, learned.whitening))
    except InputError as error:
        return Ranking(ranking.ranker, queries, candidates, f"Ranked by marks alone. {error}")
    return ranking


def whales_by_survey(snapshot: Snapshot) -> Mapping[int, list[Subject]]:
    """Each survey's whales as sets of images, whatever their scores, earliest survey first."""
    by_survey = snapshot.roster.by_survey
    return {
        survey.id: list(grouped(by_survey[survey.id], lambda image: image.whale).values())
        for survey in snapshot.roster.surveys
    }
