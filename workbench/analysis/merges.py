"""How far the estimate rests on links that the curator made without review."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from estimators.errors import counted, name_some
from workbench.catalog.identity import Link, Node, derive
from workbench.catalog.marking import ScreenedWhale
from workbench.catalog.records import Image, Match, MatchState
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot


def merges(snapshot: Snapshot) -> list[Match]:
    return [match for match in snapshot.matches.values() if match.state is MatchState.MERGED]


def merge_warnings(
    snapshot: Snapshot, screened: Mapping[int, ScreenedWhale], surveys: Collection[int]
) -> Iterator[str]:
    images = snapshot.images
    if not (merged := {images[match.image].whale for match in merges(snapshot)}):
        return
    own = [match for match in snapshot.matches.values() if images[match.image].whale in merged]
    # Each merged whale, in the pieces that its imported IDs and verified matches alone make of it.
    piece_of = derive(
        [Node(i.id, None, i.name) for whale in merged for i in snapshot.roster.whales[whale]],
        [
            Link(m.id, m.image, m.other_image, m.state, 0)
            for m in own
            if m.state is MatchState.VERIFIED
        ],
    ).whale_of
    resting = {
        whale: _unlinked([i for i in screened[whale].images if i.survey in surveys], piece_of)
        for whale in sorted(merged)
        if whale in screened and screened[whale].marked
    }
    if total := sum(resting.values()):
        names = name_some([snapshot.label(whale) for whale, number in resting.items() if number])
        yield (
            f"{counted(total, 'recapture')} between surveys {'rests' if total == 1 else 'rest'} "
            f"on the curator's merges, which had no blind review ({names}). A false one makes the "
            "estimate too low."
        )
    doubted = (MatchState.PENDING, MatchState.DISPUTED, MatchState.UNCONFIRMED)
    if overruled := [
        match.id
        for match in own
        if match.state in doubted
        and (match.reviewers or match.state is MatchState.PENDING)
        and images[match.image].whale == images[match.other_image].whale
        and piece_of[match.image] != piece_of[match.other_image]
    ]:
        yield (
            "The curator merged whales whose match does not stand as verified by the reviewers "
            f"(match {name_some(overruled)})."
        )


def _unlinked(images: Sequence[Image], piece_of: Mapping[int, int]) -> int:
    """How many of a whale's recaptures no piece accounts for."""
    groups: list[set[int]] = []
    for piece in grouped(images, lambda image: piece_of[image.id]).values():
        seen = {image.survey for image in piece}
        apart = [group for group in groups if not group & seen]
        groups = [*apart, seen.union(*(group for group in groups if group & seen))]
    return max(len(groups) - 1, 0)
