"""Weigh models by an information criterion, and average over them (Givens 2.3.2)."""

import math
from collections.abc import Sequence

from estimators.estimate import Estimate


def model_weights(criteria: Sequence[float]) -> list[float]:
    """w = exp(-BIC/2), scaled to sum to 1; AICc serves as well."""
    best = min(criteria)
    raw = [math.exp((best - value) / 2) for value in criteria]
    return [value / sum(raw) for value in raw]


def model_average(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """The weighted mean, with the unconditional variance: sum w (var + (estimate - mean)²).

    A model with an estimate on its boundary adds no variance of its own. The limits are the
    weighted means of the models' limits, as Givens gives for survival; they are a summary, not an
    exact confidence interval.
    """

    def mean(values: Sequence[float | None]) -> float | None:
        known = [value for value in values if value is not None]
        if len(known) < len(values):
            return None
        average = sum(w * value for w, value in zip(weights, known, strict=True)) / sum(weights)
        return min(max(average, min(known)), max(known))  # so that rounding cannot pass 1

    if (centre := mean([e.estimate for e in estimates])) is None:
        return Estimate()
    variance = mean([(e.se or 0) ** 2 + ((e.estimate or 0) - centre) ** 2 for e in estimates])
    se = math.sqrt(variance or 0) if any(e.se is not None for e in estimates) else None
    return Estimate(
        centre, se, mean([e.lower for e in estimates]), mean([e.upper for e in estimates])
    )
