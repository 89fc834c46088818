"""Split text at commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from estimators.errors import InputError
from workbench.exchange import limits

HEADER_WITHIN = 50  # rows
FORMULA = re.compile(r"'*[=+\-@]")

Row = tuple[int, list[str]]
"""A line's number, and its cells as text with no spaces around them."""


def read_delimited(
    path: Path, text: str, rate: Callable[[list[Row]], tuple[int, int]]
) -> list[Row]:
    """The delimiter is the one whose first rows `rate` thinks most of."""

    def split(delimiter: str) -> list[Row]:
        rows = []
        for line, cells in _split(text, delimiter, strict=True):
            rows.append((line, cells))
            limits.require_extent(path, len(rows), len(cells))
        return rows

    def fitness(delimiter: str) -> tuple[int, int]:
        return rate(list(islice(_split(text[:100_000], delimiter, strict=False), HEADER_WITHIN)))

    try:
        delimiter = max(",;\t|", key=fitness)
        try:
            return split(delimiter)
        except csv.Error:
            # Spaces after a closing quote are harmless; a quote left open would swallow rows.
            text = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text)
            return split(delimiter)
    except csv.Error as error:
        raise InputError(f"{path}, {error}") from None


def _split(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    guarded = "'" in text
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if guarded:
                cells = [c[1:] if c[:1] == "'" and FORMULA.match(c) else c for c in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = 'a quotation mark (") is not closed properly'
        if "field limit" in str(error):
            cause += f", or a cell is longer than the limit, {limits.MAX_CELL_LENGTH:,} characters"
        raise csv.Error(f"line {line}: {cause}.") from None
