from dataclasses import replace

import pytest
from PySide6.QtWidgets import QListWidget

from tests.support import Bench
from workbench.analysis.census.choices import change_census, published_rows
from workbench.analysis.stock.choices import Choices, store_choices, stored_choices
from workbench.exchange.stock_tables import Kind

QUICK = Choices(scenario="1998-proportions", sample_size=20)


@pytest.fixture
def bench(tmp_path):
    own = Bench(tmp_path / "bench")
    store_choices(own.catalog, "Curator", QUICK)
    yield own
    own.catalog.close()


def listed(user):
    screens = user.window.workspace.sidebar.findChild(QListWidget)
    return [screens.item(k).text() for k in range(screens.count()) if not screens.isRowHidden(k)]


def test_a_curator_assesses_projects_and_exports_with_a_table_of_their_own(user, bench, tmp_path):
    user.open(bench.catalog.folder, "Curator")
    user.press("F12")
    screen = user.screen
    (limits := tmp_path / "limits.csv").write_text("year,strikes\n2005,x\n")
    user.choose("Use a schedule…")
    user.choose_path(limits)
    assert "limits.csv, line 2, column strikes" in user.text()
    assert stored_choices(bench.now) == QUICK

    user.press("F5")
    assert "Carrying capacity" in screen.assessment.page.toPlainText()
    fit = screen.assessing.shown.run.fit
    limits.write_text("year,strikes\n2005,500\n")
    user.choose("Use a schedule…")
    user.choose_path(limits)
    assert "changed since. Project again." in user.text()
    user.press("Shift+F5")
    assert "from 2005 to 2055 is over 99%" in screen.projection.page.toPlainText()
    assert screen.assessing.shown.run.fit is fit
    assert stored_choices(bench.now).tables[Kind.STRIKES].rows == ((2, ("2005", "500")),)

    user.choose("Export the assessment…")
    user.choose_path(tmp_path)
    assert "With 500 strikes" in (tmp_path / "assessment.html").read_text("utf-8")
    user.press("Ctrl+Z")
    assert screen.assessing.choices == QUICK
    screen.assessment.seed.setValue(5)
    assert "changed since. Assess again." in user.text()
    user.press("Ctrl+1")
    assert stored_choices(bench.now) == replace(QUICK, seed=5)


def test_others_reach_it_from_the_menu_and_store_nothing(user, bench):
    user.open(bench.catalog.folder, "Matcher 1")
    assert "Stock" not in listed(user)
    user.choose("Stock")
    user.screen.assessment.seed.setValue(5)
    assert not user.screen.assessment.in_report.isEnabled()
    user.press("Ctrl+1")
    assert stored_choices(bench.now) == QUICK
    user.become("Curator")
    assert "Stock" in listed(user)
    user.press("F12", "Ctrl+1")
    assert stored_choices(bench.now) == QUICK


def test_a_projection_fits_again_if_the_census_has_just_changed(user, bench):
    store_choices(bench.catalog, "Curator", replace(QUICK, census_series=True))
    user.open(bench.catalog.folder, "Curator")
    user.press("F12", "F5")
    assessing = user.screen.assessing
    assert assessing.shown.run.fit.data.abundances.years[-1] == 2001
    rows = tuple(published_rows()[:-1])
    user.screen.session.write(
        lambda own, who: change_census(own, who.name, lambda old: replace(old, rows=rows), "Cut")
    )
    assessing.run()
    user.settle()
    assert assessing.shown.run.fit.data.abundances.years[-1] == 1993


def test_a_curators_choices_do_not_replace_anothers_unseen(user, bench):
    user.open(bench.catalog.folder, "Curator")
    user.press("F12")
    assessing = user.screen.assessing
    store_choices(bench.catalog, "Curator 2", theirs := replace(QUICK, strike_limit=80))
    assessing.choose(seed=5, in_report=True)
    user.settle()
    assert "strike limit to 80" in user.text()
    assert assessing.choices == stored_choices(bench.now) == theirs
