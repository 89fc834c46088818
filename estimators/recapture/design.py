"""Histories and a model, compiled into the arrays that the likelihood works on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError, name_some
from estimators.recapture.cells import Block, blocks, equal_cells, fixed_cells
from estimators.recapture.columns import Trait, expand, independent, trait_values
from estimators.recapture.histories import CaptureHistories, Flags, Floats, Integers
from estimators.recapture.model import Cell, Model, Parameter, Schedule, schedule

_CERTAIN = 40.0  # a logit that stands for a probability fixed at 1


@dataclass(frozen=True, eq=False)
class Predictor:
    """The logit of cell c for animal i is offset[c] + sum over u of x[u, i] basis[c, u] . theta.

    x holds the animal's traits. theta is scaled so that a unit step in any direction moves the
    logits by about 1, whatever the covariates' units; `to_coefficients` turns it into MARK's betas.
    """

    cells: tuple[Cell, ...]
    traits: tuple[Trait, ...]
    basis: Floats
    offset: Floats
    fixed: Mapping[Cell, float]
    names: tuple[str, ...]
    to_coefficients: Floats
    redundant: tuple[str, ...]

    @cached_property
    def row(self) -> dict[Cell, int]:
        return {cell: row for row, cell in enumerate(self.cells)}

    def rows(self, parameter: Parameter, among: range) -> tuple[list[int], list[int]]:
        """The rows of one parameter's cells, and the occasion or interval of each."""
        found = [t for t in among if Cell(parameter, t) in self.row]
        return [self.row[Cell(parameter, t)] for t in found], found

    def logits(self, theta: Floats, traits: Floats) -> Floats:
        logits: Floats = (self.basis @ theta) @ traits
        logits += self.offset[:, None]
        return logits


@dataclass(frozen=True, eq=False)
class Design:
    """One model's view of a set of histories. Arrays have a column for each record."""

    model: Model
    schedule: Schedule
    predictor: Predictor
    histories: CaptureHistories
    traits: Floats
    hits: Floats  # by cell: 1 where the record has a capture with that probability
    trials: Floats  # by cell: 1 where it has a capture or a miss, in a period when it was seen
    sampled: Floats  # by occasion
    seen_in: Flags  # by period
    first: Integers  # the period of first capture
    last: Integers  # the last period in which the animal could have been seen

    @property
    def counts(self) -> Floats:
        return self.histories.counts

    @property
    def size(self) -> int:
        return int(self.predictor.basis.shape[2])

    @cached_property
    def trait_products(self) -> Floats:
        pairs: Floats = self.traits[:, None] * self.traits[None] * self.counts
        return pairs.reshape(-1, len(self.counts))


def covariates_used(histories: CaptureHistories, model: Model) -> list[str]:
    """The individual covariates that the formulas name; each must be there for every animal."""
    used: dict[str, None] = {}
    for block in blocks(model, schedule(model, histories.occasions)):
        for name in block.formula.names:
            if name in block.variables and name in histories.covariates:
                raise InputError(
                    f"'{name}' is both an individual covariate and a word for the occasion. "
                    "Rename the covariate."
                )
            if name in histories.covariates:
                used[name] = None
            elif name not in block.variables:
                known = name_some([*block.variables, *histories.covariates], 30)
                raise InputError(f"The formula for {block.name} names '{name}'. It knows {known}.")
    for name in used:
        values = histories.covariates[name]
        missing = values == "" if values.dtype.kind == "U" else ~np.isfinite(values)
        if missing.any():
            raise InputError(
                f"The covariate '{name}' is missing or unreadable: {histories.name_rows(missing)}."
            )
    return list(used)


def compile_design(histories: CaptureHistories, model: Model) -> Design:
    """Every record must have a capture; `histories` should be collapsed first, for speed."""
    plan = schedule(model, histories.occasions)
    return observe(histories, model, _predictor(histories, model, plan))


