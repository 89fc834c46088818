"""Simulated examples and blind second scores, in which Scorer 2 comes to see stronger marks."""

import numpy as np

from catalog_schema import tables
from estimators.agreement import Grade
from estimators.scores import Identifiability, Quality, Zone, ZoneScore
from workbench.catalog.examples import example_row
from workbench.catalog.gate import Catalog
from workbench.catalog.people import join
from workbench.catalog.records import Image
from workbench.catalog.repeats import SHARE, drawn
from workbench.catalog.scoring import scores_json
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Change
from workbench.demo.drawing import HEIGHT, WIDTH

_SHARE = 0.3
_MONTHS = ("2012-01", "2012-02", "2012-03", "2012-04", "2012-05")
_NOISE, _DRIFT = 0.5, 0.2  # in steps of a scale, and steps a month
_MARKS = [g for g in Identifiability if g not in (Identifiability.U, Identifiability.X)]
_UPRIGHT = {
    "rostrum_x": WIDTH / 2,
    "rostrum_y": 0.05 * HEIGHT,
    "notch_x": WIDTH / 2,
    "notch_y": 0.94 * HEIGHT,
}


def add_second_scores(catalog: Catalog, actor: str, seed: int) -> None:
    scorers = [join(catalog, f"Scorer {number}") for number in (1, 2)]
    snapshot, rng = catalog.snapshot(), np.random.default_rng(seed)
    examples = _examples(snapshot)
    chosen = {image.id for image in examples.values()}
    rows, credits = [], []
    for place, image in enumerate(i for i in drawn(snapshot, _SHARE) if i.id not in chosen):
        turn, month = place % 2, place // 2 % len(_MONTHS)
        first, lean = scorers[1 - turn], turn * month * _DRIFT
        again = {zone: _rescored(score, lean, rng) for zone, score in image.scores.items()}
        rows.append(
            {
                "image_id": image.id,
                "scorer_id": scorers[turn].id,
                "first_scorer_id": first.id,
                "scores": scores_json(again),
                "first_scores": scores_json(image.scores),
                "at": f"{_MONTHS[month]}-15T12:00:00+00:00",
            }
        )
        for zone in image.scores:
            key = {"image_id": image.id, "zone": zone.value}
            credits.append(Change("scores", key, {"scorer_id": None}, {"scorer_id": first.id}))
    summary = f"Simulated {len(rows):,} second scores, and chose examples"
    with catalog.write(actor, "score", summary, undoable=False) as tx:
        tx.insert(tables.settings, key=SHARE, value=str(_SHARE))
        tx.apply(credits)
        tx.insert_all(tables.second_scores, rows)
        tx.insert_all(tables.examples, [example_row(i.id, *key) for key, i in examples.items()])
        for number in sorted(chosen):
            tx.put(tables.images, {"id": number}, **_UPRIGHT)


def _examples(snapshot: Snapshot) -> dict[tuple[Zone, Grade], Image]:
    """For each grade, a whale alone in its frame; for marks, the one that shows them best."""
    found: dict[tuple[Zone, Grade], Image] = {}
    for image in snapshot.images.values():
        for zone, score in image.scores.items() if image.role is None else ():
            found.setdefault((zone, score.quality), image)
            best = found.setdefault((zone, score.identifiability), image)
            if score.quality.rank < best.scores[zone].quality.rank:
                found[zone, score.identifiability] = image
    return found


def _rescored(score: ZoneScore, lean: float, rng: np.random.Generator) -> ZoneScore:
    def near(rank: float, grades: int) -> int:
        return min(max(round(rng.normal(rank, _NOISE)), 0), grades - 1)

    marks = score.identifiability
    if marks in _MARKS:
        marks = _MARKS[near(_MARKS.index(marks) - lean, len(_MARKS))]
    return ZoneScore(list(Quality)[near(score.quality.rank, len(Quality))], marks)
