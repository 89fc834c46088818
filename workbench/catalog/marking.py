"""Screen a catalogue's whales."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimators.screening import Screening, ScreeningRules, screen
from workbench.catalog.composites import Composite, Composites, past_calfhood
from workbench.catalog.records import Image
from workbench.catalog.search_plan import images_compared
from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True)
class ScreenedWhale:
    composite: Composite
    screening: Screening

    @property
    def images(self) -> Sequence[Image]:
        """All but those taken when it was a calf."""
        return self.composite.images

    @property
    def marked(self) -> bool:
        return self.screening.marked


def screen_whales(
    snapshot: Snapshot, rules: ScreeningRules | None = None
) -> dict[int, ScreenedWhale]:
    """Every whale that was ever seen past calfhood, by number.

    Without zones, a whale is marked if it is identified: an import named it, a match joined it,
    or it has been compared with others here.
    """
    rules = rules or snapshot.protocol.rules
    composites = Composites(snapshot)
    compared = set() if rules.order else images_compared(snapshot)
    screened = {}
    for whale, images in snapshot.roster.whales.items():
        if grown := past_calfhood(images):
            composite = composites.of(grown)
            if rules.order:
                screening = screen(composite.scores, rules)
            else:
                identified = len(images) > 1 or images[0].given_name or whale in compared
                screening = Screening(bool(identified), None)
            screened[whale] = ScreenedWhale(composite, screening)
    return screened
