"""Tables whose shares can be worked out by hand, through the command and the one click."""

import csv
import json

import pytest
from pytest import approx
from typer.testing import CliRunner

from estimators.errors import InputError
from estimators.lengths.choices import FIELDS, choices_of, settings_of
from estimators.lengths.settings import Settings
from tests.support import MARKED, bowhead, picture, sighting, write_rows
from workbench.analysis import export
from workbench.analysis.options import Options, options_of_results
from workbench.catalog.lengths.choices import store_choices
from workbench.cli import app

DAYS = ("04-20", "04-25", "05-02", "05-09", "05-16", "05-23", "05-30")
MIGRATION = (0.0613, 0.1168, 0.2087, 0.3235, 0.1508, 0.0787, 0.0602)
ONE_WEEK = ("--week-starts", "none", "--migration", "1")


def row(metres, date="1990-04-20", **more):
    usual = {"latitude": 71.5, "longitude": -156, "length_grade": 1, "lab": "LGL"}
    return {"date": date, "length_m": metres, **usual, **more}


def season():
    """Week k has k adults among 8 whales."""
    return [row(14 if n < k else 9, f"1990-{day}") for k, day in enumerate(DAYS) for n in range(8)]


def lengths(*arguments):
    done = CliRunner().invoke(app, ["lengths", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout) if "--json" in arguments else done.stdout


def shares(found):
    return [found[name]["estimate"] for name in ("calves", "subadults", "adults")]


@pytest.fixture
def table(tmp_path):
    return lambda rows: write_rows(tmp_path / "lengths.csv", rows)


def test_weeks_are_weighted_by_the_migration(table):
    found = bowhead("lengths", path := table(season()), "--seed", 4, "--json")
    adults = sum(share * k / 8 for k, share in enumerate(MIGRATION))
    assert shares(found) == approx([0, 1 - adults, adults])
    assert found["images"] == 56 and found["adults"]["lower"] < adults < found["adults"]["upper"]
    assert sum(bar["estimate"] for bar in found["histogram"]) == approx(1)
    assert "Adults (13 m and over)" in lengths(path)
    assert lengths(table(season()[::-1]), "--seed", 4, "--json")["adults"] == found["adults"]


def test_a_table_gives_what_its_catalogue_gives(bench):
    rows = [row(9) for _ in range(6)]
    rows += [row(15, role="cow_with_calf", file="a.png"), row(4.2, role="calf", file="a.png")]
    rows += [
        row(14, role="cow_with_calf", image_id="cow"),
        row(5.2, role="calf", cow_image_id="cow"),
    ]
    rows += [row(3.2, role="calf")]  # alone, so it would stand in for a calf that was not linked
    rows += [row(m, whale_id="A", time=t) for m, t in ((12.6, "10:00:00"), (13.6, "10:00:59"))]
    path = write_rows(bench.folder / "own.csv", rows)
    found = lengths(path, *ONE_WEEK, "--json")
    pairs = 2 * 0.406
    whales = [pairs / 0.89, 6, pairs + 1]
    assert shares(found) == approx([count / sum(whales) for count in whales])
    assert [bar["from_m"] for bar in found["histogram"] if bar["estimate"]][:2] == [4, 5]
    picture(bench.folder / "a.png", 1)
    bench.load(path)
    assert lengths(bench.catalog.folder, *ONE_WEEK, "--json") == found | {"notes": []}


def test_corrections_and_losses_are_said(table, tmp_path):
    rows = [row(13.5, "1986-04-20"), row(9, "1985-04-30"), row(12.8, length_grade=5)]
    rows += [row(9, length_grade=""), row(9, length_grade=6, lab=""), row(9, length_grade=7)]
    out = tmp_path / "out.csv"
    found = lengths(table(rows), "--migration", "1,0,0,0,0,0,0", "--out", out, "--json")
    assert shares(found) == approx([0, 2 / 3, 1 / 3])
    assert [*found["left_out"]] == [
        "with no grade",
        "with no lab for a grade above 4",
        "graded oblique",
    ]
    said = " ".join(found["notes"])
    assert "1986 (1 image) were divided by 1.066" in said and "9 days earlier" in said
    written = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    assert [(own["current_length_m"], own["bestlen_m"], own["grlen"]) for own in written[:3:2]] == [
        ("13.5", "12.664", "5"),
        ("13.037", "13.037", "6"),
    ]


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        (season()[8:], (), r"no usable images in week 1 \(before 23 Apr\)"),
        ([row(30), row(18)], (), "Are they in feet"),
        ([row(45)], (), "line 2.*Is it in feet"),
        ([row(1250)], (), "line 2.*Is it in centimetres"),
        ([row(9, latitude="", longitude="")], (), "no position"),
        ([row(9, length_grade="")], (), "1 with no grade"),
        ([row(9, length_grade="", Grade=1)], (), "(?s)length_grade.*columns Grade.*--grade"),
        ([row(9, lab="LGL Ltd")], (), "1 with the lab 'LGL Ltd'"),
        ([row(9)], ("--lab", "NOAA"), "'NOAA' is neither LGL nor NMML"),
        ([row(9)], ("--grade", "5"), "needs the lab"),
        ([row(9), row(30)], (), "30 in line 3"),
        (
            [row(14, whale_id="A", role="cow_with_calf"), row(4.5, whale_id="A", role="calf")],
            (),
            "both a cow and a calf in one year: A in 1990 .*line 2.*line 3",
        ),
        ([row("")], (), "nothing in a column length_m"),
        ([row(9)], ("--area", "71,72"), "Study area: '71,72' cannot be read"),
        ([row(9)], ("--migration", "none"), "7 weeks, but 0 shares"),
    ],
)
def test_trouble_is_named(table, rows, flags, cause):
    with pytest.raises(InputError, match=cause):
        lengths(table(rows), *flags)


