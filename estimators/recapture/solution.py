"""Find the top of a model's likelihood. fitting.py then reads the estimates off it."""

import math
from dataclasses import dataclass

import numpy as np

from estimators.errors import InputError, counted
from estimators.recapture.design import Design, compile_design, covariates_used, observe
from estimators.recapture.histories import CaptureHistories, Floats, Integers
from estimators.recapture.model import Kind, Model
from estimators.recapture.optimise import Optimum, maximise, starting_point
from estimators.recapture.surface import Surface

_OTHER_STARTS = ((-2.0, 0.97), (1.5, 0.3))
_RIVAL = 10.0  # a second optimum matters if it is within this much -2 log L of the best
_LARGE = 3_000  # records, past which a closed model's surface is too steep to hold two optima


@dataclass(frozen=True, eq=False)
class Solution:
    """`record_of` leads from each of `histories` to its joined record in the design."""

    surface: Surface
    histories: CaptureHistories
    record_of: Integers
    sample_size: int
    converged: bool
    runner_up: float | None
    notes: list[str]

    @property
    def bic(self) -> float:
        return -2 * self.surface.top.value + self.surface.rank * math.log(self.sample_size)

    def refit(self, histories: CaptureHistories) -> Surface | None:
        """The same model on slightly different histories; None if it does not converge."""
        old, theta = self.surface.design, self.surface.top.theta
        joined, _ = histories.collapse(list(old.histories.covariates))
        design = observe(joined, old.model, old.predictor)
        # From a boundary there is no slope to climb, so such a fit starts afresh.
        optimum = maximise(design, starting_point(design) if self.surface.flat.size else theta)
        return Surface(design, optimum.point) if optimum.converged else None


def solve(histories: CaptureHistories, model: Model, restarts: bool) -> Solution:
    histories, notes = _captured(histories)
    joined, record_of = histories.collapse(covariates_used(histories, model))
    design = compile_design(joined, model)
    if not (sample_size := _sample_size(design)):
        raise InputError("No animal was released before the last occasion: nothing can be fitted.")
    best, runner_up = _search(design, restarts)
    if best.point.value == -np.inf:
        raise InputError("The fixed probabilities make some of the histories impossible.")
    surface = Surface(design, best.point)
    converged = best.converged and surface.is_maximum
    return Solution(surface, histories, record_of, sample_size, converged, runner_up, notes)


def _captured(histories: CaptureHistories) -> tuple[CaptureHistories, list[str]]:
    blank = ~histories.seen.any(axis=1) & (histories.counts > 0)
    kept = ~blank & (histories.counts > 0)
    if not kept.any():
        raise InputError("No history has a capture.")
    notes = []
    if blank.any():
        animals = counted(int(histories.counts[blank].sum()), "animal")
        notes.append(
            f"Left out: {animals} with an all-zero history, which no model here can use "
            f"({histories.name_rows(blank)})."
        )
    return (histories if kept.all() else histories.take(np.flatnonzero(kept))), notes


def _sample_size(design: Design) -> int:
    """MARK's effective sample size, for AICc and BIC."""
    histories = design.histories
    if design.model.kind == Kind.HUGGINS:
        return histories.animals * histories.occasions
    captures: Floats = histories.seen.sum(axis=1, dtype=float)
    if design.model.kind == Kind.CJS:
        captures -= histories.seen[:, -1] | histories.lost
    return int(captures @ histories.counts)


def _search(design: Design, restarts: bool) -> tuple[Optimum, float | None]:
    """The best optimum, and how much worse a rival is if there is one."""
    climbs = [maximise(design, starting_point(design))]
    steep = not design.schedule.gaps and len(design.counts) > _LARGE
    if (restarts and not steep) or not climbs[0].converged:
        climbs += [maximise(design, starting_point(design, *start)) for start in _OTHER_STARTS]
    best = max(climbs, key=lambda climb: (round(climb.point.value, 5), climb.converged))
    gaps = [2 * (best.point.value - climb.point.value) for climb in climbs if climb.converged]
    return best, min((gap for gap in gaps if 0.01 < gap < _RIVAL), default=None)
