import json
import subprocess
import sys

import pytest
from pytest import approx

from tests.support import GIVENS_HISTORIES, MARKED, bowhead, contents, picture, sighting, write_rows


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [  # Table 1 of Koski et al. (2008)
        ((253, 162, 19, 0.2916, 4083), (2069, 406, 7095, 1403, 4833, 10415)),
        ((150, 210, 9, 0.3303, 4887), (3185, 906, 9643, 2750, 5574, 16681)),
        ((150, 210, 9, 0.2691, 1052), (3185, 906, 11836, 3420, 6795, 20618)),
    ],
)
def test_chapman(arguments, printed):
    *counts, p_star, images = arguments
    found = bowhead("chapman", *counts, "--p-star", p_star, "--images", images, "--json")
    ours = found["marked"]["estimate"], found["marked"]["se"], *found["total"].values()
    assert ours == approx(printed, abs=2)


def test_fit(tmp_path):
    rows = [{"ch": history, "freq": count} for history, count in GIVENS_HISTORIES.items()]
    model = "--model", "robust", "--p", "~session:time", "--intervals", "0,17,0,0,6"
    found = bowhead("fit", write_rows(tmp_path / "h.csv", rows), *model, "--json")
    assert found["survival"][0]["estimate"] == approx(0.99445, abs=5e-6)
    assert found["abundance"][-1]["estimate"] == approx(4772, abs=0.5)
    assert (found["animals"], found["parameters"]) == (1004, 7)


def test_a_curators_day(tmp_path):
    seen = [(year, whale) for year, whales in ((2003, "ABCD"), (2004, "CDE")) for whale in whales]
    rows = [sighting(f"{year}-05-01", MARKED, whale_id=whale) for year, whale in seen]
    table, folder = write_rows(tmp_path / "s.csv", rows), tmp_path / "c"
    bowhead("init", folder)
    before = contents(folder)
    assert "7 new images" in bowhead("import", folder, table, "--dry-run").stdout
    assert contents(folder) == before
    bowhead("import", folder, table)
    status = bowhead("status", folder, "--json")
    assert (status["images"], status["whales"], status["marked_whales"]) == (7, 5, 5)
    assert "sound" in bowhead("check", folder).stdout
    assert (
        "5 histories"
        in bowhead("export", folder, "--format", "inp", "--out", tmp_path / "h.inp").stdout
    )

    first, again = tmp_path / "first" / "results.json", tmp_path / "again" / "results.json"
    bowhead("estimate", folder, "--out", first.parent, "--seed", 7, "--p-star-surveys", "2003")
    bowhead("estimate", folder, "--out", again.parent, "--like", first)
    assert first.read_bytes() == again.read_bytes()
    assert json.loads(first.read_bytes())["options"]["seed"] == 7


def test_mistakes_are_named_and_change_nothing(bench):
    folder, here = bench.catalog.folder, bench.folder
    good = picture(here / "good.jpg", 1, "2011:04:19 10:00:00")
    (here / "broken.jpg").write_text("not a picture")
    score = write_rows(
        here / "a.csv", [sighting("2011-04-19", mb_quality="2+", mb_identifiability="Z")]
    )
    missing = write_rows(here / "b.csv", [sighting("2011-04-19", file="gone.jpg")])
    before = contents(folder)
    for arguments, cause in {
        ("import", folder, good, score): "a.csv, line 2, column mb_identifiability: 'Z'",
        ("import", folder, good, here / "broken.jpg"): "broken.jpg cannot be read",
        ("import", folder, good, missing): "b.csv, line 2, column file: 'gone.jpg' was not found",
        ("import", folder, here / "absent.csv"): "absent.csv: there is no such file",
        ("import", here, good): "is not a catalogue",
        ("init", folder): "already a catalogue",
        ("demo", folder, "--no-gui"): "holds a real catalogue",
        ("export", folder, "--format", "sightings", "--out", folder / "catalogue.sqlite"): "itself",
    }.items():
        assert cause in bowhead(*arguments, expect=2).stderr
    assert contents(folder) == before
    assert not (here / "catalogue.sqlite").exists()


def test_help_imports_neither_qt_nor_scipy():
    command = [sys.executable, "-X", "importtime", "-m", "workbench", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "estimate" in done.stdout
    assert not [name for name in ("PySide6", "scipy", "numpy") if name in done.stderr]
