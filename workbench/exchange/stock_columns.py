"""Read the columns of an assessment's table. Every message names the file and the line."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from estimators.assessment.data import first_contradiction
from estimators.errors import InputError, name_some
from workbench.exchange.stock_tables import Content, Kind
from workbench.exchange.tables import plain
from workbench.exchange.values import Cells, could_be_thousands, number

T = TypeVar("T")
_CORRELATION = re.compile(r"(?:r|x|corr?|correlation)?_?(\d{1,4})(?:_0+)?", re.ASCII)


def whole(text: str, least: int, most: int) -> int:
    if not (value := number(text, least, most)).is_integer():
        raise ValueError("is not a whole number")
    return int(value)


def year(text: str) -> int:
    return whole(text, 1500, 2500)


def whales(text: str) -> float:
    if could_be_thousands(text, ".,"):
        raise ValueError("could be thousands or a fraction; write it without a separator")
    return number(text, 0, 1e8)


def positive(text: str, most: float) -> float:
    if (value := number(text, 0, most)) == 0:
        raise ValueError("must be above 0")
    return value


class Columns:
    def __init__(self, content: Content, kind: Kind, notes: list[str]) -> None:
        self.table, self.kind, self.notes = content.table(kind), kind, notes
        if not self.table.rows:
            raise InputError(f"{content.name} has no rows under its headings.")
        for heading in self.table.others():
            if not (
                kind in (Kind.ABUNDANCES, Kind.AGES) and _CORRELATION.fullmatch(plain(heading))
            ):
                self.note(f"the column '{heading}' is not used.")

    def has(self, column: str) -> bool:
        index = self.table.columns.get(column)
        return index is not None and any(cells[index] for _, cells in self.table.rows)

    def with_only(self, row: int) -> "Columns":
        alone = copy(self)
        alone.table = replace(self.table, rows=[self.table.rows[row]])
        return alone

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.table.place(self.table.rows[row][0])}: {cause}")

    def note(self, text: str) -> None:
        self.notes.append(f"{self.table.source}: {text}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """For a fault of the rows together."""
        try:
            yield
        except InputError as error:
            lines = [line for line, _ in self.table.rows]
            span = f"lines {min(lines)} to {max(lines)}" if lines[1:] else f"line {lines[0]}"
            raise InputError(f"{self.table.source}, {span}: {error}") from None

    def optional(self, column: str, parse: Callable[[str], T]) -> list[T | None]:
        problems: list[str] = []
        found = [Cells(self.table, row, problems).read(column, parse) for row in self.table.rows]
        if problems:
            raise InputError(problems[0])
        return found

    def read(self, column: str, parse: Callable[[str], T]) -> list[T]:
        if column not in self.table.columns:
            raise InputError(
                f"{self.table.source} has no column {column}. It needs {self.kind.form.wanted}."
            )
        found = self.optional(column, parse)
        if None in found:
            raise self.fault(found.index(None), f"the column {column} is empty.")
        return [value for value in found if value is not None]

    def sort_by(self, column: str, parse: Callable[[str], float], repeats: bool = False) -> None:
        keys = self.read(column, parse)
        for row, key in enumerate(keys):
            if keys.index(key) != row and not repeats:
                earlier = self.table.rows[keys.index(key)][0]
                raise self.fault(row, f"{column} {key:g} is also on line {earlier}.")
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self.table = replace(self.table, rows=[self.table.rows[row] for row in order])

    def years(self, usual: tuple[int, int]) -> tuple[int, int]:
        """The span in which a composition was sampled. One row may give it for all."""
        first, last = ({*self.optional(c, year)} - {None} for c in ("first_year", "last_year"))
        if not first and not last:
            return usual
        if len(first) != 1 or len(last) != 1:
            with self.blamed():
                raise InputError("Give one first_year and one last_year for the whole table.")
        return first.pop() or 0, last.pop() or 0

    def edges(self) -> list[float]:
        """Of length classes, which this sorts. The last class needs no upper end."""
        metres = partial(number, least=0, most=100)
        self.sort_by("from_m", metres)
        starts, ends = self.read("from_m", metres), self.optional("to_m", metres)
        for row, (end, start) in enumerate(zip(ends, starts[1:], strict=False), 1):
            if end is not None and abs(end - start) > 1e-6:
                raise self.fault(
                    row, f"this class starts at {start:g} m, but the one before ends at {end:g} m."
                )
        return [*starts, ends[-1] or starts[-1] + 1]

    def correlation(self, keys: Sequence[int], what: str, used: int) -> list[list[float]]:
        """From columns such as r_1978, of which one triangle is enough.

        The first `used` rows must be positive definite.
        """
        given = np.full((len(keys), len(keys)), np.nan)
        for heading, index in self.table.others().items():
            if not (found := _CORRELATION.fullmatch(plain(heading))):
                continue
            if (key := int(found[1])) not in keys:
                self.note(f"the column '{heading}' is not used, since no row is for {key}.")
            elif keys.count(key) > 1:
                raise self.fault(keys.index(key), f"'{heading}' could be for two rows of {key}.")
            else:
                self.table = replace(self.table, columns=self.table.columns | {heading: index})
                values = self.optional(heading, partial(number, least=-1, most=1))
                given[:, keys.index(key)] = np.array(values, float)
        for row, column in np.argwhere(np.tril(np.abs(given - given.T) > 1e-6)).tolist():
            raise self.fault(
                row,
                f"the correlation of {keys[row]} with {keys[column]} is {given[row, column]:g} "
                f"here, but {given[column, row]:g} in the row of {keys[column]}.",
            )
        for row in np.flatnonzero(np.abs(np.diag(given) - 1) > 1e-6).tolist():
            raise self.fault(row, f"the correlation of {keys[row]} with itself must be 1.")
        matrix = np.fmax(given, given.T)
        np.fill_diagonal(matrix, 1)
        if lacking := [key for row, key in enumerate(keys) if np.isnan(matrix[row, :row]).any()]:
            self.note(f"correlations that are not given, for {name_some(lacking)}, are taken as 0.")
        matrix = np.nan_to_num(matrix)
        if (bad := first_contradiction(matrix[:used, :used])) is not None:
            raise self.fault(
                bad,
                f"the covariance matrix of the {what} is not positive definite: the correlations "
                f"of {keys[bad]} and the rows before it contradict one another. Look for a "
                "mistyped one.",
            )
        return [list(row) for row in matrix.tolist()]
