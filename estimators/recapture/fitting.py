"""Fit a model to capture histories by maximum likelihood."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from estimators.errors import InputError, counted
from estimators.estimate import Estimate
from estimators.recapture import cautions, derived
from estimators.recapture.design import Design, compile_design, covariates_used
from estimators.recapture.histories import CaptureHistories, Floats, Integers
from estimators.recapture.model import Cell, Kind, Model, Parameter
from estimators.recapture.optimise import Optimum, maximise, starting_point
from estimators.recapture.surface import Surface

_OTHER_STARTS = ((-2.0, 0.97), (1.5, 0.3))
_RIVAL = 10.0  # a second optimum matters if it is within this much -2 log L of the best
_LARGE = 3_000  # records, past which a closed model's surface is too steep to hold two optima


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted model. Probabilities are those of an animal with the mean of each covariate."""

    model: Model
    animals: int
    neg2_log_likelihood: float
    parameters: int
    sample_size: int
    converged: bool
    coefficients: Mapping[str, Estimate]
    probabilities: Mapping[str, Estimate]
    survival: tuple[Estimate, ...]
    abundance: tuple[Estimate, ...]
    warnings: tuple[str, ...]
    _surface: Surface = field(repr=False)
    _histories: CaptureHistories = field(repr=False)
    _record_of: Integers = field(repr=False)

    @property
    def aicc(self) -> float | None:
        k, n = self.parameters, self.sample_size
        return self.neg2_log_likelihood + 2 * k * n / (n - k - 1) if n > k + 1 else None

    @property
    def bic(self) -> float:
        return self.neg2_log_likelihood + self.parameters * math.log(self.sample_size)

    def as_dict(self) -> dict[str, Any]:
        """What `bowhead fit --json` prints."""
        return {
            "animals": self.animals,
            "neg2_log_likelihood": self.neg2_log_likelihood,
            "parameters": self.parameters,
            "sample_size": self.sample_size,
            "aicc": self.aicc,
            "bic": self.bic,
            "converged": self.converged,
            "coefficients": {name: e.as_dict() for name, e in self.coefficients.items()},
            "probabilities": {name: e.as_dict() for name, e in self.probabilities.items()},
            "survival": [estimate.as_dict() for estimate in self.survival],
            "abundance": [estimate.as_dict() for estimate in self.abundance],
            "warnings": list(self.warnings),
        }

    def probability(
        self, name: str, at: Mapping[str, float | str] | None = None, *, profile: bool = False
    ) -> Estimate:
        """One probability, such as 'survival:2', for an animal with the covariates in `at`."""
        cells = {str(cell): cell for cell in self._surface.design.predictor.cells}
        if name not in cells:
            raise InputError(f"The model has no '{name}'. It has {', '.join(cells)}.")
        for covariate, value in (at or {}).items():
            if self._covariate(covariate).dtype.kind == "U":
                self._members(covariate, value)
        traits = derived.typical_traits(self._surface, at or {})
        return derived.probability(self._surface, cells[name], traits, profile)

    def abundance_of(self, covariate: str, value: float | str) -> tuple[Estimate, ...]:
        """Abundance in each period of the animals that have this value of a covariate."""
        if not self.abundance:
            return ()
        weights = self._histories.counts * self._members(covariate, value)
        return derived.abundance(self._surface, np.bincount(self._record_of, weights).astype(float))

    def _covariate(self, name: str) -> np.ndarray:
        if name not in self._histories.covariates:
            raise InputError(f"The histories have no covariate '{name}'.")
        return self._histories.covariates[name]

    def _members(self, covariate: str, value: float | str) -> np.ndarray:
        members: np.ndarray = self._covariate(covariate) == value
        if not np.any(members):
            raise InputError(f"No animal has {covariate} = {value}.")
        return members


def fit(histories: CaptureHistories, model: Model, *, restarts: bool = True) -> Fit:
    """Fit `model`. `restarts` climbs from two more starting points, to find a second optimum."""
    histories, notes = _captured(histories)
    joined, record_of = histories.collapse(covariates_used(histories, model))
    design = compile_design(joined, model)
    sample_size = _sample_size(design)
    if not sample_size:
        raise InputError("No animal was released before the last occasion: nothing can be fitted.")
    best, runner_up = _search(design, restarts)
    if best.point.value == -np.inf:
        raise InputError("The fixed probabilities make some of the histories impossible.")
    surface = Surface(design, best.point)
    converged = best.converged and surface.is_maximum

    real = _probabilities(surface)
    abundance = () if model.kind == Kind.CJS else derived.abundance(surface)
    return Fit(
        model=model,
        animals=histories.animals,
        neg2_log_likelihood=-2 * best.point.value,
        parameters=surface.rank,
        sample_size=sample_size,
        converged=converged,
        coefficients=derived.coefficients(surface),
        probabilities={str(cell): estimate for cell, estimate in real.items()},
        survival=tuple(e for cell, e in real.items() if cell.parameter is Parameter.SURVIVAL),
        abundance=abundance,
        warnings=(
            *cautions.about_search(surface, converged, runner_up),
            *notes,
            *cautions.about_design(design),
            *cautions.about_estimates(surface, real, abundance),
        ),
        _surface=surface,
        _histories=histories,
        _record_of=record_of,
    )


def _probabilities(surface: Surface) -> dict[Cell, Estimate]:
    """Cells that share their design row share one calculation, since a profile is slow."""
    predictor = surface.design.predictor
    traits = derived.typical_traits(surface, {})
    known: dict[object, Estimate] = {}
    real = {}
    for cell, row in predictor.row.items():
        key = (cell.parameter, predictor.fixed.get(cell), predictor.basis[row].tobytes())
        if key not in known:
            known[key] = derived.probability(surface, cell, traits)
        real[cell] = known[key]
    return real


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