def observe(histories: CaptureHistories, model: Model, predictor: Predictor) -> Design:
    """Lay histories out for a predictor, which may have been built for other histories."""
    plan = schedule(model, histories.occasions)
    seen = np.ascontiguousarray(histories.seen.T)
    occasions, records = seen.shape
    period_of = np.array(plan.period_of)
    final = np.where(histories.lost, occasions - 1 - seen[::-1].argmax(axis=0), occasions - 1)
    seen_in = np.array([seen[p.start : p.stop].any(axis=0) for p in plan.periods])
    trials = np.zeros((len(predictor.cells), records))
    hits = np.zeros_like(trials)
    for k, period in enumerate(plan.periods):
        caught = np.zeros(records, bool)
        for t in period:
            if (row := predictor.row.get(Cell(Parameter.CAPTURE, t))) is None:
                continue
            watched = seen_in[k] & histories.sampled[:, t] & (t <= final)
            again = predictor.row.get(Cell(Parameter.RECAPTURE, t), row)
            for target, animals in ((row, watched & ~caught), (again, watched & caught)):
                trials[target] += animals
                hits[target] += animals & seen[t]
            caught |= seen[t]
    for cell, value in predictor.fixed.items():
        row = predictor.row[cell]
        if (value == 0 and hits[row].any()) or (value == 1 and (trials[row] > hits[row]).any()):
            raise InputError(f"{cell} cannot be fixed at {value:g}: some histories contradict it.")
    return Design(
        model,
        plan,
        predictor,
        histories,
        _traits(predictor.traits, histories.covariates, records),
        hits,
        trials,
        np.ascontiguousarray(histories.sampled.T, float),
        seen_in,
        seen_in.argmax(axis=0),
        period_of[final],
    )


def _traits(traits: Sequence[Trait], covariates: Mapping[str, NDArray[Any]], size: int) -> Floats:
    return np.array([trait_values(trait, covariates, size) for trait in traits])


def _predictor(histories: CaptureHistories, model: Model, plan: Schedule) -> Predictor:
    parts = blocks(model, plan)
    cells = tuple(cell for block in parts for cell in block.cells)
    names, traits, basis = _basis(parts, histories)
    fixed = fixed_cells(model, cells)
    unsampled = histories.sampled.sum(axis=0) == 0
    for cell in cells:
        if cell.parameter in (Parameter.CAPTURE, Parameter.RECAPTURE) and unsampled[cell.index]:
            fixed[cell] = 0.0

    # A constraint makes columns redundant on purpose, so only the formula's own are reported.
    x = _traits(traits, histories.covariates, len(histories.counts))
    spread = np.linalg.qr((x * np.sqrt(histories.counts / histories.counts.sum())).T, mode="r")
    flat = (spread @ basis).reshape(-1, len(names))
    free = set(independent(flat))
    redundant = tuple(name for j, name in enumerate(names) if j not in free and basis[..., j].any())

    for group in equal_cells(model, plan, cells):
        values = {fixed[cell] for cell in group if cell in fixed}
        if len(values) > 1:
            raise InputError(f"{name_some(group)} are set equal but fixed at different values.")
        for value in values:
            fixed |= dict.fromkeys(group, value)
        basis[[cells.index(cell) for cell in group]] = basis[cells.index(group[0])]
    offset = np.zeros(len(cells))
    for cell, value in fixed.items():
        basis[cells.index(cell)] = 0
        odds = np.log(value / (1 - value)) if 0 < value < 1 else (2 * value - 1) * _CERTAIN
        offset[cells.index(cell)] = odds

    flat = (spread @ basis).reshape(-1, len(names))
    kept = independent(flat)
    if not kept:
        raise InputError("Every probability is fixed, so there is nothing to estimate.")
    scale = np.linalg.inv(np.linalg.qr(flat[:, kept], mode="r")).astype(float)
    kept_names = tuple(names[j] for j in kept)
    return Predictor(
        cells, traits, basis[..., kept] @ scale, offset, fixed, kept_names, scale, redundant
    )


def _basis(
    parts: Sequence[Block], histories: CaptureHistories
) -> tuple[list[str], tuple[Trait, ...], Floats]:
    placed = []
    start = 0
    for block in parts:
        rows = slice(start, start + len(block.cells))
        columns = expand(block.formula, block.variables, histories.covariates, len(block.cells))
        placed += [(f"{block.name}:{column.name}", rows, column) for column in columns]
        start = rows.stop
    traits = tuple(dict.fromkeys([(), *(column.trait for _, _, column in placed)]))
    basis = np.zeros((start, len(traits), len(placed)))
    for j, (_, rows, column) in enumerate(placed):
        basis[rows, traits.index(column.trait), j] = column.cells
    return [name for name, _, _ in placed], traits, basis
