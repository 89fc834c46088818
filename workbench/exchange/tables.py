"""Find the table in a CSV, TSV or spreadsheet file, however it was saved."""

import csv
import datetime as dt
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path

from estimators.errors import InputError
from workbench.exchange.text import read_text
from workbench.files import read_bytes, write_text

SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods"})
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HEADER_WITHIN = 50  # rows
_FORMULA = re.compile(r"'*[=+\-@]")

Row = tuple[int, list[str]]
"""A line's number, and its cells as text with no spaces around them."""


class NoTableError(InputError):
    """The file can be read, but has no row with any of the headings looked for."""


@dataclass(frozen=True)
class Table:
    """`columns` gives the position of each known column; every row is as long as `headings`."""

    path: Path
    source: str
    headings: list[str]
    columns: dict[str, int]
    rows: list[Row]

    def place(self, line: int) -> str:
        return f"{self.source}, line {line}"

    def others(self) -> dict[str, int]:
        """The columns that are not known, by heading. Blank unnamed ones are left out."""
        return {
            heading or f"column {index + 1}": index
            for index, heading in enumerate(self.headings)
            if index not in self.columns.values()
            and (heading or any(r[index] for _, r in self.rows))
        }


def plain(heading: str) -> str:
    """'Midback  Quality' as 'midback_quality'."""
    return "_".join(re.findall(r"[^\W_]+", heading.casefold()))


def read_tables(path: Path, known: Mapping[str, str], wanted: str, notes: list[str]) -> list[Table]:
    """One table for each sheet that has any of the `known` headings, as spelled by plain()."""
    sheets = _workbook(path) if _is_workbook(path) else {"": _delimited(path, known, notes)}
    filled = {name: rows for name, rows in sheets.items() if rows}
    tables, skipped = [], []
    for name, rows in filled.items():
        source = f"{path}, sheet '{name}'" if len(filled) > 1 else str(path)
        header, score = _header(rows, known)
        if score:
            tables.append(_table(path, source, rows[header:], known))
        else:
            skipped.append(f"{source} was passed over: it has no column {wanted}.")
    if not tables:
        cause = f"has no row of headings with {wanted}" if filled else "is empty"
        raise NoTableError(f"{path} {cause}.")
    notes += skipped
    return tables


def write_csv(path: Path, rows: Iterable[Sequence[object]], for_excel: bool = True) -> None:
    """Text that a spreadsheet would calculate gets an apostrophe; Excel needs a byte-order mark."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    write_text(path, text.getvalue(), "utf-8-sig" if for_excel else "utf-8")


def _is_workbook(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in _WORKBOOK_STARTS
    except OSError:
        return False  # reading it as text will say why


def _header(rows: Iterable[Row], known: Mapping[str, str]) -> tuple[int, int]:
    """The row with the most known headings, and how many it has."""
    scores = [
        len({known[name] for cell in cells if (name := plain(cell)) in known})
        for _, cells in islice(rows, _HEADER_WITHIN)
    ]
    best = max(scores, default=0)
    return (scores.index(best) if best else 0), best


def _table(path: Path, source: str, rows: list[Row], known: Mapping[str, str]) -> Table:
    (header_line, headings), *body = rows
    position: dict[str, int] = {}
    for index, heading in enumerate(headings):
        name = known.get(plain(heading), heading)
        if name and position.setdefault(name, index) != index:
            raise InputError(
                f"{source}, line {header_line}: the columns '{headings[position[name]]}' and "
                f"'{heading}' both hold {name}. Rename or remove one."
            )
    width = len(headings)
    for line, cells in body:
        if len(cells) > width and (any(cells[width:]) or _has_split_number(cells)):
            raise InputError(
                f"{source}, line {line}: there are {len(cells)} cells but {width} headings. "
                "Is there a comma inside a value that is not in quotes?"
            )
        if len(cells) != width:
            cells[:] = (cells + [""] * width)[:width]
    columns = {name: index for name, index in position.items() if name in known.values()}
    return Table(path, source, headings, columns, [row for row in body if row[1] != headings])


def _has_split_number(cells: list[str]) -> bool:
    """A stray delimiter at a row's end is harmless, unless a decimal comma put it there."""
    return any(a.lstrip("-").isdigit() and b.isdigit() for a, b in pairwise(cells))


def _delimited(path: Path, known: Mapping[str, str], notes: list[str]) -> list[Row]:
    text = read_text(path, notes)

    def fitness(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_split(text[:100_000], delimiter, strict=False), _HEADER_WITHIN))
        header, score = _header(rows, known)
        return score, len(rows[header][1]) if rows else 0

    try:
        delimiter = max(",;\t|", key=fitness)
        try:
            return list(_split(text, delimiter, strict=True))
        except csv.Error:
            # Spaces after a closing quote are harmless; a quote left open would swallow rows.
            text = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text)
            return list(_split(text, delimiter, strict=True))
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
                cells = [c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise csv.Error(f'line {line}: a quotation mark (") is not closed properly.') from None


def _workbook(path: Path) -> dict[str, list[Row]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(read_bytes(path)))
        grids = {
            n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in book.sheet_names
        }
    except CalamineError as error:
        raise InputError(f"{path} is damaged, protected, or not a workbook ({error}).") from None
    sheets = {}
    for name, grid in grids.items():
        rows = [(line, [_text(cell) for cell in row]) for line, row in enumerate(grid, 1)]
        sheets[name] = [row for row in rows if any(row[1])]
    return sheets


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell).replace("\r\n", "\n").strip()
