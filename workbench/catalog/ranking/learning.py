"""Fit the ranker to a catalogue's own links, and keep it if it ranks held-out whales better."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.ranking import learned as stored
from workbench.catalog.ranking.index import Index, usual_aspect
from workbench.catalog.ranking.lists import Ranking, add_appearance, by_marks
from workbench.catalog.records import Image
from workbench.catalog.roster import grouped
from workbench.catalog.search_plan import Subject
from workbench.progress import Progress, silent, tracked
from workbench.vision.appearance import Labels, embed, fit_whitening
from workbench.vision.backbone import DEFAULT_MODEL, patch_grid
from workbench.vision.marks import Floats

TOPS = (1, 5, 10, 20)
_FEWEST_WHALES = 10
_FOLDS = 4
_CONFIDENT = 5.0  # standardised score, above which a mutual best pair is trained on as a match


@dataclass(frozen=True)
class Outcome:
    """`before` and `after` are the shares of held-out queries whose match is in the top k."""

    queries: int
    candidates: int
    across: str
    before: dict[int, float]
    after: dict[int, float]
    kept: bool

    def sentences(self) -> list[str]:
        def shares(tops: dict[int, float]) -> str:
            return ", ".join(f"top {k}: {share:.0%}" for k, share in tops.items())

        return [
            f"Tested on {self.queries:,} whales that were held out of the learning, each sought "
            f"among {self.candidates:,} candidates, across {self.across}.",
            f"By marks alone, {shares(self.before)}.",
            f"After learning, {shares(self.after)}.",
            "The learned ranker is better, and is now in use."
            if self.kept
            else "The learned ranker is no better, so candidates are ranked by marks alone.",
        ]


def learn(catalog: Catalog, model: str = DEFAULT_MODEL, progress: Progress = silent) -> Outcome:
    index, snapshot = Index(catalog), catalog.snapshot()
    images = [image for image in snapshot.images.values() if image.photograph]
    across, queries, candidates = _trial(images)
    model = str(Path(model).resolve()) if Path(model).is_dir() else model
    grid = patch_grid(usual_aspect(images))
    features = stored.features_of(index, images, model, grid, progress, download=True)
    days, whales = np.array([(image.date.toordinal(), image.whale) for image in images]).T

    trial = by_marks(index, queries, candidates, progress)
    before, after = _ranks(trial), np.zeros(len(queries))
    fold_of = np.arange(len(queries)) % _FOLDS
    for fold in tracked(range(_FOLDS), _FOLDS, "Testing on held-out whales", progress):
        held_out = [query[0].whale for query in queries[fold::_FOLDS]]
        used = ~np.isin(whales, held_out)
        whitening = fit_whitening(features[used], days[used], whales[used])
        add_appearance(trial, images, embed(features, whitening))
        after[fold_of == fold] = _ranks(trial)[fold_of == fold]

    kept = bool(np.log(after).mean() < np.log(before).mean())
    if kept:
        embedded = embed(features, fit_whitening(features, days, whales))
        whales = _with_confident_pairs(index, images, embedded, whales, progress)
        whitening = fit_whitening(features, days, whales)
        stored.write_learned(catalog.folder, stored.Learned(model, grid, whitening))
    else:
        (catalog.folder / stored.FILE_NAME).unlink(missing_ok=True)
    shares = [{k: float((ranks <= k).mean()) for k in TOPS} for ranks in (before, after)]
    return Outcome(len(queries), len(candidates), across, shares[0], shares[1], kept)


def _trial(images: Sequence[Image]) -> tuple[str, list[Subject], list[Subject]]:
    """Each linked whale's last survey as a query, against all other images of every whale.

    Where too few whales span surveys, days or single images stand in, which is an easier test.
    """
    whales = grouped(sorted(images, key=lambda i: (i.date, i.time or "")), lambda i: i.whale)
    parts: dict[str, Callable[[Image], object]] = {
        "surveys": lambda image: image.survey,
        "days (an easier test than across years)": lambda image: image.date,
        "images of one day (a much easier test than across years)": lambda image: image.id,
    }
    for across, part in parts.items():
        queries: list[Subject] = []
        candidates: list[Subject] = []
        for own in whales.values():
            earlier = [image for image in own if part(image) != part(own[-1])]
            candidates.append(earlier or own)
            queries += [[image for image in own if image not in earlier]] if earlier else []
        if len(queries) >= _FEWEST_WHALES:
            return across, queries, candidates
    raise InputError(
        f"Learning needs at least {_FEWEST_WHALES} whales with two or more pictures, and this "
        f"catalogue has {len(queries)}. Verify more matches first; ranking works meanwhile."
    )


def _ranks(trial: Ranking) -> np.ndarray:
    place = {candidate[0].whale: number for number, candidate in enumerate(trial.candidates)}
    return np.array([(row >= row[place[query[0].whale]]).sum() for query, row in trial.rows()])


def _with_confident_pairs(
    index: Index, images: Sequence[Image], embedded: Floats, whales: Labels, progress: Progress
) -> Labels:
    """Treat each two whales of different surveys that are clearly one another's best as one.

    Such pairs show how a whale changes between years, which links within a year cannot. They
    serve the training only, and join nothing in the catalogue.
    """
    surveys = grouped(images, lambda image: image.survey).values()
    sides: list[list[Subject]] = [[*grouped(own, lambda i: i.whale).values()] for own in surveys]
    whales = whales.copy()
    row = {image.id: number for number, image in enumerate(images)}
    for queries, candidates in combinations(sides, 2):
        ranking = by_marks(index, queries, candidates, progress)
        add_appearance(ranking, images, embedded)
        scores = np.array([own for _, own in ranking.rows()])
        for i, j in enumerate(scores.argmax(axis=1).tolist()):
            if scores[i, j] > _CONFIDENT and scores[:, j].argmax() == i:
                one, other = (whales[row[side[0].id]] for side in (queries[i], candidates[j]))
                whales[whales == other] = one
    return whales
