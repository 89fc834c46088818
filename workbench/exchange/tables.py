"""Find the table in a CSV, TSV or spreadsheet file, however it was saved."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

from estimators.errors import InputError
from workbench.exchange import limits
from workbench.exchange.delimited import FORMULA, HEADER_WITHIN, read_delimited
from workbench.exchange.delimited import Row as Row
from workbench.exchange.sheets import XLS, ZIP, Sheet, read_sheets
from workbench.exchange.text import read_text
from workbench.files import write_text

SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
_VALUE = r"\d[\d\W]*"


class NoTableError(InputError):
    """The file can be read, but has no row with any of the headings looked for."""


class _ShapeError(InputError):
    """The rows do not fit under the headings."""


@dataclass(frozen=True)
class Table:
    """`columns` gives the position of each known column; every row is as long as `headings`."""

    path: Path
    source: str
    headings: list[str]
    columns: dict[str, int]
    rows: list[Row]
    merged: Sequence[tuple[int, int, int]] = ()  # as in Sheet

    def place(self, line: int) -> str:
        return f"{self.source}, line {line}"

    def named(self) -> dict[str, int]:
        """Every column by its heading. Blank unnamed ones are left out."""
        found = {}
        for index, heading in enumerate(self.headings):
            if heading or any(cells[index] for _, cells in self.rows):
                name = heading or f"column {index + 1}"
                while name in found or (not heading and name in self.headings):
                    name += f" (column {index + 1})"
                found[name] = index
        return found

    def others(self) -> dict[str, int]:
        """The columns that are not known, by heading."""
        return {name: i for name, i in self.named().items() if i not in self.columns.values()}

    def require_unmerged(self, columns: Iterable[int]) -> None:
        """Only the first row of a merged cell has its value. It may be each row's, or their sum."""
        used, start = set(columns), self.rows[0][0] if self.rows else 0
        for index, first, last in self.merged:
            if index in used and first + 1 >= start > 0:
                raise InputError(
                    f"{self.place(first + 1)}, column {self.headings[index]}: the cell is merged "
                    f"down to line {last + 1}. Unmerge it, and give each row its own value."
                )


def plain(heading: str) -> str:
    """'Midback  Quality' as 'midback_quality'."""
    return "_".join(re.findall(r"[^\W_]+", heading.casefold()))


def read_tables(
    path: Path,
    known: Mapping[str, str],
    wanted: str,
    notes: list[str],
    code_page: str | None = None,
    any_headings: bool = False,
) -> list[Table]:
    """One table for each sheet that has any of the `known` headings, as spelled by plain().

    With `any_headings`, so is a sheet that has none of them, but starts with a row of words.
    """
    if (start := _first_bytes(path)) in (ZIP, XLS):
        sheets = read_sheets(path)
    else:
        rows = read_delimited(path, read_text(path, notes, code_page), partial(_fitness, known))
        sheets = [Sheet("", rows, [], hidden=False)]
    filled = [sheet for sheet in sheets if sheet.rows]
    tables, skipped = [], []
    for sheet in filled:
        source = f"{path}, sheet '{sheet.name}'" if len(filled) > 1 else str(path)
        header, score = _header(sheet.rows, known)
        if sheet.hidden and not all(other.hidden for other in filled):
            skipped.append(f"{source} was passed over: it is hidden.")
        elif score or (any_headings and _could_be_headings(sheet.rows[header:])):
            try:
                table = _table(path, source, sheet.rows[header:], known, sheet.merged, any_headings)
            except _ShapeError:
                if score:
                    raise
                skipped.append(f"{source} was passed over: it has no column {wanted}.")
            else:
                table.require_unmerged(table.columns.values())
                tables.append(table)
        else:
            skipped.append(f"{source} was passed over: it has no column {wanted}.")
    if start == XLS and tables:
        notes.append(
            f"{path.name} is in Excel's old format, where an error such as #REF! is read as an "
            "empty cell, and a number shown as 007 as 7. If it has either, save it as xlsx."
        )
    if not tables:
        cause = f"has no row of headings with {wanted}" if filled else "is empty"
        raise NoTableError(f"{path} {cause}.")
    notes += skipped
    return tables


