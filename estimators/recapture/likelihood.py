"""The one likelihood behind Huggins, CJS and the robust design, with exact derivatives.

A history's probability has two parts. In each primary period when the animal was seen, its
captures and misses are independent trials. The rest (being seen at all in the first period,
surviving, leaving, returning, going unseen) is the hidden Markov chain of chain.py.
"""

from dataclasses import dataclass

import numpy as np

from estimators.recapture.chain import Chain, Logits
from estimators.recapture.design import Design
from estimators.recapture.histories import Floats


@dataclass(frozen=True, eq=False)
class Point:
    """The log-likelihood at theta, with its gradient and minus its Hessian."""

    theta: Floats
    value: float
    gradient: Floats
    information: Floats


def log_probabilities(design: Design, theta: Floats) -> Floats:
    """The log-probability of each record's history, given its period of first capture."""
    logits = Logits(design, theta)
    return _trials(design, logits) + Chain(design, logits).log_probability


def evaluate(design: Design, theta: Floats) -> Point:
    logits = Logits(design, theta)
    chain = Chain(design, logits)
    value = float((_trials(design, logits) + chain.log_probability) @ design.counts)
    if not np.isfinite(value):
        return Point(theta, -np.inf, np.zeros(design.size), np.eye(design.size))
    scores, curvature, exposure = chain.derivatives()
    basis = design.predictor.basis
    residuals = design.hits - design.trials * logits.p
    gradient = np.tensordot(residuals @ (design.traits * design.counts).T, basis, 2)
    gradient += scores @ design.counts

    cells, traits, size = basis.shape
    variance = (design.trials + exposure) * logits.p * logits.q
    moments = (variance @ design.trait_products.T).reshape(cells, traits, traits)
    information = basis.reshape(-1, size).T @ (moments @ basis).reshape(-1, size) - curvature
    return Point(theta, value, gradient, (information + information.T) / 2)


def record_scores(design: Design, theta: Floats) -> Floats:
    """The gradient of each record's log-probability: a row a parameter, a column a record."""
    logits = Logits(design, theta)
    scores, _, _ = Chain(design, logits).derivatives()
    return scores + logits.weighted_slope(slice(None), design.hits - design.trials * logits.p)


def _trials(design: Design, logits: Logits) -> Floats:
    total: Floats = np.einsum("cn,cn->n", design.hits, logits.value)
    total += np.einsum("cn,cn->n", design.trials, logits.log_q)
    return total
