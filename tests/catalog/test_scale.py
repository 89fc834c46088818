import datetime as dt

import numpy as np
import pytest
from pytest import approx

from estimators.errors import InputError
from estimators.lengths.grades import Grade, Lab
from estimators.lengths.outliers import outlying
from estimators.lengths.photogrammetry import Optics
from tests.scale_support import laser, lengths, measured, scales, shot
from workbench.catalog.history import undo
from workbench.catalog.ingest.batch import Answers
from workbench.catalog.integrity import find_faults
from workbench.catalog.lengths import altitudes, equipment, targets
from workbench.catalog.lengths.height_log import TimedLog
from workbench.catalog.lengths.overview import Scope, overview
from workbench.exchange.height_logs import read_height_log
from workbench.vision.pictures import inspect_picture

OPTICS, DAY, ALASKA = Optics(0.02, 50), dt.date(2019, 3, 2), dt.timedelta(hours=-8)


def every(bench):
    return bench.catalog, bench.matcher, altitudes.read_exposures(bench.catalog, bench.now.images)


def test_a_calibration_moves_its_lengths_and_can_be_undone(bench):
    bench.load(shot(bench.folder / "a.jpg"), measured(bench.folder / "a.csv", "A.JPG"))
    by = bench.catalog, bench.curator
    assert lengths(bench.catalog)[1].length.metres == approx(10)
    said = equipment.save_camera(*by, "Calibrated", Optics(0.02, 40, 0.4), camera=1)
    assert said == ("1 length changes by +25.00%.",)
    length = lengths(bench.catalog)[1].length
    assert (length.metres, length.shared_se) == approx((12.5, 0.125))
    undo(bench.catalog, "Curator")
    assert lengths(bench.catalog)[1].length.metres == approx(10)
    with pytest.raises(InputError, match="used by 1 image"):
        equipment.remove_camera(*by, 1)
    with pytest.raises(InputError, match="another unit"):
        equipment.save_camera(*by, "In microns", Optics(3.9, 50))
    altitudes.grade_imported(*by, [1], Grade(Lab.LGL, 5))
    assert lengths(bench.catalog)[1].length.metres == approx(10.185)


def test_targets_recover_a_known_line(bench):
    bench.load(shot(bench.folder / "a.jpg"), measured(bench.folder / "a.csv", "a.jpg"))
    by = bench.catalog, bench.curator
    equipment.save_altimeter(*by, "Barometer")
    altitudes.give_equipment(*every(bench), altimeter_id=1)
    for reading in (20, 30, 40, 50, 60):
        picture = inspect_picture(shot(bench.folder / f"t{reading}.jpg"))
        ends = (0, 0), (4 * 50 / 0.02 / (2 + 1.1 * reading), 0)
        targets.add_target(*by, 1, 1, picture, ends, 4, reading)
    assert lengths(bench.catalog)[1].length.metres == approx(10 * 57 / 50)
    assert find_faults(bench.catalog) == [] and len(bench.now.images) == 1
    with pytest.raises(InputError, match="in metres"):
        targets.add_target(*by, 1, 1, picture, ends, 4, 60 / 0.3048)
    targets.remove_target(*by, 5)
    assert len(overview(bench.catalog, Scope()).passes[1]) == 4
    assert find_faults(bench.catalog) == []


def test_outliers_are_found_and_false_alarms_are_rare():
    rng, readings = np.random.default_rng(1), np.linspace(20, 80, 10)
    trials = [readings * rng.normal(1, 0.02, 10) for _ in range(200)]
    assert sum(any(outlying(readings, true)) for true in trials) <= 20
    trials[0][4] *= 1.25
    assert np.flatnonzero(outlying(readings, trials[0])).tolist() == [4]


def test_a_camera_brings_the_tilt_and_the_warnings(bench):
    shot(bench.folder / "a.jpg", pitch=-60)
    bench.add({"file": "a.jpg", "date": "2019-03-02", "altitude_m": 40})
    bench.load(shot(bench.folder / "b.jpg", gps=150.0), shot(bench.folder / "c.jpg", 0, 30, -89))
    equipment.save_camera(bench.catalog, bench.curator, "Wide", Optics(0.02, 35))
    said = " ".join(altitudes.give_equipment(*every(bench), camera_id=1))
    assert "tilted 30°" in said and "plain GPS" in said and "focal length of 50 mm" in said
    with pytest.raises(InputError, match="launch"):
        altitudes.take_exif(*every(bench), None)
    altitudes.take_exif(*every(bench), 1.5)
    assert [own.reading_m for own in scales(bench.catalog).values()] == [40, 150, 31.5]
    assert overview(bench.catalog, Scope(lacking=True)).ids.tolist() == [1]


