"""Newton's method, damped so that it copes with boundaries and ridges.

Survival near 1 and parameters that cannot be told apart are ordinary in these models. Damping in
proportion to the gradient converges on both, where a general optimiser stops early or wanders.
"""

from dataclasses import dataclass

import numpy as np

from estimators.recapture.design import Design
from estimators.recapture.histories import Floats
from estimators.recapture.likelihood import Point, evaluate
from estimators.recapture.model import Parameter

MAX_ITERATIONS = 300
_TOLERANCE = 1e-9  # of the gain in log-likelihood that one more step would bring
_LONGEST_STEP = 3.0  # in any logit
_LEAST_DAMPING = 0.02


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Point
    converged: bool


def maximise(design: Design, start: Floats, directions: Floats | None = None) -> Optimum:
    """Climb from `start`, only along the orthonormal columns of `directions` if given."""
    axes = np.eye(design.size) if directions is None else directions
    extremes = design.traits[:, [*design.traits.argmin(axis=1), *design.traits.argmax(axis=1)]]
    point = evaluate(design, start)
    if point.value == -np.inf or not axes.size:
        return Optimum(point, converged=not axes.size)
    damping = _LEAST_DAMPING
    for _ in range(MAX_ITERATIONS):
        if not np.isfinite(point.information).all():
            break
        curvatures, vectors = np.linalg.eigh(axes.T @ point.information @ axes)
        vectors = axes @ vectors
        gradient = vectors.T @ point.gradient
        steepness = np.linalg.norm(gradient) + 1e-300
        if gradient**2 @ (1 / (np.abs(curvatures) + steepness)) < _TOLERANCE:
            return Optimum(point, converged=True)
        step = vectors @ (gradient / (np.abs(curvatures) + damping * steepness))
        reach = np.abs((design.predictor.basis @ step) @ extremes).max()
        trial = evaluate(design, point.theta + step * min(1.0, _LONGEST_STEP / max(reach, 1e-300)))
        if trial.value >= point.value - 1e-14 * abs(point.value):
            point, damping = trial, max(damping / 4, _LEAST_DAMPING)
        elif (damping := max(damping * 8, 1.0)) > 1e12:
            break
    return Optimum(point, converged=False)


def starting_point(design: Design, capture: float = 0.0, survival: float = 0.8) -> Floats:
    """The theta nearest to plain guesses.

    `capture` shifts the logit of each occasion's share of the animals; `survival` is over a
    whole interval.
    """
    histories, gaps = design.histories, design.schedule.gaps
    share = np.clip(histories.counts @ histories.seen / histories.counts.sum(), 0.02, 0.9)
    guesses = []
    for cell in design.predictor.cells:
        if cell.parameter is Parameter.SURVIVAL:
            guesses.append(_logit(np.clip(survival ** (1 / gaps[cell.index]), 0.01, 0.9999)))
        elif cell.parameter in (Parameter.LEAVE, Parameter.STAY_AWAY):
            guesses.append(-1 + capture)
        else:
            guesses.append(_logit(share[cell.index]) + capture)
    # theta's axes are orthonormal, so least squares is one product.
    means = design.traits @ design.counts / design.counts.sum()
    theta: Floats = np.array(guesses) @ (means @ design.predictor.basis)
    return theta


def _logit(p: float) -> float:
    return float(np.log(p / (1 - p)))
