"""A snapshot cut down to a few whales, so that screening them does not screen all the others."""

from collections.abc import Iterable
from dataclasses import replace

from workbench.catalog.roster import Roster
from workbench.catalog.snapshot import Snapshot


def part_of(snapshot: Snapshot, whales: Iterable[int]) -> Snapshot:
    """Only images and composites are cut down; matches and searches still name other images."""
    own = {image.id: image for whale in whales for image in snapshot.roster.whales[whale]}
    return replace(
        snapshot,
        roster=Roster(dict(sorted(own.items())), snapshot.roster.survey_names),
        composites={key: set_ for key, set_ in snapshot.composites.items() if min(key) in own},
    )