def test_a_tilted_frame_gets_no_length_even_if_its_picture_comes_later(bench):
    bench.load(measured(bench.folder / "a.csv", "a.jpg"), undated=DAY)
    assert lengths(bench.catalog)[1].length.metres == approx(10)
    done = bench.load(shot(bench.folder / "a.jpg", pitch=-45))
    assert (done.new_images, done.new_pictures, len(bench.now.images)) == (0, 1, 1)
    assert lengths(bench.catalog)[1].length is None
    assert bench.load(bench.folder / "a.csv").known_measurements == 1


def test_a_table_brings_the_awaited_picture(bench):
    bench.load(measured(bench.folder / "a.csv", "20190302_a.jpg"))
    shot(bench.folder / "20190302_a.jpg")
    bench.add({"file": "20190302_a.jpg", "whale_id": "B7", "image_id": "x"})
    assert [(i.key, i.name) for i in bench.now.images.values()] == [("x", "B7")]


def test_doubt_makes_a_file_wait(bench):
    folder = bench.folder
    assert bench.load(measured(folder / "m.csv", "170816_a.jpg")).waiting_files == 1
    bench.load(shot(folder / "1/a.jpg"), shot(folder / "2/a.jpg", day="2019:03:03"))
    one, other = measured(folder / "1.csv", "a.jpg"), measured(folder / "2.csv", "a.jpg", 5, "W2")
    assert "Several pictures" in bench.load(one).notes[0]
    assert "several Image IDs" in bench.load(one, other, undated=DAY).notes[0]
    assert bench.load(one, undated=DAY).new_measurements == 1
    assert bench.load(other, undated=DAY).waiting_files == 1
    assert bench.now.images[1].name is None
    odd = measured(folder / "3.csv", "b.jpg", name="Snout-tail")
    assert "total length" in bench.load(odd, answers=Answers(image=2)).notes[0]
    bench.load(odd, answers=Answers(Grade(Lab.NMML, 2), True, 2, "snout-tail"))
    assert bench.now.images[2].name == "W1"
    assert lengths(bench.catalog)[2].parts["width at 50%"].metres == approx(2)
    resized = measured(folder / "4.csv", "b.jpg", pixel=0.04)
    assert "resized" in bench.load(resized, answers=Answers(image=2)).notes[0]


def test_a_laser_log_is_corrected_and_never_bridges_a_gap(bench):
    rows = [(0, 4000, 0), (1, 13000, 0), (2, 4000, 20), (3, 900, 0), (4, 4000, 0), (6, 4100, 0)]
    path = laser(bench.folder / "LOG_0001.CSV", [*rows, (12, 4000, 0)])
    bench.load(*(shot(bench.folder / f"{second}.jpg", second) for second in (0, 1, 2, 3, 5, 9)))
    assert "--clock-offset" in bench.load(path).notes[-1]
    assert bench.load(path, answers=Answers(camera_ahead=ALASKA)).altitudes == 3
    found = [own.reading_m for own in scales(bench.catalog).values()]
    assert found == [40, None, approx(37.588), None, 40.5, None]
    assert not bench.load(path, answers=Answers(camera_ahead=ALASKA)).changes_something
    later = TimedLog(read_height_log(path), ALASKA + dt.timedelta(seconds=9))
    altitudes.take_log(*every(bench), later)
    assert [own.reading_m for own in scales(bench.catalog).values()] == [*[None] * 5, 40]


def test_plain_gps_widens_a_lengths_error(bench):
    bench.load(shot(bench.folder / "b.jpg", gps=150.0))
    equipment.save_camera(bench.catalog, bench.curator, "Wide", Optics(0.02, 50))
    altitudes.give_equipment(*every(bench), camera_id=1)
    length = scales(bench.catalog)[1].metres([200])
    assert length.metres == approx(12)
    assert length.se == approx(12 * np.sqrt(0.021**2 + (5 / 150) ** 2 + 2 / 200**2))
    assert length.shared_se == approx(12 * 5 / 150)
