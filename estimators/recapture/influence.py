"""Which recaptures move the estimates most: what a fit would give if one match were false."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from estimators.recapture import derived
from estimators.recapture.design import observe
from estimators.recapture.fitting import Fit, solution_of
from estimators.recapture.histories import CaptureHistories, Floats, Integers
from estimators.recapture.likelihood import record_scores
from estimators.recapture.model import Cell, Parameter
from estimators.recapture.profile import expit
from estimators.recapture.surface import Surface

_MOST_REFITS = 150


@dataclass(frozen=True)
class Influence:
    """If one of `animals` had not really been seen on `occasion` (counting from 1).

    The changes are in the last period's abundance, as a fraction, and in the first survival. They
    are None where the model has no such estimate, or would then have none.
    """

    history: str
    occasion: int
    animals: tuple[str, ...]
    abundance_change: float | None
    survival_change: float | None


def influential_recaptures(
    fit: Fit, most: int = 10, *, on_fit: Callable[[], object] = lambda: None
) -> list[Influence]:
    """Give one capture to a new animal, fit again, and list the largest changes first."""
    solution = solution_of(fit)
    surface, joined = solution.surface, solution.surface.design.histories
    # Of two captures, either can be called the false one; the later is.
    captures = joined.seen.sum(axis=1, keepdims=True)
    doubtful = joined.seen & ((captures > 2) | (joined.seen.cumsum(axis=1) == 2))
    records, occasions = np.nonzero(doubtful)
    before, found = _estimates(surface), []
    for index in _shortlist(surface, records, occasions):
        on_fit()
        record, occasion = records[index : index + 1], occasions[index : index + 1]
        refit = solution.refit(
            _without_one(joined, int(record[0]), _split(joined, record, occasion))
        )
        abundance, survival = _estimates(refit) if refit else (None, None)
        found.append(
            Influence(
                joined.take(record).strings()[0],
                int(occasion[0]) + 1,
                solution.histories.labels_of(solution.record_of == record[0]),
                abundance / before[0] - 1 if abundance and before[0] else None,
                None if survival is None or before[1] is None else survival - before[1],
            )
        )

    def size(own: Influence) -> float:
        change = own.abundance_change if before[0] else own.survival_change
        return np.inf if change is None else abs(change)

    return sorted(found, key=size, reverse=True)[:most] if before != (None, None) else []


def _estimates(surface: Surface) -> tuple[float | None, float | None]:
    design = surface.design
    closed_periods = design.model.kind != "cjs"
    abundance = derived.abundance(surface)[-1].estimate if closed_periods else None
    if (row := design.predictor.row.get(Cell(Parameter.SURVIVAL, 0))) is None:
        return abundance, None
    traits = derived.typical_traits(surface, {})[:, None]
    return abundance, expit(float(design.predictor.logits(surface.top.theta, traits)[row, 0]))


def _split(joined: CaptureHistories, records: Integers, occasions: Integers) -> CaptureHistories:
    """The records less one capture each, followed by those captures as animals of their own."""
    both = joined.take(np.tile(records, 2))
    alone = np.eye(joined.occasions, dtype=bool)[occasions]
    seen = np.concatenate([joined.seen[records] & ~alone, alone])
    last = ~(joined.seen[records] & (np.arange(joined.occasions) > occasions[:, None])).any(axis=1)
    lost = both.lost & np.concatenate([~last, last])
    return CaptureHistories(seen, both.sampled, np.ones(len(seen)), lost, both.covariates)


def _without_one(
    joined: CaptureHistories, record: int, halves: CaptureHistories
) -> CaptureHistories:
    counts = np.concatenate(
        [joined.counts - (np.arange(len(joined.counts)) == record), halves.counts]
    )
    whole = CaptureHistories(
        np.concatenate([joined.seen, halves.seen]),
        np.concatenate([joined.sampled, halves.sampled]),
        counts,
        np.concatenate([joined.lost, halves.lost]),
        {
            name: np.concatenate([own, halves.covariates[name]])
            for name, own in joined.covariates.items()
        },
    )
    return whole.take(np.flatnonzero(counts))


def _shortlist(surface: Surface, records: Integers, occasions: Integers) -> list[int]:
    """Where there are too many to refit, those that would move the coefficients furthest."""
    if len(records) <= _MOST_REFITS:
        return list(range(len(records)))
    design, theta = surface.design, surface.top.theta
    halves = observe(_split(design.histories, records, occasions), design.model, design.predictor)
    after: Floats = record_scores(halves, theta).reshape(design.size, 2, -1).sum(axis=1)
    shift = after - record_scores(design, theta)[:, records]
    distance = np.einsum("pn,pn->n", shift, surface.covariance @ shift)
    chosen: list[int] = np.argsort(-distance)[:_MOST_REFITS].tolist()
    return chosen
