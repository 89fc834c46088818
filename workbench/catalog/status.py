"""How much a catalogue holds, and how much work is waiting."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbench.catalog.composites import Composites, Source
from workbench.catalog.curation import disputes
from workbench.catalog.marking import screen_whales
from workbench.catalog.records import MatchState
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True)
class Status:
    """The field names are the keys of `bowhead status --json`."""

    images: int
    photographs: int
    whales: int
    marked_whales: int
    surveys: list[str]
    unscored_images: int
    searches_left: int
    pairs_left: int
    pending_reviews: int
    verified_matches: int
    disputes: int
    proposed_composites: int
    effort_hours: float
    protocol: str
    simulated: bool
    revision: int


def status(snapshot: Snapshot, matrix: Mapping[Cell, Completeness] | None = None) -> Status:
    cells = (SearchPlan(snapshot).matrix() if matrix is None else matrix).values()
    images = snapshot.images.values()
    states = [match.state for match in snapshot.matches.values()]
    return Status(
        images=len(images),
        photographs=len({image.photograph.id for image in images if image.photograph}),
        whales=len(snapshot.roster.whales),
        marked_whales=sum(whale.marked for whale in screen_whales(snapshot).values()),
        surveys=[survey.name for survey in snapshot.roster.surveys],
        unscored_images=sum(not snapshot.is_scored(image) for image in images),
        searches_left=sum(cell.searches_left for cell in cells),
        pairs_left=sum(cell.pairs_left for cell in cells),
        pending_reviews=states.count(MatchState.PENDING),
        verified_matches=states.count(MatchState.VERIFIED),
        disputes=len(disputes(snapshot)),
        proposed_composites=sum(c.source is Source.PROPOSED for c in Composites(snapshot).all()),
        effort_hours=round(sum(snapshot.effort.values()), 6),
        protocol=snapshot.protocol.name,
        simulated=snapshot.simulated,
        revision=snapshot.revision,
    )
