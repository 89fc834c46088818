import datetime as dt

import pytest
from pytest import approx

from tests.scale_support import lengths, scales, shot
from tests.support import bowhead, shared
from workbench.catalog.ingest.batch import Answers

FOLDER = shared("photogrammetry")


@pytest.mark.parametrize(
    ("name", "length", "fluke", "width"),
    [("v1", 7.593, 2.222, 1.136), ("v1-blank-rows", 24.09, 6.02, 2.21), ("v2", 7.97, 1.99, 1.15)],
)
def test_the_lengths_are_the_files_own(bench, name, length, fluke, width):
    path = FOLDER / f"morphometrix-{name}.csv"
    assert bench.load(path).waiting_files == 1
    assert bench.load(path, undated=dt.date(2019, 3, 2)).new_measurements == 1
    parts = lengths(bench.catalog)[1].parts
    found = [parts[part].metres for part in ("length", "fluke width", "width at 50%")]
    assert found == approx([length, fluke, width], abs=0.005)
    assert not bench.load(path, undated=dt.date(2019, 3, 2)).changes_something


def test_the_dji_log_gives_height_and_tilt(bench):
    ahead = dt.timedelta(hours=2, minutes=40)
    picture = shot(bench.folder / "a.jpg", 11, day="2018:07:04")
    answers = Answers(camera_ahead=ahead, launch_m=2)
    bench.load(picture, FOLDER / "dji-flight-log.csv", answers=answers)
    scale = scales(bench.catalog)[1]
    assert scale.reading_m == approx(65.2, abs=0.6) and scale.tilt < 1


def test_the_whole_folder_imports_by_command(tmp_path):
    bowhead("init", tmp_path / "c")
    options = ("--date", "2019-03-02", "--lab", "lgl", "--grade", 2)
    assert "3 new measurements" in bowhead("import", tmp_path / "c", FOLDER, *options).stdout
