"""Which whales count as marked (Givens et al., section 2.2; Koski et al. 2008, Methods)."""

from dataclasses import dataclass
from enum import Enum

from estimators.scores import Identifiability, Quality, Scores, Zone, ZoneScore

GIVENS_ORDERS = (
    (Zone.MIDBACK, Zone.LOWER_BACK, Zone.ROSTRUM, Zone.FLUKES),
    (Zone.MIDBACK, Zone.ROSTRUM, Zone.LOWER_BACK, Zone.FLUKES),
    (Zone.MIDBACK, Zone.ROSTRUM, Zone.FLUKES, Zone.LOWER_BACK),
)


class ZoneStatus(Enum):
    MARKED = "marked"
    UNMARKED = "unmarked"
    INDETERMINABLE = "indeterminable"


@dataclass(frozen=True)
class ScreeningRules:
    """The defaults are those of Givens et al."""

    order: tuple[Zone, ...] = GIVENS_ORDERS[0]
    quality_3_can_be_marked: bool = True


@dataclass(frozen=True)
class Screening:
    """Where the walk through the zones ended; nowhere if every zone was unmarked."""

    marked: bool
    zone: Zone | None


def zone_status(score: ZoneScore | None, rules: ScreeningRules) -> ZoneStatus:
    """Call one zone marked, unmarked or indeterminable."""
    if score is None or score.identifiability is Identifiability.X:
        return ZoneStatus.INDETERMINABLE
    quality, marks = score.quality, score.identifiability
    if quality.at_least(Quality.TWO_MINUS) and marks.at_least(Identifiability.M_MINUS):
        return ZoneStatus.MARKED
    if rules.quality_3_can_be_marked and marks.at_least(Identifiability.M_PLUS):
        return ZoneStatus.MARKED
    if quality.at_least(Quality.TWO_PLUS) and not marks.at_least(Identifiability.M_MINUS):
        return ZoneStatus.UNMARKED
    return ZoneStatus.INDETERMINABLE


def screen(scores: Scores, rules: ScreeningRules) -> Screening:
    """Walk the zones in order until one is not unmarked.

    A later zone counts only when every earlier one is known to be unmarked. Otherwise one whale
    could enter twice: by its midback in one picture, and by its lower back in another.
    """
    for zone in rules.order:
        status = zone_status(scores.get(zone), rules)
        if status is not ZoneStatus.UNMARKED:
            return Screening(marked=status is ZoneStatus.MARKED, zone=zone)
    return Screening(marked=False, zone=None)
