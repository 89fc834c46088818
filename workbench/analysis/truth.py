"""What a simulated catalogue knows about the population behind it."""

import json
from dataclasses import dataclass

from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True)
class Truth:
    """Whales past calfhood in the year of the last survey."""

    year: int
    total: int
    marked: int
    survival: float


def simulated_truth(snapshot: Snapshot) -> Truth | None:
    return Truth(**json.loads(snapshot.settings["simulated"])) if snapshot.simulated else None
