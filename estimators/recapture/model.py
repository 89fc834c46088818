"""What is to be fitted, and where each of its probabilities sits in time."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise

from estimators.errors import InputError


class Kind(StrEnum):
    HUGGINS = "huggins"
    CJS = "cjs"
    ROBUST = "robust"


class Emigration(StrEnum):
    NONE = "none"
    RANDOM = "random"
    MARKOV = "markov"


class Parameter(StrEnum):
    CAPTURE = "p"
    RECAPTURE = "c"
    SURVIVAL = "survival"
    LEAVE = "leave"  # MARK's gamma''
    STAY_AWAY = "stay_away"  # MARK's gamma'


@dataclass(frozen=True)
class Model:
    """A capture-recapture model in RMark's words; docs/models.md explains each field.

    `fixed` and `equal` name probabilities as 'p:3' (by occasion) or 'survival:2' (by interval
    between primary periods), counting from 1.
    """

    kind: Kind | str
    p: str = "~1"
    survival: str = "~1"
    emigration: Emigration | str = Emigration.NONE
    gamma: str = "~time"
    intervals: Sequence[float] | None = None
    occasion_covariates: Mapping[str, Sequence[float]] = field(default_factory=dict)
    fixed: Mapping[str, float] = field(default_factory=dict)
    equal: Sequence[Sequence[str]] = ()

    def __post_init__(self) -> None:
        for value, choices in ((self.kind, Kind), (self.emigration, Emigration)):
            if value not in list(choices):
                raise InputError(f"'{value}' is none of {', '.join(choices)}.")
        if self.kind != Kind.ROBUST and self.emigration != Emigration.NONE:
            raise InputError("Only the robust design can estimate emigration.")
        if self.kind == Kind.HUGGINS and self.survival.replace(" ", "") not in ("~1", "1"):
            raise InputError("Huggins' model is closed, so it takes no formula for survival.")


@dataclass(frozen=True)
class Cell:
    """One probability of the model. `index` counts occasions or intervals from 0."""

    parameter: Parameter
    index: int

    def __str__(self) -> str:
        return f"{self.parameter}:{self.index + 1}"


@dataclass(frozen=True)
class Schedule:
    """The occasions of each primary period, and the time from each period to the next."""

    periods: tuple[range, ...]
    gaps: tuple[float, ...]

    @property
    def period_of(self) -> list[int]:
        return [k for k, period in enumerate(self.periods) for _ in period]


def schedule(model: Model, occasions: int) -> Schedule:
    """All three kinds are robust designs: Huggins has one period, CJS one occasion a period."""
    if occasions < 2:
        raise InputError("Capture histories need at least two occasions.")
    default = 0.0 if model.kind == Kind.HUGGINS else 1.0
    intervals = [default] * (occasions - 1) if model.intervals is None else list(model.intervals)
    if len(intervals) != occasions - 1:
        raise InputError(
            f"{occasions} occasions need {occasions - 1} intervals, but {len(intervals)} are given."
        )
    if not all(0 <= length < math.inf for length in intervals):
        raise InputError("Every interval must be a number that is 0 or more.")
    if model.kind == Kind.HUGGINS and any(intervals):
        raise InputError("Huggins' model is closed: leave the intervals out, or use 'robust'.")
    if model.kind == Kind.CJS and not all(intervals):
        raise InputError("An interval of 0 makes a primary period, which only 'robust' has.")
    if model.kind == Kind.ROBUST and model.intervals is None:
        raise InputError(
            "The robust design needs intervals with a 0 between the occasions of a primary "
            "period, such as 0,0,1,0,0. With one occasion in every period, use 'cjs'."
        )
    edges = [0, *(t + 1 for t, length in enumerate(intervals) if length), occasions]
    periods = tuple(range(start, stop) for start, stop in pairwise(edges))
    return Schedule(periods, tuple(float(length) for length in intervals if length))
