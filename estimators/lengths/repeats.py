"""How often an image is measured, and when it is measured again ('Measurements of whales')."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum
from statistics import fmean

from estimators.lengths.grades import Lab

ROUNDS = 2  # an image whose second round disagrees too is given up


@dataclass(frozen=True)
class Rule:
    count: int
    one_person: bool  # otherwise each by a different one
    tolerance: float


RULES = {Lab.LGL: Rule(3, True, 0.01), Lab.NMML: Rule(2, False, 0.03)}


class Standing(Enum):
    INCOMPLETE = "waiting for a repeat"
    AGREED = "agreed"
    REMEASURE = "to be measured again"
    DISCARDED = "discarded, as its repeats do not agree"


def spread(lengths: Sequence[float]) -> float:
    """The longest less the shortest, as a share of the mean."""
    return (max(lengths) - min(lengths)) / fmean(lengths)


def standing(lengths: Sequence[float], lab: Lab, round_number: int = 1) -> Standing:
    """Of one round, counted from 1. A spread of exactly the tolerance is within it."""
    rule = RULES[lab]
    if len(lengths) < rule.count:
        return Standing.INCOMPLETE
    if spread(lengths) <= rule.tolerance + 1e-12:
        return Standing.AGREED
    return Standing.REMEASURE if round_number < ROUNDS else Standing.DISCARDED


def may_repeat(person: Hashable, earlier: Sequence[Hashable], lab: Lab) -> bool:
    """Whether this person can add to a round that `earlier` have measured."""
    return all((other == person) == RULES[lab].one_person for other in earlier)
