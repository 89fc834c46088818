"""The File menu's exports, and users' text wherever it shows or goes."""

import csv
import html
import zipfile

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QLabel, QTabBar, QWidget
from python_calamine import CalamineWorkbook

from tests.support import MARKED, sighting
from workbench.analysis.export import estimate
from workbench.analysis.formats import export_as
from workbench.analysis.options import Options
from workbench.catalog.matching import propose_match
from workbench.catalog.people import join
from workbench.exchange.histories import read_histories
from workbench.exchange.outgoing import ExportChoices, stored_choices
from workbench.gui.workspace import SCREENS

ODD = '<b>Utqiaġvik &lt; R&D */ ; "q" \\n $\\x$'
WHALES = ["=1+1", "<r>a & b</r>", "{=A1}", "+1", f"{ODD} whale"]
SURVEYS = [f"=1+1 {ODD}", f"<i>{ODD}"]
NOTE = f"=1+1\n{ODD}"


@pytest.fixture
def awkward(bench):
    rows = [
        sighting(f"{year}-04-19", MARKED, whale_id=whale, survey=survey, notes=NOTE)
        for year, survey in zip((2010, 2011), SURVEYS, strict=True)
        for whale in [*WHALES[::-1], f"{ODD} {year}"]
    ]
    bench.add(*rows, sighting("2011-04-19", whale_id=f"{ODD} new", survey=SURVEYS[1]))
    propose_match(bench.catalog, join(bench.catalog, f"{ODD} matcher"), 6, 12)
    return bench


def test_the_menu_asks_exports_and_remembers(user, bench, tmp_path):
    bench.add(sighting("2011-04-19", MARKED, whale_id="W1"))
    user.open(bench.catalog.folder, "Curator")
    user.choose("Wildbook bulk import…")
    user.fill("Locality", "Point Barrow")
    user.click("Export…")
    user.choose_path(tmp_path / "w.xlsx")
    assert "Wrote 1 encounter" in user.text() and "w pictures" in user.text()
    user.click("Close")
    assert stored_choices(bench.now) == ExportChoices(locality="Point Barrow")
    for title, name in (("Darwin Core Archive…", "d.zip"), ("SOCPROG workbook…", "s.xlsx")):
        user.choose(title)
        user.click("Export…")
        user.choose_path(tmp_path / name)
        user.click("Close")
    for title, name in (("Sighting table…", "t.xlsx"), ("Capture histories for MARK…", "h.inp")):
        user.choose(title)
        user.choose_path(tmp_path / name)
    assert all((tmp_path / name).exists() for name in ("s.xlsx", "t.xlsx", "h.inp"))
    assert b"Point Barrow" in zipfile.ZipFile(tmp_path / "d.zip").read("occurrence.txt")


def test_text_stays_text_in_files(awkward, tmp_path):
    estimate(awkward.catalog, tmp_path, Options(replicates=0))
    for format_ in ("sightings", "wildbook", "socprog"):
        for suffix in ("xlsx", "csv"):
            export_as(awkward.catalog, format_, tmp_path / f"{format_}.{suffix}", ExportChoices())
        with (tmp_path / f"{format_}.csv").open(encoding="utf-8-sig", newline="") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert {"'=1+1", WHALES[-1]} <= cells and not any(c.startswith(("=", "+")) for c in cells)
    for name in ("sightings", "wildbook", "socprog", "tables"):
        book = CalamineWorkbook.from_path(path := tmp_path / f"{name}.xlsx")
        sheets = [book.get_sheet_by_name(sheet).to_python() for sheet in book.sheet_names]
        cells = {cell for rows in sheets for row in rows for cell in row}
        assert set(WHALES) <= cells and (NOTE in cells or name in ("socprog", "tables"))
        parts = zipfile.ZipFile(path)
        assert not any(b"<f" in parts.read(p) for p in parts.namelist() if "worksheets/" in p)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<b>" not in page and all(name in html.unescape(page) for name in SURVEYS)
    pdf = "".join(
        "".join(p.extract_text().split()) for p in PdfReader(tmp_path / "report.pdf").pages
    )
    assert all(name.replace(" ", "") in pdf for name in SURVEYS)
    assert len(read_histories(tmp_path / "histories.inp", []).strings()) == 7
    assert (tmp_path / "rerun-in-rmark.R").read_text("ascii").count("Utqia\\U{121}vik") == 4


def taken_for_markup(window):
    """Texts with a user's words in them that Qt would not show as they were typed."""

    def as_tip(text):
        return "<b>Utq" in text and GuiQt.mightBeRichText(text)

    def as_mnemonic(text):
        return "R&D" in text

    for widget in window.findChildren(QWidget):
        texts = [(widget.toolTip(), as_tip)]
        if isinstance(widget, QLabel) and widget.textFormat() is not Qt.TextFormat.PlainText:
            texts.append((widget.text(), lambda text: "<b>Utq" in text))
        elif isinstance(widget, QAbstractButton):
            texts.append((widget.text(), as_mnemonic))
        elif isinstance(widget, QTabBar):
            texts += [(widget.tabText(tab), as_mnemonic) for tab in range(widget.count())]
        elif isinstance(widget, QAbstractItemView) and (model := widget.model()):
            cells = (model.index(row, column) for row in range(15) for column in range(15))
            tips = (cell.data(Qt.ItemDataRole.ToolTipRole) for cell in cells if cell.isValid())
            texts += [(tip or "", as_tip) for tip in tips]
        yield from (text for text, spoiled in texts if spoiled(text))
    yield from (a.text() for a in window.findChildren(QAction) if as_mnemonic(a.text()))


def test_text_stays_text_on_every_screen(user, awkward):
    estimate(awkward.catalog, awkward.catalog.folder / "report", Options(replicates=0))
    user.open(awkward.catalog.folder, f"{ODD} reviewer")
    showing = 0
    for kind in SCREENS:
        user.window.workspace.go_to(kind.title)
        user.settle()
        for bar in user.screen.findChildren(QTabBar):
            for tab in range(bar.count()):
                bar.setCurrentIndex(tab)
                user.settle()
        showing += ODD in user.text()
        assert list(taken_for_markup(user.window)) == [], kind.title
    assert showing
    page = user.window.workspace.screens["Report"].page.toPlainText()
    assert all(name in page for name in SURVEYS)
