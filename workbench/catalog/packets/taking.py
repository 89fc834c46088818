"""What becomes of each kind of answer, given all that has happened since it was asked for.

Each function says whether it stored anything.
"""

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from estimators.scores import Zone
from workbench.catalog.bits import bits_of, covered
from workbench.catalog.card.pairs import give_role
from workbench.catalog.loading import scores_from_json
from workbench.catalog.matching import propose_unless_settled
from workbench.catalog.packets.format import (
    Found,
    ReviewAnswer,
    ScoreAnswer,
    SearchAnswer,
    score_texts,
    scores_of,
)
from workbench.catalog.packets.intake import Intake, Item, SetAsideError
from workbench.catalog.records import MatchState, decode_ids, encode_ids
from workbench.catalog.repeats import score_again
from workbench.catalog.review import has_reviewed, was_disclosed_to
from workbench.catalog.rings import Ring
from workbench.catalog.scoring import put_scores


def take_review(intake: Intake, item: Item, answer: ReviewAnswer) -> bool:
    tx, person = intake.tx, intake.person
    if stamp := item.returned.get("stamp"):
        if stamp == answer.stamp:
            return False
        raise SetAsideError(
            "it was answered again after it was returned; the first answer stands, unless you "
            "send the match for a new round of reviews"
        )
    if (match := intake.before.matches.get(item.id)) is None:
        raise SetAsideError("it has been withdrawn")
    if has_reviewed(tx, person, item.id):
        raise SetAsideError(f"{person.name} has already reviewed it, and that review stands")
    if match.state is MatchState.REOPENED:
        raise SetAsideError("it has been sent for a new round of reviews, under a new number")
    if match.state is not MatchState.PENDING:
        raise SetAsideError("it needs no more reviews")
    if was_disclosed_to(tx, person, item.id):
        raise SetAsideError(f"{person.name} has since seen its confidences or rings")
    intake.require_pictures(*item.sent["images"])
    tx.insert(tables.reviews, match_id=item.id, reviewer_id=person.id, confidence=answer.confidence)
    item.returned["stamp"], item.done = answer.stamp, True
    return True


def take_scores(intake: Intake, item: Item, answer: ScoreAnswer) -> bool:
    """A scorer may correct what they returned before. Nothing else is overwritten."""
    tx, zones = intake.tx, intake.before.protocol.zones
    intake.require_pictures(item.id)
    given = {zone: own for zone, own in scores_of(answer.scores).items() if zone in zones}
    earlier, count = scores_of(item.returned.get("scores", ())), len(tx.changes)
    now = intake.before.images[item.id].scores
    if item.sent["again"]:
        second = tx.get(tables.second_scores, image_id=item.id)
        now = scores_from_json(second.scores) if second else {}
    new = {
        zone: own for zone, own in given.items() if own not in (earlier.get(zone), now.get(zone))
    }
    free = {zone: own for zone, own in new.items() if now.get(zone) in (None, earlier.get(zone))}
    if not item.sent["again"]:
        # Someone else's score is theirs, even if it is what this scorer first said too.
        free = {z: own for z, own in free.items() if z not in now or _is_own(intake, item.id, z)}
        put_scores(tx, item.id, free, intake.person.id)
    elif free:
        try:
            score_again(intake.joined, intake.person, item.id, free)
        except InputError:
            raise SetAsideError("it was a second score, but has been scored again since") from None
    clashes = [
        f"{zone.label} is now {now[zone]}, where {intake.person.name} gave {new[zone]}"
        for zone in new
        if zone not in free
    ]
    was = item.returned.get("role", item.sent["role"])
    if answer.role != was and not item.sent["again"]:
        try:
            give_role(intake.joined, intake.person, item.id, answer.role, seen=[was])
            item.returned["role"] = answer.role
        except InputError:
            role = answer.role.label if answer.role else "none"
            clashes.append(f"its role has been changed, where {intake.person.name} gave {role}")
    if clashes:
        why = "; ".join(clashes)
        intake.account.set_aside.append(f"Image {item.id}: {why}. The catalogue's stands.")
    kept = {zone: own for zone, own in given.items() if zone in free or zone not in new}
    item.returned["scores"] = score_texts(earlier | kept)
    item.done |= given.keys() >= set(zones) or len(answer.scores) >= item.sent["zones"]
    return len(tx.changes) > count


