import datetime as dt

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.frames import OTHER, WHALE, assert_markers_in_place, frame
from tests.support import Bench
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.records import Role

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def own(user, tmp_path):
    bench = Bench(tmp_path / "own")
    for name, taken, blur in (("a", "10:00:00", 4), ("b", "10:00:01", 0), ("c", "10:00:02", 2)):
        frame(tmp_path / "card" / f"{name}.jpg", taken, orientation=6, blur=blur)
    frame(tmp_path / "card" / "d.jpg", "10:03:00")
    cut = frame(tmp_path / "card" / "e.jpg", "10:06:00")
    cut.write_bytes(cut.read_bytes()[:-4000])
    frame(tmp_path / "card" / "undated.jpg")
    open_card(user, bench)
    yield bench
    bench.catalog.close()


def open_card(user, bench):
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+K", "Ctrl+I")
    user.choose_path(bench.folder.parent / "card")


def mark(user, crop, wait=True):
    view = user.screen.view
    for point in (crop.rostrum, crop.notch):
        QTest.mouseClick(view, LEFT, pos=view.to_screen(point).toPoint())
    if wait:
        user.settle()


def test_a_card_is_cropped_by_mouse_and_remembered(user, own):
    user.press("B", "+")
    assert "b.jpg (2 of 3)" in user.text()
    mark(user, WHALE, wait=False)
    user.press("M", "F", wait=False)  # before the crop has been stored
    mark(user, OTHER, wait=False)
    user.press("C")
    cow, calf = own.now.images.values()
    assert (cow.role, calf.role, cow.time) == (Role.COW_WITH_CALF, Role.CALF, "10:00:01")
    assert user.screen.whales.list.item(1).text() == "Image 2, calf of 1"
    assert_markers_in_place(own.catalog.source_of(cow).load(), within=2)

    view = user.screen.view
    start = view.to_screen(cow.crop.notch).toPoint()
    QTest.mousePress(view, LEFT, pos=start)
    QTest.mouseMove(view, start + QPoint(0, 30))
    QTest.mouseRelease(view, LEFT, pos=start + QPoint(0, 30))
    user.settle()
    assert own.now.images[1].crop.notch[1] == pytest.approx(
        560 + 30 / view.scale, abs=1 / view.scale
    )
    user.press("Ctrl+Z")
    assert own.now.images[1].crop == view.crops[1] == cow.crop

    user.press("Return", "X")
    open_card(user, own)
    assert "2 of 4 passes done" in user.text() and "e.jpg" in user.text()
    mark(user, WHALE)  # it is damaged, so there is nothing to click on
    assert len(own.now.images) == 2
    user.press("Return")
    mark(user, WHALE)
    user.fill("Date", "2011-04-20")
    user.press("Return")
    assert own.now.images[3].when == "20 Apr 2011"
    user.press("Del")
    assert len(own.now.images) == 2


def test_a_crop_that_was_not_stored_is_not_shown(user, own, tmp_path):
    mark(user, WHALE, wait=False)
    user.press("Ctrl+Z")
    assert not user.screen.view.crops
    user.press("Right")
    (tmp_path / "card" / "b.jpg").unlink()  # the card is pulled out
    mark(user, WHALE)
    assert "b.jpg: there is no such file" in user.text()
    assert not user.screen.view.crops and not own.now.images


def test_a_track_places_crops_made_before_and_after_it(user, own, tmp_path):
    (tmp_path / "t.csv").write_text(
        "time,lat,lon\n2011-04-19T18:00:00Z,71,-156\n2011-04-19T18:00:10Z,71.01,-156\n"
    )
    mark(user, WHALE)
    user.press("T")
    user.click("Choose a track…")
    user.choose_path(tmp_path / "t.csv")
    user.fill("Camera clock minus track", "8")
    assert "covers 0 of 6 frames" in user.text()
    user.fill("Camera clock minus track", "-8")
    assert "covers 3 of 6 frames" in user.text()
    user.press("Return", "Right")
    mark(user, WHALE)
    now, details = snapshot_with_details(own.catalog)
    found = [(image.time, details[image.id].known["latitude"]) for image in now.images.values()]
    assert found == [("10:00:00", 71), ("10:00:01", 71.001)]


def test_an_imported_image_is_cropped_where_it_is(user, own):
    own.load(frame(own.folder / "old.tif", orientation=8), undated=dt.date(1985, 5, 1))
    user.window.workspace.go_to("Camera card", own.now.images[1])
    user.settle()
    mark(user, WHALE)
    (image,) = own.now.images.values()
    assert_markers_in_place(own.catalog.source_of(image).load(), within=2)
    user.press("S")
    assert own.now.images[1].crop.notch == image.crop.rostrum
    user.press("Del")
    assert own.now.images[1].crop is None
    user.press("Ctrl+K")
    assert "0 of 4 passes done" in user.text()
