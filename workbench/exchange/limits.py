"""How large a table may be. Each limit is far above a catalogue of 110,000 images."""

from contextlib import suppress
from pathlib import Path

from estimators.errors import InputError

MAX_BYTES = 500_000_000  # of a file, and of what a workbook unpacks to
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 25_000_000  # rows times columns, filled or not
MAX_CELL_LENGTH = 32_767  # Excel's own, so that whatever comes in can go out again


def require_small_file(path: Path) -> None:
    with suppress(OSError):  # reading it will say why
        require_bytes(f"{path} has", path.stat().st_size)


def require_bytes(start: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{start} {size / 1e6:,.0f} MB; the limit is {MAX_BYTES / 1e6:,.0f} MB.")


def require_extent(source: object, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} reaches row {rows:,} and column {columns:,}; the limit is {MAX_ROWS:,} "
            f"rows, {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Delete any stray cell far "
            "from the table, or split the table."
        )


def too_long(place: str) -> InputError:
    return InputError(f"{place}: a cell is longer than the limit, {MAX_CELL_LENGTH:,} characters.")