def test_a_grade_can_be_given_to_lengths_that_have_none(table):
    path = table([{"date": "1990-04-20", "length_m": metres} for metres in (12.8, 9)])
    flags = (*ONE_WEEK, "--area", "none", "--json")
    assert shares(lengths(path, "--grade", "fair", *flags)) == [0, 1, 0]
    assert shares(lengths(path, "--grade", 5, "--lab", "lgl", *flags)) == [0, 0.5, 0.5]
    mixed = lengths(table([row(9, length_grade=""), row(14, length_grade=7)]), "--grade", 1, *flags)
    assert mixed["left_out"] == {"graded oblique": 1}


def test_lengths_that_cannot_be_of_one_whale_are_named(bench):
    rows = [row(15, whale_id="A"), row(1.5, whale_id="A"), row(9, "1991-04-20", whale_id="A")]
    rows += [row(10, whale_id="B"), row(11.5, whale_id="B"), row(7, whale_id="B", length_grade=7)]
    bench.load(path := write_rows(bench.folder / "own.csv", rows))
    for source, place in ((path, "line 3"), (bench.catalog.folder, "image 2")):
        warning = lengths(source, *ONE_WEEK, "--json")["warnings"][0]
        assert warning.startswith("1 whale has") and f"A in 1990 (1.50 m in {place};" in warning


def test_an_import_points_out_feet_that_pass_for_metres(bench):
    assert "in feet" in " ".join(bench.add(row(28), row(15), pictures=False).notes)


def test_every_setting_has_a_spelling():
    assert [*FIELDS] == [*vars(Settings())]
    assert settings_of(choices_of(Settings())) == Settings()


def test_the_one_click_survives_trouble_and_reruns_its_settings(bench, tmp_path):
    marked = [sighting(f"{y}-04-20", MARKED, whale_id=n) for y in (1990, 1991) for n in "ABC"]
    bench.add(*marked, row(9), row(14), pictures=False)
    quick = Options(replicates=0)
    first = export.estimate(bench.catalog, tmp_path / "a", quick)
    assert first.headline and "no usable images in week 2" in (
        tmp_path / "a/report.html"
    ).read_text("utf-8")
    with pytest.raises(InputError, match="curator"):
        store_choices(bench.catalog, bench.matcher, {"fill_empty_weeks": "yes"})
    store_choices(bench.catalog, bench.curator, {"fill_empty_weeks": "yes"})
    export.estimate(bench.catalog, tmp_path / "b", quick)
    results = tmp_path / "b/results.json"
    assert shares(json.loads(results.read_text("utf-8"))["lengths"]) == approx([0, 0.5, 0.5])
    store_choices(bench.catalog, bench.curator, {"adult_from_m": "15"})
    again = export.estimate(bench.catalog, tmp_path / "c", options_of_results(results)[0])
    assert again.lengths.result.adults.estimate == approx(0.5)
