"""Score images, and set the composites of whales that have several."""

import json
from collections.abc import Collection, Mapping
from operator import attrgetter

from catalog_schema import tables
from estimators.errors import InputError, counted
from estimators.scores import Scores, Zone
from workbench.catalog.derivation import stored_protocol
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Image, Person, encode_ids
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction, Values


def images_to_score(snapshot: Snapshot) -> list[Image]:
    """Those that have a picture and lack a score, in the order in which they were taken."""
    zones = set(snapshot.protocol.zones)
    waiting = (i for i in snapshot.images.values() if i.photograph and not i.scores.keys() >= zones)
    # A day at a time: one sort of them all would hold every other thread up.
    days = grouped(waiting, attrgetter("date"))
    return [i for day in sorted(days) for i in sorted(days[day], key=lambda i: i.time or "")]


def score_image(catalog: Catalog, scorer: Person, image: int, scores: Scores) -> None:
    """Set the given zones; any other keeps its score."""
    with catalog.write(scorer.name, "score", f"Scored image {image}") as tx:
        tx.require(tables.images, image)
        require_zones(tx, scores)
        put_scores(tx, image, scores, scorer.id)


def require_zones(tx: Transaction, scores: Scores) -> None:
    if foreign := scores.keys() - stored_protocol(tx.connection).zones:
        raise InputError(f"This catalogue's protocol does not score the {foreign.pop().label}.")


def scores_json(scores: Scores) -> str:
    return json.dumps({zone.value: str(scores[zone]) for zone in Zone if zone in scores})


def put_scores(tx: Transaction, image: int, scores: Scores, scorer: int | None) -> None:
    for row in score_rows(image, scores):
        key = {"image_id": row.pop("image_id"), "zone": row.pop("zone")}
        if tx.get(tables.scores, **key, **row) is None:
            tx.put(tables.scores, key, **row, scorer_id=scorer)


def score_rows(image: int, scores: Scores) -> list[Values]:
    return [
        {
            "image_id": image,
            "zone": zone.value,
            "quality": score.quality.value,
            "identifiability": score.identifiability.value,
        }
        for zone, score in scores.items()
    ]


def set_composites(
    catalog: Catalog, scorer: Person, judged: Mapping[frozenset[int], Scores]
) -> None:
    """Store composites, each for exactly the images that the person looked at."""
    with catalog.write(scorer.name, "composite") as tx:
        zones = stored_protocol(tx.connection).zones
        for images, scores in judged.items():
            _require_one_whale(tx, images)
            if missing := [zone.label for zone in zones if zone not in scores]:
                raise InputError(f"A composite needs every zone; the {missing[0]} has no score.")
            text = scores_json({zone: scores[zone] for zone in zones})
            ids = encode_ids(sorted(images))
            if (row := tx.get(tables.composites, images=ids)) is None:
                values = {"image_id": min(images), "images": ids, "scores": text}
                tx.insert(tables.composites, **values, scorer_id=scorer.id)
            elif row.scores != text:
                tx.put(tables.composites, {"id": row.id}, scores=text, scorer_id=scorer.id)
            tx.summary = f"Set the composite of images {ids}"
        if len(judged) > 1:
            tx.summary = f"Set {counted(len(judged), 'composite')}"


def _require_one_whale(tx: Transaction, images: Collection[int]) -> None:
    rows = [tx.get(tables.identities, image_id=image) for image in images]
    if len(images) < 2 or None in rows or len({row.whale for row in rows if row}) > 1:
        raise InputError("A composite is of several images of one whale, and these are not that.")