def write_csv(path: Path, rows: Iterable[Sequence[object]], for_excel: bool = True) -> None:
    """Text that a spreadsheet would calculate gets an apostrophe; Excel needs a byte-order mark."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    write_text(path, text.getvalue(), "utf-8-sig" if for_excel else "utf-8")


def _first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError:
        return b""  # reading it as text will say why


def _header(rows: Sequence[Row], known: Mapping[str, str]) -> tuple[int, int]:
    """The row with the most known headings, and how many; else the first that is no title."""
    top = [cells for _, cells in rows[:HEADER_WITHIN]]
    scores = [len({known[name] for c in cells if (name := plain(c)) in known}) for cells in top]
    widths = [len(cells) - cells.count("") for cells in top]
    if not top:
        return 0, 0
    wide = next(index for index, width in enumerate(widths) if width * 3 >= max(widths) * 2)
    best = max(range(len(top)), key=lambda index: (scores[index], index == wide))
    # 'Survey: Spring 2011' above a sheet with headings of its own is a title.
    titled = scores[best] == 1 and best < wide and _could_be_headings(rows[wide : wide + 2])
    return (wide, scores[wide]) if titled else (best, scores[best])


def _fitness(known: Mapping[str, str], rows: Sequence[Row]) -> tuple[int, int]:
    header, score = _header(rows, known)
    return score, len(rows[header][1]) if rows else 0


def _could_be_headings(rows: Sequence[Row]) -> bool:
    cells = [cell for cell in rows[0][1] if cell]
    return len(rows) > 1 and len(cells) > 1 and not any(re.fullmatch(_VALUE, c) for c in cells)


def _table(
    path: Path,
    source: str,
    rows: list[Row],
    known: Mapping[str, str],
    merged: Sequence[tuple[int, int, int]],
    repeats: bool,
) -> Table:
    """With `repeats`, several unknown columns may share a heading."""
    (header_line, headings), *body = rows
    limits.require_extent(source, len(rows), len(headings))
    for line, cells in rows:
        if len(text := "".join(cells)) > limits.MAX_CELL_LENGTH:
            _require_short(f"{source}, line {line}", cells)
        if "\0" in text:
            raise InputError(
                f"{source}, line {line}: a cell holds a NUL character, which cannot be stored. "
                "Type the cell again."
            )
    position: dict[str, int] = {}
    for index, heading in enumerate(headings):
        name = known.get(plain(heading), "" if repeats else heading)
        if name and position.setdefault(name, index) != index:
            raise _ShapeError(
                f"{source}, line {header_line}: the columns '{headings[position[name]]}' and "
                f"'{heading}' both hold {name}. Rename or remove one."
            )
    width = len(headings)
    for line, cells in body:
        if len(cells) > width and (any(cells[width:]) or _has_split_number(cells)):
            raise _ShapeError(
                f"{source}, line {line}: there are {len(cells)} cells but {width} headings. "
                "Is there a comma inside a value that is not in quotes?"
            )
        if len(cells) != width:
            cells[:] = (cells + [""] * width)[:width]
    columns = {name: index for name, index in position.items() if name in known.values()}
    body = [row for row in body if row[1] != headings]
    return Table(path, source, headings, columns, body, merged)


def _require_short(place: str, cells: list[str]) -> None:
    if max(map(len, cells)) > limits.MAX_CELL_LENGTH:
        raise limits.too_long(place)


def _has_split_number(cells: list[str]) -> bool:
    """A stray delimiter at a row's end is harmless, unless a decimal comma put it there."""
    return any(a.lstrip("-").isdigit() and b.isdigit() for a, b in pairwise(cells))
