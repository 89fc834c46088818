"""Blind review. Nothing here tells a reviewer what anyone else gave."""

from collections.abc import Collection

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Match, MatchState, Person, Phase
from workbench.catalog.search_plan import Subject
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction


def matches_to_review(snapshot: Snapshot, reviewer: Person) -> list[Match]:
    return [
        match
        for match in snapshot.matches.values()
        if match.state is MatchState.PENDING
        and reviewer.id not in match.reviewers | match.not_blind
    ]


def sides(snapshot: Snapshot, match: Match, also: Collection[int] = ()) -> tuple[Subject, Subject]:
    """Each side's image, then its whale's other images of that day or survey, as matchers saw.

    `also` are images to include whatever their date, if they are of either whale.
    """

    def side(number: int) -> Subject:
        own = snapshot.images[number]
        others = [
            image
            for image in snapshot.roster.whales[own.whale]
            if match.phase is not Phase.WITHIN_DAY
            and image is not own
            and image.photograph
            and image.survey == own.survey
            and (match.phase is Phase.INTERYEAR or image.date == own.date)
        ]
        whale = snapshot.roster.whales[own.whale]
        return [own, *others, *(i for i in whale if i.id in also and i not in (own, *others))]

    return side(match.image), side(match.other_image)


def give_confidence(catalog: Catalog, reviewer: Person, match: int, confidence: int) -> None:
    """Record one person's confidence, in per cent, that the match is true."""
    if not isinstance(confidence, int) or not 0 <= confidence <= 100:
        raise InputError(f"A confidence is a whole number from 0 to 100, not {confidence}.")
    # Everyone can read the log's summaries, so the confidence stays out of this one.
    with catalog.write(reviewer.name, "review", f"Reviewed match {match}") as tx:
        if was_disclosed_to(tx, reviewer, match):
            raise InputError(
                f"{reviewer.name} has seen others' confidences or the rings for this match."
            )
        if has_reviewed(tx, reviewer, match):
            raise InputError(f"{reviewer.name} has already reviewed this match.")
        if state_of(tx, match) is not MatchState.PENDING:
            raise InputError("This match needs no more reviews.")
        tx.insert(tables.reviews, match_id=match, reviewer_id=reviewer.id, confidence=confidence)


def has_reviewed(tx: Transaction, person: Person, match: int) -> bool:
    c = tables.reviewers.c
    own = select(c.match_id).where(c.match_id == match, c.reviewer_id == person.id)
    return tx.connection.scalar(own) is not None


def state_of(tx: Transaction, match: int) -> MatchState:
    if (verdict := tx.get(tables.verdicts, match_id=match)) is None:
        raise InputError(f"Match {match} is no longer in the catalogue.")
    return MatchState(verdict.state)


def was_disclosed_to(tx: Transaction, person: Person, match: int | None) -> bool:
    while match is not None:
        if tx.get(tables.disclosures, match_id=match, person_id=person.id):
            return True
        match = tx.require(tables.matches, match).earlier_round_id
    return False
