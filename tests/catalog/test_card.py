import shutil

import pytest
from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError
from tests.frames import OTHER, WHALE, frame
from tests.support import MARKED, Bench, contents, sighting
from workbench.catalog import history
from workbench.catalog.card.cropping import add_crop, place_images, recrop, remove_crop
from workbench.catalog.card.frames import passes_of, read_card
from workbench.catalog.card.pairs import give_role, link_next_cow
from workbench.catalog.card.places import Place
from workbench.catalog.card.progress import recognise
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.ingest.batch import crop_columns
from workbench.catalog.integrity import find_faults
from workbench.catalog.records import Role
from workbench.exchange.sightings import write_sightings
from workbench.vision.crop import Crop
from workbench.vision.pictures import inspect_picture


@pytest.fixture
def own(tmp_path):
    made = Bench(tmp_path / "own")
    frame(made.folder / "a.jpg", "10:00:00")
    yield made
    made.catalog.close()


def crop(bench, points, name="a.jpg"):
    picture = inspect_picture(bench.folder / name)
    return add_crop(bench.catalog, bench.curator, picture, points, Place())


def pair(bench):
    cow, calf = crop(bench, WHALE), crop(bench, Crop((200.123456, 150), OTHER.notch))
    give_role(bench.catalog, bench.curator, calf, Role.CALF)
    give_role(bench.catalog, bench.curator, cow, Role.COW_WITH_CALF)
    return cow, calf


def records(bench):
    now, details = snapshot_with_details(bench.catalog)
    return [(i.key, i.crop, i.role, i.time, details[i.id]) for i in now.images.values()]


def cows(bench):
    now, details = snapshot_with_details(bench.catalog)
    ids = {image.key: image.id for image in now.images.values()}
    return {image: ids[own.cow] for image, own in details.items() if own.cow}


def test_a_card_falls_into_passes_and_its_faults_are_named(tmp_path):
    for name, taken in {"c": "10:00:00", "b": "10:00:15", "a": "10:00:31", "undated": None}.items():
        frame(tmp_path / "DCIM" / f"{name}.jpg", taken)
    for name in ("broken.jpg", "a.NEF", "._a.jpg"):
        (tmp_path / "DCIM" / name).write_bytes(b"junk")
    card = read_card([tmp_path])
    names = [[own.path.stem for own in frames] for frames in passes_of(card.frames)]
    assert names == [["c", "b"], ["a"], ["undated"]]
    for note, words in zip(card.notes, ("broken.jpg", "a.NEF", "undated.jpg"), strict=True):
        assert words in note


def test_frames_are_known_by_their_contents_not_their_names(own, tmp_path):
    crop(own, WHALE)
    frame(tmp_path / "card" / "a.jpg", "10:00:01")
    shutil.copy(own.folder / "a.jpg", tmp_path / "card" / "renamed.jpg")
    known = recognise(own.catalog, read_card([tmp_path / "card"]).frames)
    assert [found.name for found in known] == ["renamed.jpg"]


def test_two_whales_share_one_stored_original_and_undo_leaves_nothing(own):
    cow, calf = pair(own)
    assert (own.whales(), cows(own)) == ([[cow], [calf]], {calf: cow})
    (stored,) = (own.catalog.folder / "pictures").rglob("*.jpg")
    assert stored.read_bytes() == (own.folder / "a.jpg").read_bytes()
    with pytest.raises(InputError, match="already cropped"):
        crop(own, WHALE)
    remove_crop(own.catalog, own.curator, cow)
    assert (own.whales(), cows(own), find_faults(own.catalog)) == ([[calf]], {}, [])
    history.undo(own.catalog, "Curator")
    assert cows(own) == {calf: cow}
    for _ in range(4):
        history.undo(own.catalog, "Curator")
    assert not own.now.images and not contents(own.catalog.folder)["photographs"]


def test_of_two_cows_the_person_chooses(own):
    frame(own.folder / "b.jpg", "10:00:01")
    ids = first, second, calf = crop(own, WHALE), crop(own, OTHER), crop(own, WHALE, "b.jpg")
    for image in ids:
        role = Role.CALF if image == calf else Role.COW_WITH_CALF
        give_role(own.catalog, own.curator, image, role, ids)
    assert cows(own) == {}
    for cow in (first, second):
        link_next_cow(own.catalog, own.curator, calf, ids)
        assert cows(own) == {calf: cow}
    give_role(own.catalog, own.curator, second, None, ids)
    assert cows(own) == {}


