"""The cells of an xlsx, xls or ods file, as text.

A damaged workbook can make calamine abort the process, so it runs in a process of its own.
"""

import datetime as dt
import io
import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from estimators.errors import InputError
from workbench.exchange import limits
from workbench.exchange.sheet_xml import Findings, look_through
from workbench.files import read_bytes

ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MEMORY = 4 * 2**30
_START = (
    "import sys; sys.path[:] = sys.argv[2:]; from workbench.exchange.sheets import serve; serve()"
)


class Sheet(NamedTuple):
    name: str
    rows: list[tuple[int, list[str]]]
    merged: list[tuple[int, int, int]]  # column, first and last row, from 0
    hidden: bool


def read_sheets(path: Path) -> list[Sheet]:
    limits.require_small_file(path)
    data = read_bytes(path)
    if getattr(sys, "frozen", False):  # a packaged app has no interpreter to start
        return unpack(str(path), data)
    try:
        done = subprocess.run(
            [sys.executable, "-c", _START, str(path), *sys.path],
            input=data,
            capture_output=True,
            timeout=30 + len(data) / 100_000,
            check=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.SubprocessError:
        raise InputError(
            f"{path} is damaged, or unpacks to far more than any table. Save it again, or as CSV."
        ) from None
    if isinstance(answer := json.loads(done.stdout), str):
        raise InputError(answer)
    return [Sheet(name, [(n, cells) for n, cells in rows], *rest) for name, rows, *rest in answer]


def serve() -> None:
    """In the other process: a workbook comes in, and its sheets or a refusal go out."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        sys.stdout.write(json.dumps(unpack(sys.argv[1], sys.stdin.buffer.read())))
    except InputError as error:
        sys.stdout.write(json.dumps(str(error)))


def unpack(source: str, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        findings = look_through(source, data) if data.startswith(ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(
                source,
                book.get_sheet_by_name(own.name),
                findings.get(own.name, Findings()),
                own.visible != SheetVisibleEnum.Visible,
            )
            for own in book.sheets_metadata
            if own.typ == SheetTypeEnum.WorkSheet
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(f"{source} is damaged, protected, or not a workbook ({error}).") from None


def _sheet(source: str, sheet: Any, found: Findings, hidden: bool) -> Sheet:
    last_row, last_column = sheet.end or (0, 0)
    for row, column in found.shown:
        last_row, last_column = max(last_row, row), max(last_column, column)
    limits.require_extent(f"{source}, sheet '{sheet.name}'", last_row + 1, last_column + 1)
    grid = {
        row: cells
        for row, cells in enumerate(sheet.to_python(skip_empty_area=False))
        if cells.count("") < len(cells)
    }
    for (row, column), text in found.shown.items():
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    rows = [
        (row + 1, [*map(_text, cells), *[""] * (last_column + 1 - len(cells))])
        for row, cells in sorted(grid.items())
    ]
    merged = [(a[1], a[0], b[0]) for a, b in sheet.merged_cell_ranges or () if b[0] > a[0]]
    return Sheet(sheet.name, [row for row in rows if any(row[1])], merged + found.merged, hidden)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        # A spreadsheet keeps 15 digits. What is longer must not pass for an exact ID or history.
        return f"{cell:.14E}" if abs(cell) >= 1e15 else f"{cell:.15g}"
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
