"""Fit a model to capture histories by maximum likelihood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from estimators.errors import InputError
from estimators.estimate import Estimate
from estimators.recapture import cautions, derived
from estimators.recapture.histories import CaptureHistories
from estimators.recapture.model import Cell, Kind, Model, Parameter
from estimators.recapture.solution import Solution, solve
from estimators.recapture.surface import Surface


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
    _solution: Solution = field(repr=False)

    @property
    def aicc(self) -> float | None:
        k, n = self.parameters, self.sample_size
        return self.neg2_log_likelihood + 2 * k * n / (n - k - 1) if n > k + 1 else None

    @property
    def bic(self) -> float:
        return self._solution.bic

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
        cells = {str(cell): cell for cell in self._solution.surface.design.predictor.cells}
        if name not in cells:
            raise InputError(f"The model has no '{name}'. It has {', '.join(cells)}.")
        for covariate, value in (at or {}).items():
            if self._covariate(covariate).dtype.kind == "U":
                self._members(covariate, value)
        traits = derived.typical_traits(self._solution.surface, at or {})
        return derived.probability(self._solution.surface, cells[name], traits, profile or None)

    def abundance_of(self, covariate: str, value: float | str) -> tuple[Estimate, ...]:
        """Abundance in each period of the animals that have this value of a covariate."""
        if not self.abundance:
            return ()
        weights = self._solution.histories.counts * self._members(covariate, value)
        return derived.abundance(
            self._solution.surface, np.bincount(self._solution.record_of, weights).astype(float)
        )

    def _covariate(self, name: str) -> np.ndarray:
        if name not in self._solution.histories.covariates:
            raise InputError(f"The histories have no covariate '{name}'.")
        return self._solution.histories.covariates[name]

    def _members(self, covariate: str, value: float | str) -> np.ndarray:
        members: np.ndarray = self._covariate(covariate) == value
        if not np.any(members):
            raise InputError(f"No animal has {covariate} = {value}.")
        return members


def fit(
    histories: CaptureHistories, model: Model, *, restarts: bool = True, profile: bool = False
) -> Fit:
    """Fit `model`. `restarts` climbs from two more starting points, to find a second optimum.

    `profile` gives every survival its profile-likelihood interval.
    """
    return describe(solve(histories, model, restarts), profile or None)


def solution_of(fitted: Fit) -> Solution:
    return fitted._solution


def describe(solution: Solution, profile_survival: bool | None = None) -> Fit:
    """By default survival has a profile interval only where MARK's would be meaningless."""
    surface, design = solution.surface, solution.surface.design
    real = _probabilities(surface, profile_survival)
    abundance = () if design.model.kind == Kind.CJS else derived.abundance(surface)
    return Fit(
        model=design.model,
        animals=solution.histories.animals,
        neg2_log_likelihood=-2 * surface.top.value,
        parameters=surface.rank,
        sample_size=solution.sample_size,
        converged=solution.converged,
        coefficients=derived.coefficients(surface),
        probabilities={str(cell): estimate for cell, estimate in real.items()},
        survival=tuple(e for cell, e in real.items() if cell.parameter is Parameter.SURVIVAL),
        abundance=abundance,
        warnings=(
            *cautions.about_search(surface, solution.converged, solution.runner_up),
            *solution.notes,
            *cautions.about_design(design),
            *cautions.about_estimates(surface, real, abundance),
        ),
        _solution=solution,
    )


def _probabilities(surface: Surface, profile_survival: bool | None) -> dict[Cell, Estimate]:
    """Cells that share their design row share one calculation, since a profile is slow."""
    predictor = surface.design.predictor
    traits = derived.typical_traits(surface, {})
    known: dict[object, Estimate] = {}
    real = {}
    for cell, row in predictor.row.items():
        key = (cell.parameter, predictor.fixed.get(cell), predictor.basis[row].tobytes())
        if key not in known:
            profile = profile_survival if cell.parameter is Parameter.SURVIVAL else False
            known[key] = derived.probability(surface, cell, traits, profile)
        real[cell] = known[key]
    return real
