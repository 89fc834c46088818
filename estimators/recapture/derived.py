"""The quantities that people read off a fit: probabilities, coefficients and abundance."""

import math
from collections.abc import Mapping

import numpy as np

from estimators.estimate import Z95, Estimate, log_normal
from estimators.recapture.chain import Logits, Unseen
from estimators.recapture.histories import Floats
from estimators.recapture.model import Cell, Parameter
from estimators.recapture.profile import expit, profile_limit
from estimators.recapture.surface import Surface

_AT_EDGE, _NEAR_EDGE = 1e-4, 1e-2
_VAGUE_LOGIT_SE = 1.5  # past this, the Wald interval of a probability runs nearly from 0 to 1


def typical_traits(surface: Surface, at: Mapping[str, float | str]) -> Floats:
    """The traits of an animal with the covariates in `at`, and the mean of every other."""
    histories = surface.design.histories

    def value(name: str, level: str | None) -> float:
        if name in at:
            return float(at[name] if level is None else at[name] == level)
        values = histories.covariates[name]
        return float(np.average(values if level is None else values == level, 0, histories.counts))

    traits = surface.design.predictor.traits
    return np.array([math.prod(value(*part) for part in trait) for trait in traits], float)


def probability(surface: Surface, cell: Cell, traits: Floats, profile: bool | None) -> Estimate:
    """One probability, with MARK's interval on the logit scale or else the profile interval.

    If `profile` is None, survival gets the profile interval where the other is meaningless.
    """
    predictor = surface.design.predictor
    if cell in predictor.fixed:
        value = predictor.fixed[cell]
        return Estimate(value, 0.0, value, value)
    slope = traits @ predictor.basis[predictor.row[cell]]
    logit = float(slope @ surface.top.theta)
    value, logit_se = expit(logit), surface.se(slope)
    # The logit scale is already flat a hair short of 0 or 1. Only a ridge leaves p truly unknown.
    on_ridge = surface.rank < surface.design.size
    if logit_se is None and min(value, 1 - value) > (_AT_EDGE if on_ridge else _NEAR_EDGE):
        return Estimate()
    se = None if logit_se is None else logit_se * value * (1 - value)
    vague = logit_se is None or logit_se > _VAGUE_LOGIT_SE
    if profile is None:
        profile = vague and cell.parameter is Parameter.SURVIVAL
    if profile and slope.any():
        lower, upper = (profile_limit(surface, slope, side) for side in (-1, 1))
        return Estimate(float(round(value)) if se is None else value, se, lower, upper)
    if logit_se is None:
        return Estimate(float(round(value)))
    return Estimate(value, se, expit(logit - Z95 * logit_se), expit(logit + Z95 * logit_se))


def coefficients(surface: Surface) -> dict[str, Estimate]:
    """MARK's betas. One that the data do not pin down is undefined, not a huge number."""
    predictor = surface.design.predictor
    found = {}
    for name, slope in zip(predictor.names, predictor.to_coefficients, strict=True):
        value, se = (
            float(slope @ surface.top.theta),
            surface.se(slope, np.linalg.norm(slope).item()),
        )
        found[name] = (
            Estimate() if se is None else Estimate(value, se, value - Z95 * se, value + Z95 * se)
        )
    return found


def abundance(surface: Surface, weights: Floats | None = None) -> tuple[Estimate, ...]:
    """Huggins' N = sum 1/p* for each period, over the animals seen in it.

    Var = sum (1-p*)/p*² + g'Vg. The interval is log-normal on the number never seen. `weights`
    replaces each record's count, to give the abundance of one group.
    """
    design = surface.design
    logits = Logits(design, surface.top.theta)
    found = []
    for k, period in enumerate(design.schedule.periods):
        counts = (design.counts if weights is None else weights) * design.seen_in[k]
        unseen = Unseen(logits, period)
        if not unseen.rows or not counts.any():
            found.append(Estimate())
            continue
        never = np.exp(unseen.value)
        inverse = -1 / np.expm1(np.where(counts > 0, np.minimum(unseen.value, -1e-100), -1.0))
        total, sampling = float(counts @ inverse), counts * never * inverse**2
        se = surface.se(unseen.slope() @ sampling, total)
        if se is None:
            found.append(Estimate())
        else:
            se = math.sqrt(float(sampling.sum()) + se**2)
            found.append(log_normal(total, se, floor=float(counts.sum())))
    return tuple(found)
