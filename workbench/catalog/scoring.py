"""Score images, and set the composites of whales that have several."""

import json
from collections.abc import Collection, Mapping
from operator import attrgetter

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError, counted
from estimators.scores import Scores, Zone, ZoneScore
from workbench.catalog.derivation import stored_protocol
from workbench.catalog.gate import Catalog
from workbench.catalog.loading import scores_from_json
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


def score_image(
    catalog: Catalog, scorer: Person, image: int, scores: Scores, seen: Scores | None = None
) -> None:
    """Set the given zones; any other keeps its score.

    `seen` are the scores that were on show. Another person's since then are not overwritten.
    """
    with catalog.write(scorer.name, "score", f"Scored image {image}") as tx:
        tx.require(tables.images, image)
        require_zones(tx, scores)
        if seen is not None:
            _require_unchanged(tx, scorer, image, scores, seen)
        put_scores(tx, image, scores, scorer.id)


def _require_unchanged(
    tx: Transaction, scorer: Person, image: int, scores: Scores, seen: Scores
) -> None:
    for row in tx.connection.execute(select(tables.scores).filter_by(image_id=image)).all():
        zone, now = Zone(row.zone), ZoneScore.parse(f"{row.quality} {row.identifiability}")
        if zone in scores and now not in (seen.get(zone), scores[zone]):
            raise InputError(
                f"{_name(tx, row.scorer_id)} scored image {image} meanwhile: {zone.label} {now}, "
                f"where you gave {scores[zone]}. Theirs stands, and yours ({_listed(scores)}) was "
                "not stored. To replace it, open the image from Browse."
            )


def _name(tx: Transaction, person: int | None) -> str:
    return str(tx.require(tables.people, person).name) if person else "An import"


def _listed(scores: Scores) -> str:
    return ", ".join(f"{zone.label} {score}" for zone, score in scores.items())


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
    catalog: Catalog,
    scorer: Person,
    judged: Mapping[frozenset[int], Scores],
    seen: Mapping[frozenset[int], Scores] | None = None,
) -> None:
    """Store composites, each for exactly the images that the person looked at.

    `seen` are those that were already set then. Another person's since are not overwritten.
    """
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
                theirs = scores_from_json(row.scores)
                if seen is not None and seen.get(images) != theirs:
                    raise InputError(
                        f"{_name(tx, row.scorer_id)} set this composite meanwhile, to "
                        f"{_listed(theirs)}. Theirs stands, and yours ({_listed(scores)}) was not "
                        "stored. To replace it, include those already set."
                    )
                tx.put(tables.composites, {"id": row.id}, scores=text, scorer_id=scorer.id)
            tx.summary = f"Set the composite of images {ids}"
        if len(judged) > 1:
            tx.summary = f"Set {counted(len(judged), 'composite')}"


def _require_one_whale(tx: Transaction, images: Collection[int]) -> None:
    rows = [tx.get(tables.identities, image_id=image) for image in images]
    if len(images) < 2 or None in rows or len({row.whale for row in rows if row}) > 1:
        raise InputError("A composite is of several images of one whale, and these are not that.")
