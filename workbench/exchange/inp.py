"""MARK's .inp files: a history, a frequency for each group, covariates, and a semicolon."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from estimators.errors import InputError, counted
from estimators.recapture import CaptureHistories
from workbench.exchange import limits
from workbench.exchange.text import read_text
from workbench.exchange.values import is_missing, number
from workbench.files import write_text

_Record = tuple[int, list[str]]


def read_inp(
    path: Path, groups: Sequence[str], covariates: Sequence[str], notes: list[str]
) -> CaptureHistories:
    """`groups` and `covariates` name the columns; the groups become the factor 'group'."""
    # Only comments can have accents, and they are dropped: so any code page will do.
    text = _uncommented(path, read_text(path, notes, "latin-1"))
    limits.require_extent(path, text.count(";"), 1)
    records = list(_records(path, text))
    if not records:
        raise InputError(f"{path} has no capture histories.")
    width = Counter(len(fields) for _, fields in records).most_common(1)[0][0]
    limits.require_extent(path, len(records), width)
    for line, fields in records:
        if len(fields[0]) > limits.MAX_CELL_LENGTH:
            raise limits.too_long(f"{path}, line {line}")
        if not re.fullmatch(r"[01.]+", fields[0]):
            raise InputError(
                f"{path}, line {line}: '{fields[0][:60]}' is not a history of 0, 1 and '.'. "
                "(A table with commas and headings must be named .csv.)"
            )
        if len(fields) != width or width < 2:
            raise InputError(
                f"{path}, line {line}: the record has {counted(len(fields) - 1, 'number')} after "
                f"its history, not {max(width - 1, 1)}. Is a frequency, a covariate or ';' missing?"
            )
    groups = _name_groups(path, width - 1, groups, covariates)
    values = _numbers(path, records, len(groups))
    rows, group = np.nonzero(values[:, : len(groups)])
    columns: dict[str, ArrayLike] = {
        name: values[rows, len(groups) + index] for index, name in enumerate(covariates)
    }
    if len(groups) > 1:
        columns["group"] = np.array(groups)[group]
    histories = [records[row][1][0] for row in rows]
    labels = [f"line {records[row][0]}" for row in rows]
    try:
        return CaptureHistories.from_strings(histories, values[rows, group], columns, labels)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None


def write_inp(path: Path, histories: CaptureHistories, header: Sequence[str]) -> None:
    """One group, with each record's label in a comment, in the ASCII that MARK expects."""
    lines = [_comment(line) for line in header]
    counts = np.where(histories.lost, -histories.counts, histories.counts)
    for row, history in enumerate(histories.strings()):
        label = [_comment(histories.labels[row])] if histories.labels else []
        values = [f"{column[row]:.10g}" for column in histories.covariates.values()]
        lines.append(" ".join([*label, history, f"{counts[row]:.0f}", *values]) + ";")
    write_text(path, "\r\n".join(lines) + "\r\n", "ascii")


def _comment(text: str) -> str:
    safe = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)", " ", " ".join(text.split())).replace(";", ",")
    return f"/* {safe.encode('ascii', 'backslashreplace').decode()} */"


def _uncommented(path: Path, text: str) -> str:
    """Comments become blanks, and keep their line ends so that lines keep their numbers."""
    kept, start = [], 0
    while (opening := text.find("/*", start)) >= 0:
        if (closing := text.find("*/", opening + 2)) < 0:
            line = text.count("\n", 0, opening) + 1
            raise InputError(f"{path}, line {line}: the comment is never closed with */.")
        kept += [text[start:opening], " ", "\n" * text.count("\n", opening, closing)]
        start = closing + 2
    return "".join([*kept, text[start:]])


def _records(path: Path, text: str) -> Iterator[_Record]:
    line = 1
    *whole, rest = text.split(";")
    for chunk in whole:
        if fields := chunk.split():
            yield line + chunk.count("\n", 0, chunk.index(fields[0])), fields
        line += chunk.count("\n")
    if fields := rest.split():
        line += rest.count("\n", 0, rest.index(fields[0]))
        raise InputError(
            f"{path}, line {line}: the record '{fields[0][:60]}' does not end with ';'. "
            "(A table with commas and headings must be named .csv.)"
        )


def _name_groups(
    path: Path, columns: int, groups: Sequence[str], covariates: Sequence[str]
) -> Sequence[str]:
    start = f"{path} has {counted(columns, 'column')} after each history"
    if columns > 1 and not groups and not covariates:
        raise InputError(
            f"{start}, and the file does not say which are groups and which are covariates. "
            "Name them with --groups a,b and --covariates x,y."
        )
    if max(len(groups), 1) + len(covariates) != columns:
        raise InputError(
            f"{start}, but the names account for {max(len(groups), 1) + len(covariates)}: "
            f"{counted(max(len(groups), 1), 'group')} (--groups) and "
            f"{counted(len(covariates), 'covariate')} (--covariates)."
        )
    for names in (groups, [*covariates, "group"]):
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"The name '{repeated[0]}' is used twice.")
    return groups or ["all"]


def _numbers(path: Path, records: Sequence[_Record], groups: int) -> np.ndarray:
    try:
        values = np.array([fields[1:] for _, fields in records], float)
        # NumPy reads 1_0 as 10.
        if (abs(values) <= 1e9).all() and not any("_" in "".join(own) for _, own in records):
            return values
    except ValueError:
        pass
    values = np.empty((len(records), len(records[0][1]) - 1))
    for row, (line, fields) in enumerate(records):
        for column, text in enumerate(fields[1:]):
            most = 1e9 if column < groups else np.inf
            try:
                if "," in text and column < groups:
                    raise ValueError("is not a whole number")
                values[row, column] = (
                    np.nan if column >= groups and is_missing(text) else number(text, -most, most)
                )
            except ValueError as error:
                raise InputError(f"{path}, line {line}: '{text[:60]}' {error}.") from None
    return values
