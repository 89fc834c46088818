"""The evidence that a whale's images are one whale, and the links that do not hold."""

from dataclasses import dataclass

from workbench.catalog.records import Image, Match, MatchState
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot

_STATES = {
    MatchState.PENDING: "under review",
    MatchState.DISPUTED: "in dispute",
    MatchState.CONFLICT: "held back",
    MatchState.DIFFERENT: "judged different",
    MatchState.REOPENED: "replaced by a new round",
}


@dataclass(frozen=True)
class Link:
    """Without a match it is an imported ID, which ties `other` to the first image that bears it."""

    kind: str
    state: str
    holds: bool
    image: Image
    other: Image
    evidence: str
    match: Match | None = None
    blind: bool = False  # these two images wait for reviewers, who must not be led by rings


def links_of(snapshot: Snapshot, whale: int) -> list[Link]:
    """Those that hold come first."""
    own = {image.id for image in snapshot.roster.whales[whale]}
    matches = [m for m in snapshot.matches.values() if m.image in own or m.other_image in own]
    waiting = {_pair(match) for match in matches if match.state is MatchState.PENDING}
    links = [_of_match(snapshot, match, _pair(match) in waiting) for match in matches]
    return sorted(_imported(snapshot, whale) + links, key=lambda link: not link.holds)


def _pair(match: Match) -> frozenset[int]:
    return frozenset((match.image, match.other_image))


def _imported(snapshot: Snapshot, whale: int) -> list[Link]:
    names = {image.given_name for image in snapshot.roster.whales[whale]} - {None}
    bearers = [i for i in snapshot.images.values() if i.given_name in names] if names else []
    links = []
    for name, images in grouped(bearers, lambda image: image.given_name).items():
        first = next((image for image in images if image.name), images[0])
        for image in images:
            if (image is first and image.name) or whale not in (image.whale, first.whale):
                continue
            state = "as imported"
            evidence = f"An import gave both images the ID {name}. That was not reviewed here."
            if not image.name_linked:
                state = "withdrawn"
                evidence = f"An import gave image {image.id} the ID {name}; a curator withdrew it."
            elif image.name_conflict:
                state = "held back"
                evidence += " It would join two whales that are known to differ."
            links.append(
                Link(f"Imported ID {name}", state, bool(image.name), first, image, evidence)
            )
    return links


def _of_match(snapshot: Snapshot, match: Match, blind: bool) -> Link:
    proposer = snapshot.people[match.proposer].name
    reviewers = sorted(snapshot.people[person].name for person in match.reviewers)
    state = _STATES.get(match.state, match.state.value)
    if match.merged_because:
        kind = f"Merge {match.id}"
        evidence = f"Merged by {proposer} without review, because: {match.merged_because}"
        state = "withdrawn" if match.state is MatchState.UNCONFIRMED else state
    else:
        kind = f"Match {match.id}"
        evidence = f"{match.phase.label}. Proposed by {proposer}."
        if reviewers and match.state is not MatchState.PENDING:  # the last must not know they are
            evidence += f" Reviewed by {', '.join(reviewers)}."
    image, other = snapshot.images[match.image], snapshot.images[match.other_image]
    return Link(kind, state, match.state.joins, image, other, evidence, match, blind)
