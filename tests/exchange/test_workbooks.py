"""The xls and ods fixtures are the xlsx ones, saved again by LibreOffice."""

import datetime as dt
import zipfile

import pytest
import xlsxwriter

from estimators.errors import InputError
from estimators.recapture.formula import parse_formula
from tests.support import ROOT
from workbench.exchange import limits
from workbench.exchange.histories import read_histories
from workbench.exchange.sheets import read_sheets
from workbench.exchange.sources import read_sources

SHEETS = ROOT / "tests" / "fixtures" / "sheets"


def workbook(path, fill):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for line, cells in enumerate([["date", "whale_id"], ["2011-04-19"], ["2011-04-20"]]):
            sheet.write_row(line, 0, cells)
        fill(sheet)
    return path


def edited(source, path, part, old, new):
    with zipfile.ZipFile(source) as given, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as made:
        assert old in given.read(part)
        for name in given.namelist():
            made.writestr(name, given.read(name).replace(old, new, name == part))
    return path


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_kind_of_workbook_gives_the_same_rows(suffix):
    batch = read_sources([SHEETS / f"sightings.{suffix}"])
    assert batch.problems == []
    assert [
        (str(row.date), row.time, row.name, *map(str, row.scores.values()), *row.details.values())
        for row in batch.tables[0]
    ] == [
        ("2011-04-19", "23:05:00", "007", "2- H+", 71.25, "Utqiaġvik\nsecond line"),
        ("1985-05-03", "23:59:59", "7", "3 X", -0.5, "NA"),
    ]
    assert [(day.date, day.hours) for day in batch.effort] == [(dt.date(2011, 4, 19), 3.5)]


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_shown_zeros_are_kept_and_an_error_is_not_an_empty_cell(suffix):
    batch = read_sources([SHEETS / f"traps.{suffix}"])
    assert [row.name for row in batch.tables[0]] == ["007"]
    assert "line 3, column whale_id: '#DIV/0!' is a spreadsheet's error" in batch.problems[0]


@pytest.mark.parametrize(
    ("fill", "cause"),
    [
        (lambda sheet: sheet.write("XFD1048576", "x"), "row 1,048,576 and column 16,384"),
        (lambda sheet: sheet.write("ALL900000", "x"), "25,000,000 cells"),
        (lambda sheet: sheet.merge_range("B2:B3", "A"), "merged down to line 3"),
        (lambda sheet: sheet.write("B2", 12345678901234567890), "a spreadsheet has rounded"),
        (lambda sheet: sheet.write("B2", "a\0b"), "line 2: a cell holds a NUL"),
        (lambda sheet: sheet.write_formula("B2", "=A2", None, ""), "#UNCALCULATED!"),
    ],
)
def test_what_a_workbook_cannot_say_is_refused(tmp_path, fill, cause):
    assert cause in read_sources([workbook(tmp_path / "t.xlsx", fill)]).problems[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<table:table-row ", b'<table:table-row table:number-rows-repeated="99999999" ', "row"),
        (b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="9999" ', "col"),
        (b"<text:p>date", b'<text:p><text:s text:c="2000000000"/>date', "a cell is longer"),
    ],
)
def test_a_small_ods_that_stands_for_a_huge_one_is_refused(tmp_path, old, new, cause):
    path = edited(SHEETS / "traps.ods", tmp_path / "t.ods", "content.xml", old, new)
    with pytest.raises(InputError, match=f"{cause}.*limit"):
        read_sheets(path)


def test_what_a_workbook_unpacks_to_is_limited(tmp_path):
    data = bytearray((SHEETS / "traps.xlsx").read_bytes())
    size = data.index(b"PK\x01\x02") + 24  # of the first part, in the archive's directory
    data[size : size + 4] = (2 * 10**9).to_bytes(4, "little")
    (tmp_path / "t.xlsx").write_bytes(data)
    with pytest.raises(InputError, match="unpacks to 2,000 MB; the limit is 500 MB"):
        read_sheets(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("t.csv", "ch,a\n01," + "x" * 40_000, "line 2: a cell is longer"),
        ("t.csv", "ch,a\n01," + "x" * 200_000, "line 2: .* a cell is longer"),
        ("t.csv", "ch" + ",a" * 1_000, "column 1,001"),
        ("t.csv", "ch\n" + "01\n" * 100, "row 101"),
        ("t.inp", "01 1;\n" * 101, "row 101"),
        ("t.inp", "01" * 20_000 + " 1;", "line 1: a cell is longer"),
    ],
    ids=range(6),
)
def test_text_past_a_limit_is_refused(tmp_path, monkeypatch, name, text, cause):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_histories(tmp_path / name, [])


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("a+" * 1_001, "2,000 char"), ("*".join("abcdefghi"), "256 terms"), ("(" * 21, "nested")],
    ids=range(3),
)
def test_a_formula_past_a_limit_is_refused(formula, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(formula)
