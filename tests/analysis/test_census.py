"""The census's files, its commands, the catalogue's part in it, and its section of the report."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from estimators.chapman import chapman
from estimators.errors import InputError
from tests.benchmarks.census_coverage import season
from tests.support import Bench, bowhead, shared, write_rows
from workbench import ASSETS
from workbench.analysis.analysis import analyse
from workbench.analysis.census.choices import CensusChoices, change_census
from workbench.analysis.census.distances import measure_p4
from workbench.analysis.census.fitting import PHOTO_ID, census_of
from workbench.analysis.options import Options
from workbench.analysis.report.document import Figure
from workbench.analysis.report.stock import stock_sections
from workbench.exchange.census import read_census
from workbench.progress import silent

EXAMPLE = (ASSETS / "examples/census.csv").read_text("utf-8")


def saved(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, "utf-8")
    return path


def distances(path, heading="distance_km", scale=1):
    days, km = season(np.random.default_rng(1), 30, 8, 0.3)
    dates = [dt.date(2011, 4, 10) + dt.timedelta(int(day)) for day in days]
    rows = [{"date": d, heading: f"{k * scale:.2f}"} for d, k in zip(dates, km, strict=True)]
    return write_rows(path, rows)


def surveyed(folder, years):
    """A catalogue without scores, of 400 whales that never die."""
    bench, rng = Bench(folder, "unscored"), np.random.default_rng(3)
    seen = [(year, whale) for year in years for whale in np.flatnonzero(rng.random(400) < 0.3)]
    bench.add(*({"date": f"{y}-05-01", "whale_id": f"W{w}"} for y, w in seen), pictures=False)
    return bench


def choose(bench, **values):
    change_census(bench.catalog, "Curator", lambda old: replace(old, **values), "Chose")


def test_the_example_is_the_published_table():
    assert read_census(shared("bowhead/census.csv"), []) == CensusChoices().table()


def test_the_command_gives_its_keys_and_writes_the_series(tmp_path):
    table = saved(tmp_path, f"{EXAMPLE.strip()}\n2011,11000,900,0.7,0.03,,\n")
    found = bowhead("census", table, "--json", "--out", tmp_path / "series.csv")
    assert list(found["abundance"]["2011"]) == ["estimate", "se", "lower", "upper", "cv"]
    assert found["abundance"]["2011"]["estimate"] == pytest.approx(11000 / 0.7, rel=0.01)
    assert found["rate_of_increase"]["lower"] < 0.034 < found["rate_of_increase"]["upper"]
    assert 0.6 < found["mean_proportion"] < 0.8 and 0.2 < found["process_sd"] < 0.3
    heading, *lines = (tmp_path / "series.csv").read_text("utf-8").splitlines()
    assert heading == (ASSETS / "examples/abundances.csv").read_text().split()[0] + ",r_2011"
    written = np.array([line.split(",") for line in lines], float)
    assert written[:, 3:] == pytest.approx(np.array(found["correlation"]), abs=1e-6)
    assert "3.4% a year (95% interval 1.7% to 5.0%)" in bowhead("census").stdout
    assert "would replace" in bowhead("census", table, "--out", table, expect=2).stderr


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2011,9000,900,70,3,,", "line 14: The acoustic P4 of 2011 is 70. .* not per cent"),
        ("2011,9000,900,,,0,0.1", "aerial P4 of 2011 is 0"),
        ("2011,9000,,,,,", "N4 of 2011 has no SE"),
        ("2011,9000,900,0.7,0,,", "SE of 0"),
        ("2011,,900,,,,", "an SE but no estimate"),
        ("2001,9000,900,,,,", "2001 is also on line 13"),
        (",9000,900,,,,", "column year: it is empty"),
        ("11,9000,900,,,,", "is not a year"),
        ("2011,9.000,900,,,,", "thousands or a decimal"),
        ("2011,many,900,,,,", "column n4: 'many' is not a number"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        read_census(saved(tmp_path, f"{EXAMPLE.strip()}\n{row}\n"), [])


def test_other_spellings_are_read_and_unknown_columns_named(tmp_path):
    notes, text = [], "Year;N4;SE(N4);P4;SE(P4);Ice\n2001;9,025;1 068;86.2%;0,044;open\n"
    assert read_census(saved(tmp_path, text), notes) == CensusChoices().table()[-1:]
    assert "Ice" in notes[0]


def test_a_slipped_digit_is_pointed_out(tmp_path):
    found = bowhead("census", saved(tmp_path, EXAMPLE.replace("3712,544", "371,54")), "--json")
    assert "1987 lies farthest" in found["warnings"][0]


def test_distances_in_km_and_in_metres(tmp_path):
    found = bowhead("p4", distances(tmp_path / "km.csv"), "--method", "acoustic", "--json")
    km = np.loadtxt(tmp_path / "km.csv", delimiter=",", skiprows=1, usecols=1)
    assert (found["year"], found["days"], found["block_days"]) == (2011, 30, 3)
    assert found["p4"]["estimate"] == pytest.approx((km <= 4).mean())
    metres = measure_p4(distances(tmp_path / "m.csv", "Distance (m)", 1000), "aerial")
    assert (metres.p4.within, metres.p4.block_days) == (found["within"], 1)
    with pytest.raises(InputError, match=r"line 2.* in metres"):
        measure_p4(distances(tmp_path / "m.csv", "distance", 1000), "aerial")
    with pytest.raises(InputError, match="dates in 2011, 2012"):
        measure_p4(saved(tmp_path, "date,km\n2011-05-01,3\n2012-05-01,5\n"), "aerial")


def test_the_catalogue_gives_the_reports_estimate_for_each_period(tmp_path):
    bench = surveyed(tmp_path / "bench", (1985, 1986, 2003, 2004, 2011))
    assert not census_of(bench.now).has_photo_id
    analysis = analyse(bench.now, Options(replicates=0))
    assert stock_sections(analysis, silent).blocks == []
    choose(bench, photo_id=True, calf_share=0.05, in_report=True)
    census = census_of(bench.now)
    own = {p.year: p.abundance.estimate * 0.95 for p in census.points if p.source == PHOTO_ID}
    assert list(own) == [1986, 2004, 2011] and census.series.years.count(1986) == 1
    assert list(own.values()) == pytest.approx([e.estimate for e in analysis.robust.by_period])
    assert "methods disagree" in census.warnings[0]
    assert census.census_trend.rate.estimate == pytest.approx(0.034, abs=5e-4)
    found = bowhead("census", "--catalogue", bench.catalog.folder, "--json")
    assert found["rate_of_increase"] == pytest.approx(census.trend.rate.as_dict())

    sections = stock_sections(replace(analysis, snapshot=bench.now), silent)
    assert sections.results["census"]["abundance"].keys() == found["abundance"].keys()
    blocks = sections.blocks
    assert any(isinstance(block, Figure) for block in blocks) and "calves 5.0%" in str(blocks)
    choose(bench, rows=(("2011", "5", "", "", "", "", ""),))
    sections = stock_sections(replace(analysis, snapshot=bench.now), silent)
    assert "has no SE" in sections.blocks[1].text and not sections.results


def test_two_surveys_give_chapmans_estimate_and_one_gives_nothing(tmp_path):
    two, one = surveyed(tmp_path / "two", (2003, 2004)), surveyed(tmp_path / "one", (2003,))
    for bench in (one, two):
        choose(bench, photo_id=True)
    (pair,) = analyse(two.now, Options(replicates=0)).chapman
    last = census_of(two.now).points[-1]
    assert last.abundance.estimate == pytest.approx(chapman(pair.n1, pair.n2, pair.m).estimate)
    assert "adds nothing" in census_of(one.now).warnings[0]
