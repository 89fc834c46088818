"""Write Excel workbooks in which text stays text."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from estimators.errors import InputError
from workbench.exchange.tables import write_csv
from workbench.files import replacing

Rows = Sequence[Sequence[str | float | dt.datetime | None]]


def write_workbook(path: Path, sheets: Mapping[str, Rows]) -> None:
    """The first row of each sheet holds its headings."""
    import xlsxwriter

    data = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(data, options | {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                        # XlsxWriter would take it for its own markup, unless it comes in pieces.
                        sheet.write_rich_string(r, c, cell[0], cell[1], cell[2:])
                    elif cell not in ("", None) and write(r, c, cell, None if r else bold):
                        raise InputError(f"{path}: row {r + 1} does not fit in Excel. Use CSV.")
            sheet.autofit()
            if rows[1:] and rows[1] and isinstance(rows[1][0], dt.datetime):
                sheet.set_column(0, 0, 17)  # autofit leaves no room for the time
    with replacing(path) as partial:
        partial.write_bytes(data.getvalue())


def write_table(path: Path, name: str, rows: Rows) -> None:
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {name: rows})
    elif path.suffix.lower() in (".xls", ".ods", ".tsv"):
        raise InputError(f"{path}: tables are written as .csv or .xlsx.")
    else:
        write_csv(path, rows)
