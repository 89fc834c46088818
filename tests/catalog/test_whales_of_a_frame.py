"""A cow and her calf in one frame. At 50 m, a pixel is 2 cm."""

import datetime as dt

import pytest
from pytest import approx

from catalog_schema import tables
from estimators.errors import InputError
from estimators.lengths.photogrammetry import Optics
from tests.scale_support import lengths, measured, scales, shot
from workbench.catalog.card.cropping import add_crop, place_images, recrop, remove_crop
from workbench.catalog.card.places import Datum, Fix, Flight, Track
from workbench.catalog.history import undo
from workbench.catalog.lengths import altitudes, equipment
from workbench.catalog.lengths.growth import growth_of
from workbench.catalog.lengths.measuring import Answer, measure_image
from workbench.catalog.lengths.overview import Scope, overview
from workbench.catalog.lengths.sitting import open_sitting
from workbench.vision.crop import Crop
from workbench.vision.pictures import inspect_picture

COW, CALF = Crop((10, 100), (510, 100)), Crop((200, 170), (380, 170))
NO_TRACK = Flight()


def tracked(name="a.gpx", hour=12):
    fix = Fix(dt.datetime(2019, 3, 2, hour), 71, -156, 50)
    return Flight(Track(name, [fix], True), dt.timedelta(), Datum.SEA)


@pytest.fixture
def frame(bench):
    equipment.save_camera(bench.catalog, bench.curator, "Camera", Optics(0.02, 50))
    return inspect_picture(shot(bench.folder / "a.jpg", gps=80.0))


def crop(bench, frame, whale, flight=NO_TRACK):
    return add_crop(bench.catalog, bench.matcher, frame, whale, flight.place(frame.exposure))


def equip(bench, metres=None):
    every = bench.catalog, bench.matcher, altitudes.read_exposures(bench.catalog, [1])
    altitudes.give_equipment(*every, camera_id=1)
    if metres:
        altitudes.type_reading(*every, metres, None)


def measure(bench, image, points=COW, times=3, part="length"):
    for _ in range(times):
        turn = open_sitting(bench.catalog, bench.matcher, image).turn
        measure_image(bench.catalog, bench.matcher, image, turn, Answer({part: points}, 1, 1))


def metres(bench):
    return {image: own.length.metres for image, own in lengths(bench.catalog).items()}


def test_no_length_shows_until_its_round_is_complete(bench, frame):
    def shown():
        found = [overview(bench.catalog, Scope()).lengths[1]]
        with bench.catalog.read() as connection:
            for viewer in (bench.matcher, bench.curator):
                growth = growth_of(connection, bench.now, [bench.now.images[1]], viewer)
                found.append(growth.readings[0][1])
        return [own.length and own.length.metres for own in found]

    crop(bench, frame, COW)
    equip(bench, 50)
    measure(bench, 1, times=2)
    assert shown() == [None] * 3
    measure(bench, 1, times=1)
    assert shown() == approx([10] * 3)


@pytest.mark.parametrize("imported", [False, True])
def test_a_later_track_beats_gps_and_gps_never_beats_it(bench, frame, imported):
    def give(flight):
        place_images(bench.catalog, bench.matcher, {1: flight.place(frame.exposure)})
        return metres(bench)[1]

    if imported:
        bench.load(frame.path)
    crop(bench, frame, COW)
    equip(bench)
    measure(bench, 1)
    assert metres(bench) == approx({1: 16})
    assert give(tracked()) == approx(10)
    assert give(tracked("another flight.gpx", 15)) == approx(10)
    assert give(tracked(hour=15)) == approx(16)  # the clocks were wrong


def test_a_later_table_beats_gps(bench, frame):
    crop(bench, frame, COW)
    equip(bench)
    measure(bench, 1)
    (table := bench.folder / "t.csv").write_text("file,altitude_m\na.jpg,50\n")
    bench.load(table, overwrite=True)
    assert metres(bench) == approx({1: 10})
    crop(bench, frame, CALF)
    assert [own.reading_m for own in scales(bench.catalog).values()] == [50, 50]


@pytest.mark.parametrize("flights", [(tracked(), NO_TRACK), (NO_TRACK, tracked())])
def test_a_track_given_for_either_whale_holds_for_both(bench, frame, flights):
    for whale, flight in zip((COW, CALF), flights, strict=True):
        crop(bench, frame, whale, flight)
    assert [own.reading_m for own in scales(bench.catalog).values()] == [50, 50]


def test_a_later_crop_shares_the_scale_and_goes_unless_measured(bench, frame):
    crop(bench, frame, COW)
    equip(bench, 45)
    calf = crop(bench, frame, CALF)
    remove_crop(bench.catalog, bench.matcher, calf)
    assert list(scales(bench.catalog)) == [1]
    undo(bench.catalog, bench.matcher.name)
    assert scales(bench.catalog)[calf] == scales(bench.catalog)[1]
    measure(bench, calf, CALF)
    assert metres(bench) == approx({calf: 3.24})
    with pytest.raises(InputError, match="measured, scored or matched"):
        remove_crop(bench.catalog, bench.matcher, calf)


def test_a_calf_never_takes_her_measured_cows_image(bench, frame):
    bench.load(frame.path)
    equip(bench, 50)
    measure(bench, 1)
    assert crop(bench, frame, CALF) == 2
    assert crop(bench, frame, Crop((500, 110), (25, 95))) == 1  # hasty, and tail first
    assert metres(bench) == approx({1: 10})
    recrop(bench.catalog, bench.matcher, 1, COW)
    with pytest.raises(InputError, match="another whale"):
        recrop(bench.catalog, bench.matcher, 1, Crop(CALF.rostrum, COW.notch))


@pytest.mark.parametrize("flukes_only", [False, True])
def test_a_whale_measured_without_ends_is_cropped_first(bench, frame, flukes_only):
    bench.load(frame.path)
    if flukes_only:
        measure(bench, 1, [(505, 15), (505, 185)], part="fluke width")
    else:
        bench.load(measured(bench.folder / "a.csv", "a.jpg"))
    with pytest.raises(InputError, match="Crop the measured whale first"):
        crop(bench, frame, CALF)
    assert (crop(bench, frame, COW), crop(bench, frame, CALF)) == (1, 2)


@pytest.mark.parametrize("overwrite", [False, True])
def test_exif_never_replaces_what_a_table_gave(bench, frame, overwrite):
    (table := bench.folder / "t.csv").write_text(
        "file,date,time,altitude_m\na.jpg,2019-03-03,08:00:00,50\n"
    )
    bench.load(table)
    table.write_text("file,notes\na.jpg,calm\n")
    bench.load(table, overwrite=overwrite)
    with bench.catalog.read() as connection:
        (row,) = connection.execute(tables.images.select())
    assert (row.date, row.time, row.altitude_m, row.notes) == ("2019-03-03", "08:00:00", 50, "calm")
