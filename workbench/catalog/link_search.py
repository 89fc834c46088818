"""Find the links that a curator may want to look at, and say why each stands as it does."""

from dataclasses import dataclass

from workbench.catalog.curation import disputes, known_difference
from workbench.catalog.records import Image, Match, MatchState, folded
from workbench.catalog.review import sides
from workbench.catalog.search_plan import Subject
from workbench.catalog.snapshot import Snapshot

Item = Match | Image
"""A match, or an image whose imported ID is held back."""

_EXPLANATIONS = {
    MatchState.PENDING: "Some reviews are still to come.",
    MatchState.VERIFIED: "Every reviewer reached the threshold, so this match joins the images.",
    MatchState.MERGED: "This link joins the images on the curator's word.",
    MatchState.DISPUTED: "The reviewers disagree, so nothing was joined.",
    MatchState.UNCONFIRMED: "This match was not confirmed, or was withdrawn. It joins nothing.",
    MatchState.DIFFERENT: "These were judged different whales, and will never be joined.",
    MatchState.REOPENED: "This match was sent for a new round of reviews.",
}


@dataclass(frozen=True)
class Explained:
    item: Item
    sides: tuple[Subject, Subject]
    labels: tuple[str, str]
    text: str


def find_links(snapshot: Snapshot, state: MatchState | None, words: str = "") -> list[Item]:
    """Of one state, newest first; or, with none, those that wait for the curator, oldest first.

    Each word must be a match's or image's number, or part of a whale's ID or of a merge's reason.
    """
    items: list[Item]
    if state is None:
        waiting = disputes(snapshot)
        items = [*waiting.matches, *waiting.names]
    else:
        items = [match for match in snapshot.matches.values() if match.state is state]
        items.reverse()
    wanted = folded(words).split()
    return [item for item in items if _fits(snapshot, item, wanted)] if wanted else items


def whales_of(snapshot: Snapshot, item: Item) -> str:
    if isinstance(item, Image):
        return item.given_name or ""
    whales = (snapshot.images[image].whale for image in (item.image, item.other_image))
    return ", ".join(dict.fromkeys(map(snapshot.label, whales)))


def explain(snapshot: Snapshot, item: Item) -> Explained:
    shown: tuple[Subject, Subject]
    if isinstance(item, Match):
        shown, text = sides(snapshot, item), _EXPLANATIONS.get(item.state)
        start = "The link" if item.merged_because else "The reviewers agree, but the match"
    else:
        namesakes = [image for image in snapshot.images.values() if image.name == item.given_name]
        shown, text = ([item], namesakes), None
        start = f"An import calls this image {item.given_name}, but that link"
    one, other = shown[0][0], shown[1][0]
    if text is None:
        why = known_difference(snapshot, one.id, other.id) or "The two whales are known to differ."
        text = f"{start} is held back. {why} Withdraw whichever link is wrong."
    if isinstance(item, Match) and item.merged_because:
        curator = snapshot.people[item.proposer].name
        text = f"{text} Merged by {curator} without review: {item.merged_because}"
    return Explained(item, shown, (snapshot.label(one.whale), snapshot.label(other.whale)), text)


def _fits(snapshot: Snapshot, item: Item, wanted: list[str]) -> bool:
    ids, reason = [item.id], ""
    if isinstance(item, Match):
        ids, reason = [item.id, item.image, item.other_image], item.merged_because or ""
    text = f"{whales_of(snapshot, item)} {reason}".casefold()
    return all(word in text or word in map(str, ids) for word in wanted)