def test_rings_stay_on_the_same_skin(own):
    own.add(sighting("2011-04-19", MARKED, file="a.jpg"), sighting("2011-04-19", MARKED))
    match = own.match(1, 2)
    with own.catalog.write("Curator", "ring") as tx:
        for x, y in ((720, 460), (10, 10)):
            place = {"x": x / 1203, "y": y / 801, "radius": 24 / 1203}
            tx.insert(tables.rings, match_id=match, image_id=1, **place)

    def rings():
        with own.catalog.read() as connection:
            return [v for row in connection.execute(select(tables.rings)) for v in row[3:]]

    before = rings()
    assert crop(own, WHALE) == 1  # the whole frame's image takes the crop
    assert rings() == pytest.approx([250 / 300, 336 / 672, 24 / 672])
    recrop(own.catalog, own.curator, 1, Crop(WHALE.notch, WHALE.rostrum))
    assert rings() == pytest.approx([50 / 300, 336 / 672, 24 / 672])
    history.undo(own.catalog, "Curator")
    history.undo(own.catalog, "Curator")
    assert rings() == before
    with pytest.raises(InputError, match="is in a match"):
        own.add({"file": "a.jpg", **crop_columns(WHALE)})


def test_a_matched_crop_is_not_removed(own):
    frame(own.folder / "b.jpg", "10:00:01")
    own.match(crop(own, WHALE), crop(own, WHALE, "b.jpg"))
    with pytest.raises(InputError, match="scored or matched"):
        remove_crop(own.catalog, own.curator, 1)


def test_a_track_replaces_its_own_values_but_never_a_tables(own):
    own.add({"file": "a.jpg", "altitude_m": 150})

    def placed(place):
        place_images(own.catalog, own.curator, {1: place})
        known = records(own)[0][-1].known
        return known["latitude"], known["altitude_m"]

    assert placed(Place(71, -156, "track t", 99, "track t", "track t")) == (71, 150)
    assert placed(Place()) == (71, 150)
    assert placed(Place(track="track t")) == (None, 150)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_crops_and_cows_survive_export_and_import(own, tmp_path, suffix):
    pair(own)
    place_images(own.catalog, own.curator, {1: Place(71.5, -156.25, "track t", 151.2, "track t")})
    write_sightings(own.catalog, table := tmp_path / f"out{suffix}")
    other = Bench(tmp_path / "other")
    other.load(table)
    assert records(other) == records(own)
    assert not own.load(table).changes_something
    assert not other.load(table).changes_something


def test_a_cow_keeps_her_calf_when_a_table_gives_her_an_id(own):
    cow, calf = pair(own)
    own.add({"image_id": "cow 1", "file": "a.jpg", **crop_columns(WHALE)})
    assert (own.now.images[cow].key, cows(own)) == ("cow 1", {calf: cow})


def test_rows_of_one_frame_are_told_apart_by_their_crops(own):
    for points, note in ((WHALE, "x"), (OTHER, "y"), (OTHER, "z")):
        own.add({"file": "a.jpg", "notes": note, **crop_columns(points)}, overwrite=True)
    assert [(r[1], r[-1].known["notes"]) for r in records(own)] == [(WHALE, "x"), (OTHER, "z")]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"notch_y": ""}, "column notch_y: it is empty"),
        ({"notch_y": 802}, "outside the frame"),
        ({"notch_x": 903, "notch_y": 204}, "less than 8 pixels apart"),
        ({"file": ""}, "needs a picture"),
        ({"cow_image_id": "nobody"}, "'nobody' is the image_id of no other image"),
    ],
)
def test_a_bad_crop_in_a_table_is_named(own, change, cause):
    with pytest.raises(InputError, match=cause):
        own.add({"date": "2011-04-19", "file": "a.jpg", **crop_columns(WHALE), **change})


def test_plain_import_takes_the_altitude(own):
    own.load(frame(own.folder / "high.jpg", "10:00:00", gps={6: 152.5}))
    assert records(own)[0][-1].known["altitude_m"] == 152.5
