"""Capture histories from a table with the columns ch, freq and covariates, or from an .inp file."""

from collections.abc import Sequence
from pathlib import Path
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike

from estimators.errors import InputError, name_some
from estimators.recapture import CaptureHistories
from workbench.catalog.records import folded
from workbench.exchange.inp import read_inp
from workbench.exchange.tables import Table, read_tables
from workbench.exchange.values import could_be_thousands, is_missing, normal, number

_HEADINGS = {"ch": "ch", "freq": "freq", "frequency": "freq"}


def read_histories(
    path: Path,
    notes: list[str],
    groups: Sequence[str] = (),
    covariates: Sequence[str] = (),
    code_page: str | None = None,
) -> CaptureHistories:
    """In a table, `groups` names columns to treat as factors and `covariates` numeric ones."""
    if path.suffix.lower() == ".inp":
        return read_inp(path, groups, covariates, notes)
    table, *more = read_tables(path, _HEADINGS, "'ch'", notes, code_page)
    if more:
        raise InputError(f"{path} has several sheets of histories. Save the one to fit by itself.")
    if "ch" not in table.columns:
        raise InputError(f"{path} has no column 'ch'.")
    others = table.others()
    table.require_unmerged(others.values())
    # A name is matched in any letter case, and the formula then uses it as it was typed.
    asked = {folded(name): name for name in (*groups, *covariates) if name not in others}
    others = {asked.pop(folded(name), name): index for name, index in others.items()}
    if absent := [name for name in (*groups, *covariates) if name not in others]:
        raise InputError(
            f"{path} has no column '{absent[0]}'. It has {name_some(table.headings, 20)}."
        )
    columns = {
        name: _covariate(table, index, factor=name in groups, numeric=name in covariates)
        for name, index in others.items()
    }
    texts = _column(table, table.columns["ch"])
    try:
        labels = [f"line {line}" for line, _ in table.rows]
        return CaptureHistories.from_strings(
            [text.lstrip("'=").strip('"') for text in texts], _counts(table), columns, labels
        )
    except InputError as error:
        raise InputError(f"{table.source}, {error}") from None


def _column(table: Table, index: int) -> list[str]:
    return [cells[index] for _, cells in table.rows]


def _counts(table: Table) -> list[float] | None:
    if (index := table.columns.get("freq")) is None:
        return None
    texts = _column(table, index)
    values = {}
    for text in dict.fromkeys(texts):
        try:
            if could_be_thousands(text, ".,"):
                raise ValueError("should be written without a separator")
            values[text] = number(text, -1e9, 1e9)
        except ValueError as error:
            line = table.rows[texts.index(text)][0]
            raise InputError(f"line {line}, column freq: '{text}' {error}.") from None
    return [values[text] for text in texts]


def _covariate(table: Table, index: int, factor: bool, numeric: bool) -> ArrayLike:
    """Numbers if nearly every cell is one, so that a typing slip cannot turn them into a factor."""
    texts = _column(table, index)
    if not factor:
        try:
            return np.array(texts, float)
        except ValueError:
            values = {text: _number_or_none(text) for text in set(texts) if not is_missing(text)}
        if any("." in text for text in values) and any("," in text for text in values):
            values |= {text: None for text in values if could_be_thousands(text, ".,")}
        words = sum(value is None for value in values.values())
        if numeric or words * 2 < len(values):
            return np.array([values.get(text) for text in texts], float)
    levels = {text: "" if is_missing(text) else normal(text) for text in set(texts)}
    # 'Male', 'male' and 'Male.' are one level, spelled as it first appears.
    keys = {text: normalize("NFKC", own).casefold().rstrip(".") for text, own in levels.items()}
    spelling: dict[str, str] = {}
    return [spelling.setdefault(keys[text], levels[text]) for text in texts]


def _number_or_none(text: str) -> float | None:
    try:
        return number(text)
    except ValueError:
        return None
