"""Have a share of the images scored twice, blind. A second score changes nothing but agreement."""

import hashlib
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from sqlalchemy import func, select

from catalog_schema import tables
from estimators.errors import InputError
from estimators.scores import Scores, Zone, ZoneScore
from workbench.catalog.gate import Catalog
from workbench.catalog.loading import scores_from_json
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person
from workbench.catalog.scoring import images_to_score, require_zones, scores_json
from workbench.catalog.sharing import own_days_first
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction, rows_among

SHARE = "second_score_share"


@dataclass(frozen=True)
class ScoringQueue:
    """A repeat here bears no trace of its first scoring: only what this scorer has given it."""

    images: list[Image]
    repeats: frozenset[int]


def repeat_share(snapshot: Snapshot) -> float:
    return float(snapshot.settings.get(SHARE, 0))


def set_repeat_share(catalog: Catalog, curator: Person, share: float) -> str:
    if not 0 <= share <= 1:
        raise InputError("The share of images to score twice must be from 0 to 100%.")
    summary = f"Set {share * 100:g}% of images to be scored twice"
    with catalog.write(curator.name, "setting", summary) as tx:
        require_curator(tx, curator)
        tx.put(tables.settings, {"key": SHARE}, value=str(share))
    return f"{summary}."


def drawn(snapshot: Snapshot, share: float) -> list[Image]:
    """The scored pictures whose lot falls within the share, lowest lot first.

    Each draws its own, seeded by the catalogue's code. So the choice owes nothing to the scores,
    and neither new images nor a larger share take an image out.
    """
    code, lots = snapshot.settings["code"], {}
    for image in snapshot.images.values() if share else ():
        if image.scores and image.photograph and snapshot.is_scored(image):
            digest = hashlib.sha256(f"{code} second score {image.id}".encode()).digest()
            if (lot := int.from_bytes(digest[:6]) / 2**48) < share:
                lots[image.id] = lot
    return [snapshot.images[number] for number in sorted(lots, key=lots.__getitem__)]


def repeats_for(catalog: Catalog, snapshot: Snapshot, scorer: Person) -> list[Image]:
    """Those drawn that one other person, or an import, scored. Examples show their scores."""
    if not (candidates := drawn(snapshot, repeat_share(snapshot))):
        return []
    s, again, zones = tables.scores.c, tables.second_scores.c, set(snapshot.protocol.zones)
    who = func.coalesce(s.scorer_id, 0)
    by_another = (
        select(s.image_id)
        .group_by(s.image_id)
        .having(func.min(who) == func.max(who), func.min(who) != scorer.id)
    )
    with catalog.read() as connection:
        ids = (image.id for image in candidates)
        allowed = {row.image_id for row in rows_among(connection, by_another, s.image_id, ids)}
        allowed -= set(connection.scalars(select(tables.examples.c.image_id)))
        rows = connection.execute(select(again.image_id, again.scorer_id, again.scores)).all()
    begun = {}
    for image, person, text in rows:
        begun[image] = scores_from_json(text)
        if person != scorer.id or zones <= begun[image].keys():
            allowed.discard(image)
    return [
        replace(image, scores=begun.get(image.id, {}), role=None)
        for image in candidates
        if image.id in allowed
    ]


def scoring_queue(
    catalog: Catalog, snapshot: Snapshot, scorer: Person, lately: Sequence[int] = ()
) -> ScoringQueue:
    """Repeats take random places among the waiting images, but no more than one in three.

    The rest follow, so that a backlog of repeats cannot hold new work up. Any image of `lately`
    that is waiting again, as after an undo, comes first.
    """
    waiting = own_days_first(catalog, scorer, images_to_score(snapshot))
    repeats = repeats_for(catalog, snapshot, scorer)
    mixed = min(len(repeats), (len(waiting) + 1) // 2)
    total = len(waiting) + mixed
    places = set(random.Random(f"{scorer.id} {snapshot.revision}").sample(range(total), mixed))
    new, again = iter(waiting), iter(repeats)
    images = [*(next(again if place in places else new) for place in range(total)), *again]
    if order := {number: place for place, number in enumerate(lately)}:
        first = sorted((i for i in images if i.id in order), key=lambda image: order[image.id])
        images = first + [image for image in images if image.id not in order]
    return ScoringQueue(images, frozenset(image.id for image in repeats))


def score_again(catalog: Catalog, scorer: Person, image: int, scores: Scores) -> None:
    """Set the given zones of a second score. The log words it as it does a first."""
    with catalog.write(scorer.name, "score", f"Scored image {image}") as tx:
        tx.require(tables.images, image)
        require_zones(tx, scores)
        row = tx.get(tables.second_scores, image_id=image)
        if row is None:
            first, first_scorer = _first_scoring(tx, image, scorer)
            tx.insert(
                tables.second_scores,
                image_id=image,
                scorer_id=scorer.id,
                first_scorer_id=first_scorer,
                scores=scores_json(scores),
                first_scores=scores_json(first),
                at=datetime.now(UTC).isoformat(timespec="seconds"),
            )
        elif row.scorer_id == scorer.id:
            merged = scores_json({**scores_from_json(row.scores), **scores})
            tx.put(tables.second_scores, {"image_id": image}, scores=merged)
        else:
            raise InputError("Someone else scored that image meanwhile, and theirs was kept.")


def _first_scoring(tx: Transaction, image: int, second: Person) -> tuple[Scores, int | None]:
    query = select(tables.scores).where(tables.scores.c.image_id == image)
    rows = tx.connection.execute(query).all()
    scorers = {row.scorer_id for row in rows}
    if len(scorers) != 1 or second.id in scorers:
        raise InputError("That image was changed meanwhile, so these scores were not stored.")
    scores = {Zone(r.zone): ZoneScore.parse(f"{r.quality} {r.identifiability}") for r in rows}
    return scores, scorers.pop()
