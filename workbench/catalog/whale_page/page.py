"""One whale's page, gathered for the window. It holds no reviewer's confidence."""

from collections.abc import Sequence
from dataclasses import dataclass

from workbench.catalog.composites import Composite, Composites
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.growth import Growth, growth_of
from workbench.catalog.marking import ScreenedWhale, screen_whales
from workbench.catalog.records import Image, Person, Survey
from workbench.catalog.roster import grouped
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.whale_page.family import Companion, companions
from workbench.catalog.whale_page.links import Link, links_of
from workbench.catalog.whale_page.names import aliases
from workbench.catalog.whale_page.part import part_of
from workbench.catalog.whale_page.positions import Position, positions_of


@dataclass(frozen=True)
class WhalePage:
    snapshot: Snapshot
    whale: int
    aliases: Sequence[str]
    marked: bool
    why: str
    images: Sequence[Image]  # earliest first
    history: Sequence[tuple[Survey, Sequence[Image]]]  # every survey of the catalogue
    composites: Sequence[Composite]  # of each survey, then across them if there are several
    companions: Sequence[Companion]
    positions: Sequence[Position]
    links: Sequence[Link]
    growth: Growth


def by_time(images: Sequence[Image]) -> list[Image]:
    return sorted(images, key=lambda image: (image.date, image.time or "", image.id))


def whale_page(catalog: Catalog, image: int, viewer: Person | None = None) -> WhalePage | None:
    """The page of the whale in this image; None if the image has left the catalogue."""
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        if image not in snapshot.images:
            return None
        whale = snapshot.images[image].whale
        images = by_time(snapshot.roster.whales[whale])
        seen_with = companions(connection, snapshot, whale)
        positions = positions_of(connection, images)
        growth = growth_of(connection, snapshot, images, viewer)
    part = part_of(snapshot, [whale])
    screened = screen_whales(part).get(whale)
    by_survey = grouped(images, lambda own: own.survey)
    return WhalePage(
        snapshot,
        whale,
        aliases(snapshot, whale),
        bool(screened and screened.marked),
        _why(snapshot, screened),
        images,
        [(survey, by_survey.get(survey.id, [])) for survey in snapshot.roster.surveys],
        _composites(part, screened) if screened and snapshot.protocol.zones else [],
        seen_with,
        positions,
        links_of(snapshot, whale),
        growth,
    )


def _composites(part: Snapshot, screened: ScreenedWhale) -> list[Composite]:
    surveys, composites = grouped(screened.images, lambda image: image.survey), Composites(part)
    within = [composites.of(surveys[s.id]) for s in part.roster.surveys if s.id in surveys]
    return [*within, screened.composite] if len(within) > 1 else within


def _why(snapshot: Snapshot, screened: ScreenedWhale | None) -> str:
    if screened is None:
        return "Not marked: it was seen only as a calf, and calves are not screened."
    if not snapshot.protocol.zones:
        if screened.marked:
            return "Marked: this protocol counts every identified whale."
        return "Not marked: it has no imported ID, and has not been compared with any whale."
    if (zone := screened.screening.zone) is None:
        return "Not marked: every zone is clear enough to judge, and unmarked."
    if (score := screened.composite.scores.get(zone)) is None:
        return f"Not marked so far: its {zone.label} has no score."
    if screened.marked:
        return f"Marked, by its {zone.label} ({score})."
    return f"Not marked: its {zone.label} ({score}) cannot be judged, so no later zone counts."
