"""The probabilities that a model has, what a formula may say of them, and their constraints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError, name_some
from estimators.recapture.formula import Formula, parse_formula
from estimators.recapture.model import Cell, Emigration, Kind, Model, Parameter, Schedule


@dataclass(frozen=True, eq=False)
class Block:
    """The cells that one formula speaks for, and the variables that describe them."""

    name: str
    formula: Formula
    cells: tuple[Cell, ...]
    variables: dict[str, NDArray[Any]]


def blocks(model: Model, plan: Schedule) -> list[Block]:
    """Survival, emigration and capture, in MARK's order."""
    occasions, gaps = len(plan.period_of), len(plan.gaps)
    for name, values in model.occasion_covariates.items():
        if len(values) not in (occasions, gaps) or not np.isfinite(values).all():
            per_interval = f", or each of the {gaps} intervals" if gaps else ""
            raise InputError(
                f"The occasion covariate '{name}' needs a number for each of the {occasions} "
                f"occasions{per_interval}."
            )
    found = []
    if gaps:
        found.append(_interval_block(Parameter.SURVIVAL, model.survival, 0, model, plan))
    if model.emigration != Emigration.NONE:
        if gaps < 2:
            raise InputError("Temporary emigration needs at least three primary periods.")
        found.append(_interval_block(Parameter.LEAVE, model.gamma, 0, model, plan))
    if model.emigration == Emigration.MARKOV:
        found.append(_interval_block(Parameter.STAY_AWAY, model.gamma, 1, model, plan))
    return [*found, _capture_block(model, plan)]


def _interval_block(
    parameter: Parameter, formula: str, first: int, model: Model, plan: Schedule
) -> Block:
    index = np.arange(first, len(plan.gaps))
    starts = np.cumsum([0, *plan.gaps])[index]
    variables: dict[str, NDArray[Any]] = {
        name: np.asarray(values, float)[index]
        for name, values in model.occasion_covariates.items()
        if len(values) == len(plan.gaps)
    }
    labels = (index + 1).astype(str)
    variables |= {"time": labels, "session": labels, "Time": starts - starts[0]}
    cells = tuple(Cell(parameter, int(k)) for k in index)
    return Block(parameter, parse_formula(formula), cells, variables)


def _capture_block(model: Model, plan: Schedule) -> Block:
    formula = parse_formula(model.p)
    # A first period of one occasion says nothing of p: every animal in it was seen by definition.
    skipped = len(plan.periods[0]) == 1
    cells = [Cell(Parameter.CAPTURE, t) for t in range(skipped, len(plan.period_of))]
    if "c" in formula.names and model.kind != Kind.CJS:
        cells += [Cell(Parameter.RECAPTURE, t) for period in plan.periods for t in period[1:]]
    occasion = np.array([cell.index for cell in cells])
    period = np.array(plan.period_of)[occasion]
    variables: dict[str, NDArray[Any]] = {
        name: np.asarray(values, float)[occasion]
        for name, values in model.occasion_covariates.items()
        if len(values) == len(plan.period_of)
    }
    if model.kind == Kind.CJS:
        elapsed = np.cumsum([0, *plan.gaps])[occasion]
        variables |= {"time": (occasion + 1).astype(str), "Time": elapsed - elapsed[0]}
    else:
        within = occasion - np.array([p.start for p in plan.periods])[period]
        variables |= {
            "time": (within + 1).astype(str),
            "Time": within.astype(float),
            "session": (period + 1).astype(str),
            "c": np.array([cell.parameter is Parameter.RECAPTURE for cell in cells], float),
        }
    return Block(Parameter.CAPTURE, formula, tuple(cells), variables)


def fixed_cells(model: Model, cells: Sequence[Cell]) -> dict[Cell, float]:
    fixed: dict[Cell, float] = {}
    for name, value in model.fixed.items():
        if not 0 <= value <= 1:
            raise InputError(f"{name} is a probability, so it cannot be fixed at {value:g}.")
        fixed |= dict.fromkeys(_named(name, cells), float(value))
    return fixed


def equal_cells(model: Model, plan: Schedule, cells: Sequence[Cell]) -> list[list[Cell]]:
    """The sets of cells that share one value, with any sets that overlap joined."""
    groups: list[set[Cell]] = []
    for names in [*model.equal, *usual_constraints(model, plan)]:
        group = {cell for name in names for cell in _named(name, cells)}
        if len(group) < 2:
            raise InputError(f"'{', '.join(names)}' sets nothing equal: name two probabilities.")
        touching = [other for other in groups if other & group]
        groups = [other for other in groups if other not in touching]
        groups.append(group.union(*touching))
    return [sorted(group, key=cells.index) for group in groups]


def usual_constraints(model: Model, plan: Schedule) -> list[tuple[str, str]]:
    """Set the last two of each gamma equal where Markovian emigration and survival both vary.

    Without that the last survival and gammas cannot be told apart. A model that constrains a
    gamma or a survival itself is left as it is.
    """
    named = [*model.fixed, *(name for names in model.equal for name in names)]
    if (
        model.emigration != Emigration.MARKOV
        or len(plan.gaps) < 3
        or any(name.strip().startswith(("leave", "stay_away", "survival")) for name in named)
        or not all(
            {"time", "session"} & set(parse_formula(f).names) for f in (model.survival, model.gamma)
        )
    ):
        return []
    last = len(plan.gaps)
    return [(f"{p}:{last - 1}", f"{p}:{last}") for p in (Parameter.LEAVE, Parameter.STAY_AWAY)]


def _named(name: str, cells: Sequence[Cell]) -> list[Cell]:
    """'p:3' is one cell; 'p' is all of that parameter."""
    wanted = name.replace(" ", "")
    if found := [cell for cell in cells if wanted in (str(cell), cell.parameter)]:
        return found
    raise InputError(f"The model has no '{name}'. It has {name_some(cells, 40)}.")
