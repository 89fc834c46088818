"""Draw new capture histories from a fitted model."""

import numpy as np

from estimators.recapture.chain import Logits
from estimators.recapture.design import Design
from estimators.recapture.histories import CaptureHistories, Floats
from estimators.recapture.model import Cell, Emigration, Parameter
from estimators.recapture.surface import Surface


def loss_rates(design: Design) -> Floats:
    """The share of each occasion's captures that were not released."""
    own = design.histories
    final = own.occasions - 1 - own.seen[:, ::-1].argmax(axis=1)
    lost = np.bincount(final, own.counts * own.lost, own.occasions)
    rates: Floats = lost / np.maximum(own.counts @ own.seen, 1)
    return rates


def simulate(surface: Surface, rng: np.random.Generator, vary_numbers: bool) -> CaptureHistories:
    """Each animal keeps its covariates and its period of first capture, and lives again.

    With `vary_numbers`, how many there are of each kind is drawn too, as abundance needs.
    """
    design, rows = surface.design, surface.design.predictor.row
    counts = rng.poisson(design.counts) if vary_numbers else design.counts.astype(int)
    record = np.repeat(np.arange(len(counts)), counts)
    chances = Logits(design, surface.top.theta).p
    first, sampled, losses = (
        design.first[record],
        design.histories.sampled[record],
        loss_rates(design),
    )

    def chance(parameter: Parameter, index: int, otherwise: Floats | float) -> Floats | float:
        row = rows.get(Cell(parameter, index))
        return otherwise if row is None else chances[row, record]

    def happens(probability: Floats | float) -> np.ndarray:
        return rng.random(len(record)) < probability

    seen = np.zeros_like(sampled)
    alive, here, lost = (np.full(len(record), start) for start in (True, True, False))
    for k, period in enumerate(design.schedule.periods):
        if k:
            length, released = design.schedule.gaps[k - 1], first < k
            alive &= ~released | happens(chance(Parameter.SURVIVAL, k - 1, 1.0) ** length)
            if design.model.emigration != Emigration.NONE:
                leave = chance(Parameter.LEAVE, k - 1, 0.0)
                away = chance(Parameter.STAY_AWAY, k - 1, leave) ** length
                here = ~released | happens(np.where(here, (1 - leave) ** length, 1 - away))
        capture = np.array([chance(Parameter.CAPTURE, t, 1.0) * sampled[:, t] for t in period])
        some_later = -np.expm1(np.cumsum(np.log1p(-capture[::-1] * (1 - 1e-12)), axis=0))[::-1]
        caught = np.zeros(len(record), bool)
        for t, p, later in zip(period, capture, some_later, strict=True):
            # In its first period an animal is known to be seen at some time.
            unseen = np.where(first == k, p / np.maximum(later * (1 - 1e-9), 1e-300), p)
            again = chance(Parameter.RECAPTURE, t, p) * sampled[:, t]
            seen[:, t] = (
                (first <= k) & alive & here & ~lost & happens(np.where(caught, again, unseen))
            )
            caught |= seen[:, t]
            lost |= seen[:, t] & happens(losses[t])
    covariates = {name: values[record] for name, values in design.histories.covariates.items()}
    return CaptureHistories(seen, sampled, np.ones(len(record)), lost, covariates)
