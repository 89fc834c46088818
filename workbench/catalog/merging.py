"""Merge two whales, or split one. Both only add and withdraw links; identity follows from those."""

from collections.abc import Collection, Sequence

from catalog_schema import tables
from estimators.errors import InputError, counted, name_some
from workbench.catalog.curation import known_difference, matches_between
from workbench.catalog.derivation import derive_after
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, MatchState, Person, Phase, tidy
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction, Values

_KEPT_WHOLE = "Kept together in a split: they were one whale before it."
_NOT_UPHELD = {
    MatchState.PENDING: "is still with the reviewers",
    MatchState.DISPUTED: "divided the reviewers",
    MatchState.UNCONFIRMED: "was not confirmed, or was withdrawn",
}


def merge(catalog: Catalog, curator: Person, image: int, other: int, reason: str) -> Remarks:
    """Join the whales of two images on the curator's word, or say why they cannot be joined."""
    with catalog.write(curator.name, "merge") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        one, two = images_of(snapshot, [image]) + images_of(snapshot, [other])
        if obstacle := merge_obstacle(snapshot, one, two):
            raise InputError(obstacle)
        if not (reason := tidy(reason)):
            raise InputError("A merge needs a reason. It is kept with the link and in the log.")
        between = matches_between(snapshot, image, other)
        tx.insert(
            tables.matches,
            **_link(curator, one, two),
            merged_because=reason,
            # Whoever saw an earlier match's confidences is not blind if this one goes for review.
            earlier_round_id=max((match.id for match in between), default=None),
        )
        whales = f"{snapshot.label(one.whale)} and {snapshot.label(two.whale)}"
        tx.summary = f"Merged {whales} without review: {reason}"
    return Remarks(
        f"This overrules match {match.id} of these whales, which {_NOT_UPHELD[match.state]}."
        for match in between
        if match.state in _NOT_UPHELD and not match.merged_because
    )


def merge_obstacle(snapshot: Snapshot, one: Image, two: Image) -> str | None:
    if one.whale == two.whale:
        return f"Images {one.id} and {two.id} are already one whale, {snapshot.label(one.whale)}."
    cause = known_difference(snapshot, one.id, two.id)
    return cause and f"These whales cannot be merged. {cause}"


def split(
    catalog: Catalog, curator: Person, images: Collection[int], different: bool = False
) -> None:
    """Part these images from the rest of their whale, and keep both parts whole.

    With `different`, the two parts can never be joined again.
    """
    with catalog.write(curator.name, "split") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        chosen, rest = parts_of_split(snapshot, images)
        _cut(tx, snapshot, chosen, rest)
        if different:
            judged = _link(curator, _face(chosen), _face(rest))
            tx.insert(tables.matches, **judged, ruling=MatchState.DIFFERENT.value)
        # Images of one part may have been linked only by way of the other.
        whale_of = derive_after(tx.connection, tx.changes).whale_of
        for part in (chosen, rest):
            first, *loose = map(_face, grouped(part, lambda own: whale_of[own.id]).values())
            bridges = [
                _link(curator, first, own) | {"merged_because": _KEPT_WHOLE} for own in loose
            ]
            tx.insert_all(tables.matches, bridges)
        whale_of = derive_after(tx.connection, tx.changes).whale_of
        ones, others = ({whale_of[own.id] for own in part} for part in (chosen, rest))
        if len(ones) > 1 or len(others) > 1 or ones == others:
            raise InputError(
                "This split would release a link that is now held back, and that link would break "
                "one of the parts. Settle this whale's contradictions under Curate first."
            )
        which = f"image{'s' * (len(chosen) > 1)} {name_some([own.id for own in chosen])}"
        tx.summary = f"Split {which} from {snapshot.label(chosen[0].whale)}"
        tx.summary += ", as a different whale" * different


def parts_of_split(snapshot: Snapshot, images: Collection[int]) -> tuple[list[Image], list[Image]]:
    """The chosen images, and the rest of their whale."""
    chosen = images_of(snapshot, images)
    if len(whales := {image.whale for image in chosen}) > 1:
        raise InputError(
            f"These images are of {counted(len(whales), 'whale')}. Split one whale at a time."
        )
    whale, ids = whales.pop(), set(images)
    if not (rest := [image for image in snapshot.roster.whales[whale] if image.id not in ids]):
        raise InputError(
            f"{snapshot.label(whale)} has no other image. Choose only those that are to leave it."
        )
    return chosen, rest


def images_of(snapshot: Snapshot, ids: Collection[int]) -> list[Image]:
    """In order of id. There must be some, and all must still be in the catalogue."""
    if not ids:
        raise InputError("Choose some images first.")
    if gone := sorted(number for number in ids if number not in snapshot.images):
        raise InputError(f"The catalogue has no image {name_some(gone)}.")
    return [snapshot.images[number] for number in sorted(set(ids))]


def _cut(tx: Transaction, snapshot: Snapshot, chosen: list[Image], rest: list[Image]) -> None:
    leaves = {image.id: True for image in chosen} | {image.id: False for image in rest}
    for match in snapshot.matches.values():
        if match.state.joins and leaves.get(match.image) != leaves.get(match.other_image):
            tx.put(tables.matches, {"id": match.id}, ruling=MatchState.UNCONFIRMED.value)
    staying = {image.name for image in rest if image.name}
    for image in chosen:
        if image.name in staying:
            tx.put(tables.images, {"id": image.id}, name_linked=False)


def _face(images: Sequence[Image]) -> Image:
    """One with a picture if possible, so that its link can be looked at and reviewed."""
    return next((image for image in images if image.photograph), images[0])


def _link(curator: Person, one: Image, two: Image) -> Values:
    within = Phase.WITHIN_DAY if one.date == two.date else Phase.LOOK_AHEAD
    return {
        "phase": (within if one.survey == two.survey else Phase.INTERYEAR).value,
        "image_id": one.id,
        "other_image_id": two.id,
        "proposer_id": curator.id,
    }
