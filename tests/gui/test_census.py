"""The Census tab, driven as a curator would."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QComboBox

from tests.analysis.test_census import EXAMPLE, choose, distances, saved, surveyed
from workbench.analysis.census.choices import CensusChoices, stored_census
from workbench.exchange.census import read_census


@pytest.fixture
def own(tmp_path):
    return surveyed(tmp_path / "bench", (2003, 2004))


@pytest.fixture
def tab(user, own):
    user.open(own.catalog.folder, "Curator")
    user.press("F12")
    user.screen.tabs.setCurrentWidget(user.screen.census)
    user.settle()
    return user.screen.census


def test_a_year_is_typed_in_kept_half_finished_and_undone(user, own, tab):
    assert "3.4% a year (95% interval 1.7% to 5.0%)" in user.text()
    user.click("Add a year")
    for text in ("2011", "11000"):
        user.type(text[0])
        user.type(text[1:])
        user.press("Tab")
    assert "N4 of 2011 has no SE" in user.text() and not tab.view.chart.isVisible()
    assert stored_census(own.now).rows[-1][:3] == ("2011", "11000", "")
    user.type("9")
    user.type("00")
    user.press("F12", "Ctrl+1")  # leaving keeps the cell that is being typed in
    assert stored_census(own.now).rows[-1][2] == "900"
    user.press("F12")
    assert "1978 to 2011" in user.text()
    tab.grid.setCurrentCell(12, 0)
    user.click("Remove the year")
    assert stored_census(own.now).rows is None
    user.press("Ctrl+Z")
    assert "1978 to 2011" in user.text() and len(tab.grid.rows()) == 13


def test_tables_are_loaded_given_a_p4_and_saved(user, own, tab, tmp_path):
    user.click("Load a census table…")
    user.choose_path(saved(tmp_path, f"{EXAMPLE.strip()}\n2011,11000,900,70,3,,\n"))
    assert "line 14" in user.text() and stored_census(own.now).rows is None
    user.click("Load a census table…")
    user.choose_path(saved(tmp_path, f"{EXAMPLE.strip()}\n2011,11000,900,,,0.5,0.1\n"))
    user.click("P4 from distances…")
    user.choose_path(distances(tmp_path / "km.csv"))
    user.front.findChild(QComboBox).setCurrentIndex(1)
    user.click("Compute")
    assert "aerial P4 of 2011" in user.text() and "replace the 0.5" in user.text()
    user.click("Put it in the table")
    table = stored_census(own.now).table()
    assert table[-1].n4 == 11000 and table[-1].p4_aerial == pytest.approx(0.71, abs=0.1)
    for title, name in (("Save the table…", "t.csv"), ("Save the series…", "s.csv")):
        user.click(title)
        user.choose_path(tmp_path / name)
    assert read_census(tmp_path / "t.csv", []) == table
    assert "r_2011" in (tmp_path / "s.csv").read_text()
    user.click("Use the published table")
    assert stored_census(own.now) == CensusChoices()


def test_one_tick_adds_photo_id_and_only_curators_edit(user, own, tab):
    tab.photo_id.click()
    tab.in_report.click()
    user.settle()
    assert "1978 to 2004" in user.text() and "census alone gives 3.4%" in user.text()
    assert stored_census(own.now) == replace(CensusChoices(), photo_id=True, in_report=True)
    user.become("Matcher 1")
    user.press("F12")
    tab = user.screen.census
    assert not (tab.grid.editable or tab.photo_id.isEnabled()) and "1978 to 2004" in user.text()


def test_an_edit_does_not_overwrite_another_curators(user, own, tab):
    choose(own, rows=(rows := CensusChoices().cells[1:]))
    tab.grid.item(0, 1).setText("3400")
    user.settle()
    assert stored_census(own.now).rows == rows and tab.grid.rows() == list(rows)
    assert "Make your edit again" in user.text()
