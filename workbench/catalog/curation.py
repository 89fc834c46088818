"""The curator's rulings. They can stop or undo a link, but only reviewers can verify one."""

from dataclasses import dataclass

from sqlalchemy import func, select

from catalog_schema import tables
from estimators.errors import InputError, counted
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Match, MatchState, Person
from workbench.catalog.review import state_of
from workbench.catalog.search_plan import Cell
from workbench.catalog.snapshot import Snapshot

_RULINGS = {
    MatchState.DIFFERENT: "Judged the two whales of match {} different",
    MatchState.UNCONFIRMED: "Withdrew match {}",
    MatchState.REOPENED: "Sent match {} for a new round of reviews",
}


@dataclass(frozen=True)
class Disputes:
    matches: list[Match]
    names: list[Image]  # whose imported ID would join them to a whale known to differ

    def __len__(self) -> int:
        return len(self.matches) + len(self.names)


def disputes(snapshot: Snapshot) -> Disputes:
    troubled = (MatchState.DISPUTED, MatchState.CONFLICT)
    return Disputes(
        [match for match in snapshot.matches.values() if match.state in troubled],
        [image for image in snapshot.images.values() if image.name_conflict],
    )


def known_difference(snapshot: Snapshot, image: int, other: int) -> str | None:
    """Why the whales of these two images cannot be joined, if they cannot."""
    images, whales = snapshot.images, snapshot.roster.whales
    frames = {own.photograph.id: own.id for own in whales[images[image].whale] if own.photograph}
    for own in whales[images[other].whale]:
        if own.photograph and (mate := frames.get(own.photograph.id, own.id)) != own.id:
            return f"Images {mate} and {own.id} are two whales of one photograph."
    for match in matches_between(snapshot, image, other):
        if match.state is MatchState.DIFFERENT:
            return (
                f"Images {match.image} and {match.other_image} were judged different whales "
                f"(match {match.id})."
            )
    return None


def matches_between(snapshot: Snapshot, image: int, other: int) -> list[Match]:
    """Those, of any state, that lead from the whale of one image to the whale of the other."""
    ones, others = (
        {own.id for own in snapshot.roster.whales[snapshot.images[side].whale]}
        for side in (image, other)
    )
    return [
        match
        for match in snapshot.matches.values()
        if (match.image in ones and match.other_image in others)
        or (match.image in others and match.other_image in ones)
    ]


def disclose_confidences(catalog: Catalog, curator: Person, match: int) -> dict[str, int]:
    """Each reviewer's confidence, once all are in. The curator can then not review it again."""
    summary = f"Looked at the confidences of match {match}"
    with catalog.write(curator.name, "disclose", summary, undoable=False) as tx:
        require_curator(tx, curator)
        if state_of(tx, match) is MatchState.PENDING:
            raise InputError("The confidences stay hidden until every reviewer has given one.")
        tx.put(tables.disclosures, {"match_id": match, "person_id": curator.id})
        query = select(tables.people.c.name, tables.reviews.c.confidence).join(tables.reviews)
        rows = tx.connection.execute(query.where(tables.reviews.c.match_id == match))
        return {row.name: row.confidence for row in rows}


def rule(catalog: Catalog, curator: Person, match: int, ruling: MatchState) -> str:
    """Judge the whales different, withdraw the match, or have it reviewed afresh.

    Says what came of it, since other links may still hold the whale together.
    """
    if ruling not in _RULINGS:
        raise InputError("Only reviewers can verify a match.")
    with catalog.write(curator.name, "rule", _RULINGS[ruling].format(match)) as tx:
        require_curator(tx, curator)
        state = state_of(tx, match)
        if state is MatchState.REOPENED:
            raise InputError(f"Match {match} has been replaced by a new round; rule on that one.")
        if state is ruling:
            raise InputError(f"Match {match} is already {state}.")
        tx.put(tables.matches, {"id": match}, ruling=ruling.value)
        old = tx.require(tables.matches, match)
        if old.merged_because:
            tx.summary = tx.summary.replace("match", "the curator's merge")
        if ruling is MatchState.REOPENED:
            sides = (tx.require(tables.images, i) for i in (old.image_id, old.other_image_id))
            if not all(side.photograph_id for side in sides):
                raise InputError("Reviewers need a picture on both sides, and one here has none.")
            # Without its reason, a merge is a proposal like any other.
            fresh = {"ruling": None, "merged_because": None, "earlier_round_id": match}
            tx.insert(tables.matches, **old._asdict() | fresh)
    images = catalog.snapshot().images
    joined = images[old.image_id].whale == images[old.other_image_id].whale
    outcome = "Other links still make them one whale" if joined else "They are two whales"
    return f"{tx.summary}. {outcome}."


def link_by_name(catalog: Catalog, curator: Person, image: int, linked: bool) -> str:
    """Withdraw, or restore, the link that an import asserted for one image."""
    with catalog.write(curator.name, "link") as tx:
        require_curator(tx, curator)
        if not (name := tx.require(tables.images, image).given_name):
            raise InputError(f"Image {image} has no imported ID.")
        tx.summary = f"{'Restored' if linked else 'Withdrew'} the link of image {image} to {name}"
        tx.put(tables.images, {"id": image}, name_linked=linked)
    snapshot = catalog.snapshot()
    whale = snapshot.images[image].whale
    size = counted(len(snapshot.roster.whales[whale]), "image")
    return f"{tx.summary}. It now belongs to {snapshot.label(whale)}, which has {size}."


def waive(catalog: Catalog, curator: Person, cells: list[Cell]) -> None:
    """Record that these cells were matched outside the workbench, for the images now in them."""
    with catalog.write(curator.name, "waive") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        what = cells[0].label(snapshot) if len(cells) == 1 else f"{len(cells)} cells"
        tx.summary = f"Recorded {what} as matched elsewhere"
        through = tx.connection.execute(select(func.max(tables.images.c.id))).scalar_one()
        for cell in cells:
            row = {"survey_id": cell.survey, "other_survey_id": cell.against}
            row["through_image"] = through
            if tx.get(tables.waivers, phase=cell.phase.value, **row) is None:
                tx.insert(tables.waivers, phase=cell.phase.value, **row)
