import html
import json
import re
import shutil

import pytest
from pypdf import PdfReader
from pytest import approx
from python_calamine import CalamineWorkbook

from estimators.recapture import Model, fit
from tests.support import GIVENS_HISTORIES, MARKED, UNMARKED, YEARS, sighting
from workbench.analysis.analysis import analyse
from workbench.analysis.export import estimate
from workbench.analysis.occasions import intervals, primary_periods
from workbench.analysis.options import Options
from workbench.analysis.results import results_of
from workbench.catalog.gate import Catalog
from workbench.exchange.histories import read_histories


def export(catalog, out):
    estimate(catalog, out, Options(replicates=40))
    pdf = " ".join(" ".join(p.extract_text() for p in PdfReader(out / "report.pdf").pages).split())
    return json.loads((out / "results.json").read_text("utf-8")), pdf


def test_givens_table_3_through_a_catalogue(make_bench, tmp_path):
    bench = make_bench("unscored")
    rows = [
        sighting(f"{year}-05-01", whale_id=f"{history}-{n}")
        for history, count in GIVENS_HISTORIES.items()
        for n in range(count)
        for year, seen in zip(YEARS, history, strict=True)
        if seen == "1"
    ]
    bench.add(*rows, pictures=False)
    results, pdf = export(bench.catalog, tmp_path)
    assert results["intervals"] == [0, 17, 0, 0, 6]
    assert results["robust_design"]["survival"]["estimate"] == approx(0.99445, abs=1e-5)
    assert results["robust_design"]["marked"]["estimate"] == approx(4772, abs=1)
    assert [pair["m"] for pair in results["chapman"]] == [14, 9, 2]
    assert "About 4,772 identifiable animals in 2011" in pdf
    written = read_histories(tmp_path / "histories.inp", []).strings()
    assert {history: written.count(history) for history in written} == GIVENS_HISTORIES


def test_the_demo_covers_its_truth_and_lists_what_is_unfinished(demo_folder, tmp_path):
    with Catalog.open(shutil.copytree(demo_folder, tmp_path / "demo")) as catalog:
        results, pdf = export(catalog, tmp_path)
    total = results["robust_design"]["total"]
    assert total["lower"] < results["simulated_truth"]["total"] < total["upper"]
    for words in ("unscored", "unsearched", "pending review", "disputed", "only proposed"):
        assert words in pdf
        assert words in " ".join(results["warnings"])
    summary = CalamineWorkbook.from_path(tmp_path / "tables.xlsx").get_sheet_by_name("Summary")
    texts = [(tmp_path / name).read_text("utf-8") for name in ("report.html", "histories.inp")]
    assert all("simulated" in text.lower() for text in (pdf, str(summary.to_python()), *texts))
    running = results["steps"][0]["count"]
    for step in results["steps"][1:]:
        if step["step"].startswith("less"):
            running -= step["count"]
        else:
            assert step["count"] == running


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        ([sighting("2011-04-20", MARKED)], "two surveys or more"),
        ([sighting(f"{y}-04-20", MARKED) for y in (2010, 2011)], "no recaptures"),
        ([sighting(f"{y}-04-20", UNMARKED) for y in (2010, 2011)], "No marked whale was seen"),
        ([sighting(f"{y}-04-20") for y in (2010, 2011)], "unscored"),
        (
            [
                sighting(f"{y}-04-20", MARKED, whale_id=w)
                for y, w in [(2004, "A"), (2004, "B"), (2011, "A")]
            ],
            "cannot be identified",
        ),
    ],
)
def test_data_that_support_no_estimate_get_a_reason(bench, tmp_path, rows, why):
    bench.add(*rows, pictures=False)
    results, pdf = export(bench.catalog, tmp_path)
    assert results["headline"] is None
    assert results["robust_design"]["total"]["estimate"] is None
    assert "cannot give an estimate" in pdf
    assert why in pdf


def test_a_calf_enters_no_history_until_it_has_grown(bench, tmp_path):
    bench.add(
        sighting("2003-05-20", MARKED, whale_id="A", role="calf"),
        sighting("2003-05-21", MARKED, whale_id="A"),
        sighting("2011-05-20", MARKED, whale_id="A"),
    )
    assert [o["marked"] for o in export(bench.catalog, tmp_path)[0]["occasions"]] == [0, 1]


def test_users_text_stays_text(bench, tmp_path):
    names = ["=1+1 <b>Utqiaġvik", "$x^$ */ &"]
    surveys = zip((2010, 2011), names, strict=True)
    bench.add(*(sighting(f"{y}-04-20", MARKED, survey=n, whale_id="*/ 11 5;") for y, n in surveys))
    _, pdf = export(bench.catalog, tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(name in pdf and html.escape(name) in page for name in names)
    sheet = CalamineWorkbook.from_path(tmp_path / "tables.xlsx").get_sheet_by_name("Histories")
    assert sheet.to_python()[0][1:] == names
    assert read_histories(tmp_path / "histories.inp", []).strings() == ["11"]


def test_consecutive_years_group_in_threes(bench):
    years = (1985, 1986, 2003, 2004, 2005, 2006, 2011)
    bench.add(*(sighting(f"{year}-04-20") for year in years), pictures=False)
    assert intervals(primary_periods(bench.now, Options())) == [0, 17, 0, 0, 1, 5]


def test_the_demo_has_givens_analysis_in_full(demo_folder, tmp_path):
    with Catalog.open(shutil.copytree(demo_folder, tmp_path / "demo")) as catalog:
        results, pdf = export(catalog, tmp_path)
        other = Options(screening_order=("mb", "r", "f", "lb"), replicates=0)
        chosen = results_of(analyse(catalog.snapshot(), other))
    robust, varied = results["robust_design"], {v["choice"]: v for v in results["sensitivity"]}
    assert robust["models_tried"] > 25
    assert sum(model["weight"] for model in robust["models"]) == approx(1)
    assert varied["As reported"]["total"] == robust["total"]
    assert varied["Screening MB, R, F, LB"]["total"] == approx(chosen["robust_design"]["total"])
    assert all(words in pdf for words in (*varied, "c-hat", "Matches to look at again", "ΔBIC"))

    # MARK's file has a dummy occasion, and gives the same baseline once that is fixed at 0.
    path = tmp_path / "histories-for-mark.inp"
    names = re.search(r"Covariates: (\S+)", path.read_text())[1].split(",")
    model = Model("robust", "~session:time", intervals=[0, 17, 0, 0, 6, 0], fixed={"p:7": 0})
    refitted = fit(read_histories(path, [], covariates=names), model)
    assert refitted.neg2_log_likelihood == approx(robust["models"][-1]["neg2_log_likelihood"])