def _is_own(intake: Intake, image: int, zone: Zone) -> bool:
    row = intake.tx.get(tables.scores, image_id=image, zone=zone.value)
    return row is not None and row.scorer_id == intake.person.id


def check_search(intake: Intake, item: Item, answer: SearchAnswer) -> bool:
    """Whether it keeps to the list, and the images, that were sent."""
    listed = decode_ids(item.sent["candidates"])[item.sent["start"] :]
    viewed = set(listed[: answer.viewed])
    return answer.viewed <= len(listed) and all(
        found.candidate in viewed
        and {ring.image for ring in found.rings}
        <= {*_subject(intake, item.id), *_subject(intake, found.candidate)}
        for found in answer.found
    )


def take_search(intake: Intake, item: Item, answer: SearchAnswer) -> bool:
    """It is stored as the search that the Match screen would have made of the same list."""
    tx, sent, start = intake.tx, item.sent, item.sent["start"]
    intake.require_pictures(item.id)
    listed, end = decode_ids(sent["candidates"]), start + answer.viewed
    key = {"phase": intake.terms["phase"], "image_id": item.id, "matcher_id": intake.person.id}
    key |= {name: sent[name] for name in ("candidates", "skipped", "audit")}
    stored = tx.connection.execute(select(tables.searches).filter_by(**key)).first()
    viewed, found = (stored.viewed, decode_ids(stored.found)) if stored else (0, [])
    if viewed < start:
        raise SetAsideError("the part of it that was made before the packet has been undone")
    for other in intake.before.searches.of_image.get(item.id, ()):
        opposite = other.phase == key["phase"] and other.audit != sent["audit"]
        overlaps = opposite and covered(other) & bits_of(sent["candidates"], viewed, end)
        if overlaps and other.matcher == intake.person.id:
            raise SetAsideError(f"{intake.person.name} has since made it here as well")
    said = {own.candidate for own in answer.found}
    for candidate in sorted((set(item.returned.get("found", ())) & set(found)) - said):
        intake.account.set_aside.append(
            f"Search for image {item.id}: image {candidate} was returned as the same whale, and is "
            "now not. The proposal stands, for reviewers to judge."
        )
    new = [own for own in answer.found if own.candidate not in found]
    for own in new:
        _propose(intake, item, own)
    item.returned["found"] = sorted(said | set(item.returned.get("found", ())))
    item.done |= end == len(listed)
    if end <= viewed and not new:
        return False
    same = said | set(found)
    values = {"viewed": max(viewed, end), "found": encode_ids(c for c in listed if c in same)}
    if stored:
        tx.put(tables.searches, {"id": stored.id}, **values)
    else:
        tx.insert(tables.searches, **key, **values, ranked=sent["ranked"])
    return True


def _propose(intake: Intake, item: Item, found: Found) -> None:
    images, notes = intake.before.images, intake.account.notes
    pair = f"Images {item.id} and {found.candidate}"
    if fault := intake.picture_fault(found.candidate):
        intake.account.set_aside.append(f"{pair} were not proposed: {fault}.")
        return
    parted = [
        image
        for first in (item.id, found.candidate)
        for image in _subject(intake, first)
        if image in images and images[image].whale != images[first].whale
    ]
    rings = [
        Ring(ring.image, ring.x, ring.y, ring.radius)
        for ring in found.rings
        if ring.image not in parted and intake.looks_as_sent(ring.image)
    ]
    if why := propose_unless_settled(intake.tx, intake.person, item.id, found.candidate, rings):
        notes.append(f"{pair} count as compared, but were not proposed: {why}.")
        return
    intake.account.proposed += 1
    if parted:
        notes.append(
            f"{pair} are proposed without image {encode_ids(parted)}, which was shown with them "
            "but has since been split off."
        )
    if len(rings) < len(found.rings):
        notes.append(f"{pair}: rings on an image that was since recropped or split were dropped.")


def _subject(intake: Intake, first: int) -> list[int]:
    images: list[int] = intake.terms["subjects"].get(str(first), [first])
    return images
