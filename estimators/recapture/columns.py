"""A formula's design columns, each kept as (a value for each animal) x (a value for each cell).

Every name in a formula varies either between animals or between cells, so a column never has to
be spelled out for every animal on every occasion.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError
from estimators.recapture.formula import Formula, Term
from estimators.recapture.histories import Floats

Trait = tuple[tuple[str, str | None], ...]
"""A product of individual covariates: each a name, with the level if it is a factor."""

MAX_COLUMNS = 500


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    trait: Trait
    cells: Floats


def expand(
    formula: Formula,
    by_cell: Mapping[str, NDArray[Any]],
    by_animal: Mapping[str, NDArray[Any]],
    cells: int,
) -> list[Column]:
    """Code the terms as R does, in the order in which redundant columns should give way."""
    variables = {**by_animal, **by_cell}
    levels = {
        name: _levels(variables[name], in_order=name in by_cell)
        for name in formula.names
        if variables[name].dtype.kind == "U"
    }
    present = {frozenset(term) for term in formula.terms}
    if formula.intercept:
        present.add(frozenset())
    columns = []
    spans_intercept = False
    for term in formula.terms:
        # A factor loses its first level only where the rest of the term is in the model too.
        reduced = {name for name in term if frozenset(term) - {name} in present}
        if not reduced and all(name in levels for name in term):
            spans_intercept = True
            present.add(frozenset())
        choices = [
            levels[name][name in reduced :] if name in levels else [None] for name in term[::-1]
        ]
        for chosen in product(*choices):
            columns.append(_column(term, chosen[::-1], by_cell, cells))
            if len(columns) > MAX_COLUMNS:
                raise InputError(
                    f"The term '{':'.join(term)}' takes the model past {MAX_COLUMNS} coefficients. "
                    "A covariate that holds any text is a factor, with one for each value."
                )
    if formula.intercept and not spans_intercept:
        columns.insert(0, Column("(Intercept)", (), np.ones(cells)))
    return columns


def _levels(values: NDArray[Any], in_order: bool) -> list[str | None]:
    found: list[str | None] = list(dict.fromkeys(values.tolist()))
    return found if in_order else sorted(found, key=lambda level: str(level).casefold())


def _column(
    term: Term, chosen: tuple[str | None, ...], by_cell: Mapping[str, NDArray[Any]], cells: int
) -> Column:
    parts = list(zip(term, chosen, strict=True))
    values = np.ones(cells)
    for name, level in parts:
        if name in by_cell:
            values = values * (by_cell[name] if level is None else by_cell[name] == level)
    trait = tuple(sorted((part for part in parts if part[0] not in by_cell), key=lambda p: p[0]))
    return Column(":".join(name + (level or "") for name, level in parts), trait, values)


def trait_values(trait: Trait, by_animal: Mapping[str, NDArray[Any]], animals: int) -> Floats:
    values = np.ones(animals)
    for name, level in trait:
        values = values * (by_animal[name] if level is None else by_animal[name] == level)
    return values


def independent(matrix: Floats) -> list[int]:
    """The columns that add something to those on their left."""
    kept: list[int] = []
    basis = np.zeros((len(matrix), 0))
    for j, column in enumerate(matrix.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)
        if (length := np.linalg.norm(rest)) > 1e-9 * np.linalg.norm(column):
            kept.append(j)
            basis = np.column_stack([basis, rest / length])
    return kept
