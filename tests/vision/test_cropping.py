import datetime as dt
import sys

import numpy as np
import pytest

from estimators.errors import InputError
from tests.frames import SIZE, WHALE, assert_markers_in_place, dng, frame
from tests.support import shared
from workbench.catalog.card.frames import read_card
from workbench.catalog.card.places import Flight
from workbench.vision.crop import Crop
from workbench.vision.pictures import inspect_picture, load_picture, peek_exposure, peek_size


@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_crop_lands_on_its_markers(tmp_path, suffix, orientation):
    path = frame(tmp_path / f"frame{suffix}", orientation=orientation)
    assert peek_size(path) == SIZE
    for side in (None, 330, 160, 80):  # a JPEG is decoded at 1, 1/2, 1/4 and 1/8
        upright = load_picture(path, side, WHALE)
        assert upright.height == (side or 672)
        assert_markers_in_place(upright)


@pytest.mark.parametrize("orientation", [1, 3, 6])
def test_a_raw_file(tmp_path, orientation):
    found = inspect_picture(path := dng(tmp_path / "frame.DNG", orientation))
    assert (found.width, found.height) == peek_size(path) == (1200, 800)
    assert (found.suffix, found.exposure.taken) == (".dng", dt.datetime(2011, 4, 19, 10))
    for side in (None, 160):
        assert_markers_in_place(load_picture(path, side, WHALE), within=1.5)


def test_raw_files_that_cannot_be_read_say_why(tmp_path, monkeypatch):
    path = dng(tmp_path / "frame.dng")
    (cut := tmp_path / "cut.dng").write_bytes(path.read_bytes()[:50_000])
    (junk := tmp_path / "junk.nef").write_bytes(b"not a picture")
    for read, bad in ((inspect_picture, cut), (peek_exposure, junk)):
        with pytest.raises(InputError, match="RAW file is damaged"):
            read(bad)
    monkeypatch.setitem(sys.modules, "rawpy", None)
    with pytest.raises(InputError, match="need the extra 'raw'"):
        read_card([path])


@pytest.mark.parametrize(
    ("gps", "height"),
    [({6: 152.5}, 152.5), ({6: 152.5, 5: b"\1"}, None), ({6: 152.5, 10: "2"}, None), ({}, None)],
)
def test_only_a_sound_altitude_is_taken(tmp_path, gps, height):
    assert peek_exposure(frame(tmp_path / "a.jpg", gps=gps)).above_sea_m == height


def test_a_drones_height_needs_the_launch_height():
    exposure = peek_exposure(shared("photos/DJI_0024.JPG"))
    assert (exposure.above_launch_m, exposure.gimbal_pitch) == (39.9, -89.9)
    assert exposure.focal_length_mm == 3.61
    assert Flight().place(exposure).altitude_m is None
    assert Flight(launch_m=1.5).place(exposure).altitude_m == 41.4


def test_every_real_file_opens_and_crops():
    card = read_card([shared("photos")])
    assert len(card.frames) == len(list(shared("photos").iterdir()))
    for own in card.frames:
        whole, (width, height) = load_picture(own.path), peek_size(own.path)
        assert whole.size == (width, height)
        assert own.exposure == inspect_picture(own.path).exposure
        # An upright whale 50 pixels long is a plain rectangle, 25 by 56.
        x, y = width // 2 - 12, height // 2 - 28
        upright = load_picture(own.path, None, Crop((x + 12.5, y + 3), (x + 12.5, y + 53)))
        assert np.array_equal(upright, whole.crop((x, y, x + 25, y + 56))), own.name
