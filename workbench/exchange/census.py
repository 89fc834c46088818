"""The census table, with a row for each year, and the series of abundances that comes of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from estimators.census.series import Series
from estimators.census.years import CensusYear
from estimators.errors import InputError
from workbench.exchange.tables import Table, read_tables, write_csv
from workbench.exchange.values import Cells, could_be_thousands, is_missing, normal, number

COLUMNS = tuple(field.name for field in fields(CensusYear))
TITLES = ("Year", "N4", "N4 SE", "Acoustic P4", "Acoustic SE", "Aerial P4", "Aerial SE")
_HEADINGS = {name: name for name in COLUMNS} | {"se_n4": "n4_se"}
for _kind in ("acoustic", "aerial"):
    _HEADINGS[f"{_kind}_p4"] = f"p4_{_kind}"
    for _name in (f"{_kind}_se", f"{_kind}_p4_se", f"se_p4_{_kind}", f"se_{_kind}_p4"):
        _HEADINGS[_name] = f"p4_{_kind}_se"
_PLAIN_P4 = {"p4": "p4_acoustic", "p4_se": "p4_acoustic_se", "se_p4": "p4_acoustic_se"}
_MOST_YEARS = 200


def read_census(path: Path, notes: list[str]) -> list[CensusYear]:
    table = only_table(read_tables(path, _HEADINGS | _PLAIN_P4, "year and n4", notes))
    if missing := [name for name in ("year", "n4") if name not in table.columns]:
        raise InputError(
            f"{table.source} has no column {missing[0]}. The columns are {', '.join(COLUMNS)}."
        )
    if others := table.others():
        notes.append(
            f"{table.source}: not read, because the census has no such column: {', '.join(others)}."
        )
    return _years(table)


def census_of_cells(rows: Sequence[Sequence[str]]) -> list[CensusYear]:
    """The table as it was typed in the window."""
    columns = {name: index for index, name in enumerate(COLUMNS)}
    lines = [(line, list(cells)) for line, cells in enumerate(rows, 1)]
    return _years(Table(Path(), "The census table", list(TITLES), columns, lines))


def cells_of(year: CensusYear) -> tuple[str, ...]:
    """Text that reads back as the same numbers."""
    texts = ("" if value is None else f"{value:.10g}" for value in astuple(year))
    return tuple(text + "0" * could_be_thousands(text, ".") for text in texts)


def write_census(path: Path, rows: Sequence[Sequence[str]]) -> None:
    write_csv(path, [COLUMNS, *rows])


def write_series(path: Path, series: Series, labels: Mapping[int, str]) -> None:
    """In the layout that the assessment reads: year, estimate, cv, and a column r_YEAR a year.

    Any `labels`, by year, go in a column `data`.
    """
    labelled = any(labels.values())
    rows: list[list[object]] = [
        ["year", "estimate", "cv", *(f"r_{year}" for year in series.years), *["data"] * labelled]
    ]
    for year, own, row in zip(series.years, series.estimates, series.correlation, strict=True):
        shares = [round(float(value or 0), 6) + 0.0 for value in (own.cv, *row)]
        rows.append([year, round(own.estimate or 0, 1), *shares, *[labels[year]] * labelled])
    write_csv(path, rows, for_excel=False)


def only_table(tables: Sequence[Table]) -> Table:
    """Of a workbook's sheets, the one with the most known columns."""
    most = max(len(table.columns) for table in tables)
    first, *others = (table for table in tables if len(table.columns) == most)
    if others:
        raise InputError(
            f"Both {first.source} and {others[0].source} could be the table. Keep only one."
        )
    return first


def refuse(problems: Sequence[str], most: int = 10) -> None:
    if problems:
        more = [f"And {len(problems) - most:,} more."] * (len(problems) > most)
        raise InputError("\n".join([*problems[:most], *more]))


def _years(table: Table) -> list[CensusYear]:
    problems: list[str] = []
    years, lines = [], dict[int, int]()
    for row in table.rows:
        cells = Cells(table, row, problems)
        if all(is_missing(cells.text(name)) for name in COLUMNS):
            continue
        year = cells.read("year", _year)
        values = [cells.read(n, _whales if "n4" in n else _proportion) for n in COLUMNS[1:]]
        if year is None:
            if is_missing(cells.text("year")):
                cells.complain("year", "it is empty")
        elif lines.setdefault(year, cells.line) != cells.line:
            cells.complain("year", f"{year} is also on line {lines[year]}. Give each year one row")
        elif cells.sound:
            try:
                years.append(CensusYear(year, *values))
            except InputError as error:
                problems.append(f"{table.place(cells.line)}: {error}")
    refuse(problems)
    if not 0 < len(years) <= _MOST_YEARS:
        raise InputError(f"{table.source} has {len(years):,} years. It needs 3 to {_MOST_YEARS}.")
    return sorted(years, key=lambda year: year.year)


def _year(text: str) -> int:
    if not re.fullmatch(r"(19|20)\d\d([.,]0+)?", normal(text), re.ASCII):
        raise ValueError("is not a year, such as 2011")
    return int(normal(text)[:4])


def _whales(text: str) -> float:
    """3,338 is thousands, as no count or SE is 3.338 whales. 33,380 and 3.338 may be either."""
    text = normal(text)
    if re.fullmatch(r"[1-9],\d{3}|[1-9]\d{0,2}([ '’]\d{3}([.,]\d+)?|,\d{3}\.\d+)", text):
        text = re.sub(r"^(\d+)\D", r"\1", text)
    elif could_be_thousands(text) or re.fullmatch(r"[1-9]\d?\.\d{3}", text):
        raise ValueError(
            f"could be thousands or a decimal; write {re.sub('[.,]', '', text)} or "
            f"{text.replace(',', '.')}0"
        )
    return number(text)


def _proportion(text: str) -> float:
    return number(text[:-1]) / 100 if text.endswith("%") else number(text)
