"""Work in the catalogue that is not done, and which way each piece can move the estimate."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from estimators.errors import counted, name_some
from workbench.analysis.merges import merge_warnings
from workbench.catalog.composites import Source
from workbench.catalog.curation import disputes
from workbench.catalog.marking import ScreenedWhale
from workbench.catalog.records import Image, MatchState, Phase, Role, Survey, folded
from workbench.catalog.search_plan import SearchPlan
from workbench.catalog.snapshot import Snapshot

_MISSED = "Any true match among them would lower the estimate."


def unfinished_work(
    snapshot: Snapshot, screened: dict[int, ScreenedWhale], occasions: Sequence[Survey]
) -> Iterator[str]:
    ids = {survey.id for survey in occasions}
    images = [image for image in snapshot.images.values() if image.survey in ids]
    if unscored := sum(not snapshot.is_scored(image) for image in images):
        yield (
            f"{counted(unscored, 'image is', 'images are')} unscored or partly scored. A zone "
            "without a score cannot mark a whale, and an image is not matched until it is scored."
        )
    yield from _unsearched(snapshot, ids)
    if pending := sum(m.state is MatchState.PENDING for m in snapshot.matches.values()):
        yield (
            f"{counted(pending, 'proposed match is', 'proposed matches are')} pending review, "
            f"and not counted. {_MISSED}"
        )
    if waiting := len(disputes(snapshot)):
        yield (
            f"{counted(waiting, 'link is', 'links are')} disputed or contradictory, and not "
            f"counted until the curator has ruled. {_MISSED}"
        )
    seen = [whale for whale in screened.values() if any(i.survey in ids for i in whale.images)]
    yield from merge_warnings(snapshot, screened, ids)
    if proposed := [whale for whale in seen if whale.composite.source is Source.PROPOSED]:
        yield (
            f"{counted(len(proposed), 'whale is', 'whales are')} screened on a composite that is "
            f"only proposed, not set by a person; {sum(w.marked for w in proposed):,} of them "
            "count as marked."
        )
    if not snapshot.protocol.zones and (unknown := sum(not whale.marked for whale in seen)):
        yield (
            f"{counted(unknown, 'image has', 'images have')} no identity: no imported ID, and "
            "no comparison with any other. They are left out."
        )
    loners = (w.images[0] for w in seen if w.marked and len(w.images) == 1)
    if blind := sum(not image.photograph and not image.given_name for image in loners):
        yield (
            f"{counted(blind, 'marked whale has', 'marked whales have')} neither a picture nor an "
            "ID, and so can never be a recapture. If they were not matched before the import, the "
            "estimate is too high."
        )
    yield from _oddities(snapshot, images, occasions)


def _unsearched(snapshot: Snapshot, surveys: set[int]) -> Iterator[str]:
    plan = SearchPlan(snapshot)
    cells = [cell for cell in plan.cells() if {cell.survey, cell.against} <= surveys]
    for phase in Phase:
        state = {cell: plan.completeness(cell) for cell in cells if cell.phase is phase}
        if audits := sum(own.audits_left for own in state.values()):
            yield (
                f"{counted(audits, 'audit is', 'audits are')} still to be made by a second "
                "matcher. Each adds to what is known of missed matches."
            )
        unsearched = {cell: own.pairs_left - own.audit_pairs_left for cell, own in state.items()}
        if open_cells := [cell for cell, left in unsearched.items() if left]:
            names = name_some([cell.surveys(snapshot) for cell in open_cells], 8)
            left = sum(unsearched.values())
            pairs = sum(own.pairs - own.audit_pairs for own in state.values())
            yield (
                f"{phase.label}: {left:,} of {pairs:,} pairs are unsearched ({names}). "
                + (_MISSED if phase is Phase.INTERYEAR else "A whale could be counted twice.")
                + (
                    " If they were matched elsewhere, the curator can record that."
                    * (left == pairs)
                )
            )


def _oddities(
    snapshot: Snapshot, images: Sequence[Image], occasions: Sequence[Survey]
) -> Iterator[str]:
    for one, other in pairwise(occasions):
        if other.first_day <= one.last_day:
            yield (
                f"The surveys {one.name} and {other.name} overlap in time, so they may not be "
                "independent occasions."
            )
    sizes = Counter(image.survey for image in images)
    if stray := [s.name for s in occasions if sizes[s.id] <= 2 and max(sizes.values()) >= 50]:
        yield (
            f"The survey {name_some(stray)} has only one or two images. If a date was mistyped, "
            "mend it: a stray survey changes the primary periods."
        )
    whales_spelled = defaultdict(set)
    for image in images:
        if image.name:
            whales_spelled[folded(image.name)].add(image.whale)
    if alike := [name for name, whales in whales_spelled.items() if len(whales) > 1]:
        yield f"IDs that differ only in letter case count as two whales: {name_some(alike)}."
    calves = (image for image in images if image.role is Role.CALF)
    whales = snapshot.roster.whales
    reborn = {c.whale for c in calves if any(i.date.year < c.date.year for i in whales[c.whale])}
    if reborn:
        yield (
            f"{name_some([snapshot.label(whale) for whale in sorted(reborn)])}: seen as a calf "
            "after having been seen in an earlier year. A role or a link is wrong."
        )
