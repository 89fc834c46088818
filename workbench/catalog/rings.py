"""The marks that convinced a matcher. A reviewer sees them only after giving a confidence."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.records import MatchState, Person
from workbench.catalog.review import state_of
from workbench.catalog.transaction import AnyRow, Transaction


@dataclass(frozen=True)
class Ring:
    """`image` is an id. `x` and `y` are fractions of it, and `radius` of its longer side."""

    image: int
    x: float
    y: float
    radius: float


def add_rings(tx: Transaction, match_id: int, rings: Iterable[Ring]) -> None:
    """Part of the write that proposes the match, so that one undo takes back both."""
    rows = []
    for ring in rings:
        if not (0 <= ring.x <= 1 and 0 <= ring.y <= 1 and 0 < ring.radius <= 1):
            raise InputError(f"A ring lies outside image {ring.image}.")
        tx.require(tables.images, ring.image)
        place = {"x": ring.x, "y": ring.y, "radius": ring.radius}
        rows.append({"match_id": match_id, "image_id": ring.image, **place})
    if rows:
        tx.insert_all(tables.rings, rows)


def disclose_rings(catalog: Catalog, person: Person, match: int) -> list[Ring]:
    """The matcher's rings, unless this person's confidence may still be wanted.

    Whoever is shown some is no longer blind: their review is final, and they review no later round.
    """
    summary = f"Looked at the matcher's rings of match {match}"
    with catalog.write(person.name, "disclose", summary, undoable=False) as tx:
        drawn = _drawn_for(tx, tx.require(tables.matches, match))
        c = tables.rings.c
        query = select(c.image_id, c.x, c.y, c.radius).where(c.match_id == drawn.id)
        rings = [Ring(*row) for row in tx.connection.execute(query.order_by(c.id))]
        if person.id == drawn.proposer_id:
            return rings
        rounds = list(_rounds_from(tx, drawn.id))
        for own in rounds:
            reviewed = tx.get(tables.reviews, match_id=own, reviewer_id=person.id)
            if not reviewed and state_of(tx, own) is MatchState.PENDING:
                raise InputError(
                    f"The matcher's rings stay hidden until {person.name} has reviewed match {own}."
                )
        for own in rounds if rings else ():
            tx.put(tables.disclosures, {"match_id": own, "person_id": person.id})
        return rings


def _drawn_for(tx: Transaction, match: AnyRow) -> AnyRow:
    """The proposal itself: a round that the curator ordered has no rings of its own."""
    while match.earlier_round_id is not None and not tx.get(tables.rings, match_id=match.id):
        earlier = tx.require(tables.matches, match.earlier_round_id)
        if earlier.ruling != MatchState.REOPENED.value:
            break
        match = earlier
    return match


def _rounds_from(tx: Transaction, match: int) -> Iterator[int]:
    yield match
    later = select(tables.matches.c.id).where(tables.matches.c.earlier_round_id == match)
    for own in tx.connection.execute(later).scalars().all():
        yield from _rounds_from(tx, own)
