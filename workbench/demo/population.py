"""Simulate a bowhead-like population, and six springs of photographing it."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from estimators.scores import Identifiability, Quality, Scores, Zone, ZoneScore
from workbench.analysis.truth import Truth
from workbench.catalog.records import Role

SURVIVAL = 0.99
COVERAGE = {1985: 0.22, 1986: 0.16, 2003: 0.17, 2004: 0.22, 2005: 0.11, 2011: 0.24}
_FOUNDERS, _BIRTH_RATE = 600, 0.026
_MARKED = (
    *(Identifiability.H_PLUS, Identifiability.H_MINUS),
    *(Identifiability.M_PLUS, Identifiability.M_MINUS),
)
_UNMARKED = (Identifiability.U_PLUS, Identifiability.U_MINUS)
_QUALITY_ODDS = {
    Zone.MIDBACK: (0.30, 0.30, 0.27, 0.05, 0.08),
    Zone.LOWER_BACK: (0.22, 0.28, 0.30, 0.08, 0.12),
    Zone.ROSTRUM: (0.20, 0.25, 0.30, 0.12, 0.13),
    Zone.FLUKES: (0.10, 0.18, 0.27, 0.20, 0.25),
}

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Whale:
    """`number` seeds the drawing of its scars."""

    number: int
    marks: dict[Zone, Identifiability]

    @property
    def marked(self) -> bool:
        return any(grade in _MARKED for grade in self.marks.values())


@dataclass(frozen=True, eq=False)
class Shot:
    """One photograph. `seed` gives it its own water, light and angle."""

    whale: Whale
    taken: dt.datetime
    role: Role | None
    scores: Scores
    calf: Whale | None
    seed: int


@dataclass(frozen=True)
class Study:
    shots: list[Shot]
    effort: dict[dt.date, float]
    truth: Truth


def simulate_study(seed: int, size: float = 1.0) -> Study:
    simulation = _Simulation(seed)
    alive = [simulation.new_whale() for _ in range(round(_FOUNDERS * size))]
    for year in range(min(COVERAGE), max(COVERAGE) + 1):
        if year > min(COVERAGE):
            births = simulation.rng.poisson(_BIRTH_RATE * len(alive))
            alive = [whale for whale in alive if simulation.rng.random() < SURVIVAL]
            alive += [simulation.new_whale() for _ in range(births)]
        if year in COVERAGE:
            simulation.survey(year, alive)
    truth = Truth(max(COVERAGE), len(alive), sum(whale.marked for whale in alive), SURVIVAL)
    return Study(sorted(simulation.shots, key=lambda shot: shot.taken), simulation.effort, truth)


class _Simulation:
    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.shots: list[Shot] = []
        self.effort: dict[dt.date, float] = {}

    def pick(self, choices: tuple[T, ...], odds: tuple[float, ...] | None = None) -> T:
        return choices[self.rng.choice(len(choices), p=odds)]

    def new_whale(self, calf: bool = False) -> Whale:
        scarred = not calf and self.rng.random() < 0.4
        chance = {Zone.MIDBACK: 0.9, Zone.LOWER_BACK: 0.55, Zone.ROSTRUM: 0.2, Zone.FLUKES: 0.15}
        marks = {
            zone: self.pick(_MARKED, (0.18, 0.24, 0.26, 0.32))
            if scarred and self.rng.random() < chance[zone]
            else self.pick(_UNMARKED, (0.0, 1.0) if calf else None)
            for zone in Zone
        }
        return Whale(int(self.rng.integers(2**40)), marks)

    def survey(self, year: int, alive: list[Whale]) -> None:
        rng = self.rng
        opening = dt.date(year, 4, 26 if year == 1985 else 17)
        days = tuple(opening + dt.timedelta(int(d)) for d in np.flatnonzero(rng.random(46) < 0.55))
        seen = [whale for whale in alive if rng.random() < COVERAGE[year]]
        first_days = [self.pick(days) for _ in seen]
        for whale, day in zip(seen, first_days, strict=True):
            calving = (day - opening).days > 26 and rng.random() < 0.08
            calf = self.new_whale(calf=True) if calving else None
            lingers = [d for d in days if 0 < (d - day).days <= 4 and rng.random() < 0.04]
            for date in [day] * (1 + rng.poisson(0.9 if calf else 0.16)) + lingers:
                taken = dt.datetime.combine(date, dt.time(9)) + dt.timedelta(
                    0, int(rng.integers(36_000))
                )
                role = Role.COW_WITH_CALF if calf else None
                self.shots.append(
                    Shot(whale, taken, role, self._scores(whale), calf, int(rng.integers(2**40)))
                )
        found = Counter(first_days)
        self.effort |= {d: round(2 + 0.2 * found[d] + rng.uniform(0, 1.5), 1) for d in days}

    def _scores(self, whale: Whale) -> Scores:
        scores = {}
        for zone, grade in whale.marks.items():
            quality = self.pick(tuple(Quality), _QUALITY_ODDS[zone])
            scores[zone] = ZoneScore(
                quality, Identifiability.X if quality is Quality.THREE else grade
            )
        return scores
