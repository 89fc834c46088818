"""Read one cell. A ValueError's message finishes the sentence "'the value' ..."."""

import math
import re
from collections.abc import Callable
from enum import Enum
from typing import TypeVar

from estimators.errors import InputError
from workbench.catalog.records import tidy
from workbench.exchange.tables import Row, Table

T = TypeVar("T")
E = TypeVar("E", bound=Enum)

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060"))
_MISSING = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "?", "-", "."})
_BROKEN = re.compile(r"#(REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|UNCALCULATED!|#+)")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)


def normal(text: str) -> str:
    """With single spaces, and with the dashes of word processors made hyphens again."""
    return (
        " ".join(text.split())
        if text.isascii()
        else tidy(text.translate(_INVISIBLE)).translate(_DASHES)
    )


def identifier(text: str) -> str:
    """Text that names something. People write ="007" to make a spreadsheet keep the zeros."""
    if re.fullmatch(r"\d[.,]\d+E\+\d\d", text):
        raise ValueError("is a long number that a spreadsheet has rounded; make the column text")
    return normal(found[1] if (found := re.fullmatch(r'="([^"]+)"', text)) else text)


def is_missing(text: str) -> bool:
    return len(text) < 5 and normal(text).casefold() in _MISSING


def number(text: str, least: float = -math.inf, most: float = math.inf) -> float:
    """A number with a decimal point or a decimal comma."""
    if not _NUMBER.fullmatch(text := normal(text)):
        raise ValueError("is not a number")
    value = float(text.replace(",", "."))
    if not (least <= value <= most and math.isfinite(value)):
        raise ValueError(f"is not between {least:g} and {most:g}")
    return value


def number_list(text: str, what: str) -> list[float]:
    """Numbers that someone typed with commas or spaces between them."""
    try:
        return [number(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{what} needs numbers with commas between them, not '{text}'.") from None


def could_be_thousands(text: str, separators: str = ",") -> bool:
    return bool(re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{separators}]\d{{3}}", normal(text)))


def grade(text: str, scale: type[E]) -> E:
    spelled = normal(text).replace(" ", "").upper()
    try:
        return scale(re.sub(r"^3[.,]0+$", "3", spelled))
    except ValueError:
        raise ValueError(f"is none of {', '.join(str(g.value) for g in scale)}") from None


class Cells:
    """One row. Whatever cannot be read is added to `problems`, with its place and its spelling."""

    def __init__(self, table: Table, row: Row, problems: list[str]) -> None:
        self._table, (self.line, self.cells), self._problems = table, row, problems
        self.sound = True

    def text(self, column: str) -> str:
        index = self._table.columns.get(column)
        return "" if index is None else self.cells[index]

    def read(self, column: str, parse: Callable[[str], T]) -> T | None:
        if is_missing(text := self.text(column)):
            return None
        try:
            if _BROKEN.fullmatch(text):
                raise ValueError("is a spreadsheet's error, not a value")
            return parse(text)
        except ValueError as error:
            self.complain(column, f"'{text[:200]}' {error}")
            return None

    def complain(self, column: str, cause: str) -> None:
        index = self._table.columns.get(column)
        heading = column if index is None else self._table.headings[index]
        self._problems.append(
            f"{self._table.place(self.line)}, column {heading}: {cause.rstrip('.')}."
        )
        self.sound = False
