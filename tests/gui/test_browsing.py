"""Browse and the whale's page, in the real window."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support import MARKED, UNMARKED, picture, sighting
from workbench.catalog.browsing.index import build_index
from workbench.catalog.rings import Ring, add_rings
from workbench.gui.screens import browse

HELD = Qt.KeyboardModifier


@pytest.fixture
def browser(user, bench):
    frame = picture(bench.folder / "pair.png", 77).name
    bench.add(
        sighting("1985-05-01", MARKED, whale_id="B10", latitude=71.3, longitude=-156.8),
        sighting("1985-05-02", MARKED, whale_id="B10", latitude=71.6, longitude=-155.2),
        sighting("2004-05-20", MARKED, whale_id="B9", role="cow_with_calf", file=frame),
        sighting("2004-05-20", role="calf", file=frame),
        *(sighting("2011-04-19", UNMARKED) for _ in range(56)),
    )
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+8")
    return user


def click(user, view, place, held=HELD.NoModifier, how=QTest.mouseClick):
    how(view.viewport(), Qt.LeftButton, held, view.visualRect(view.cell_of(place)).center())
    user.settle()


def listed(user):
    return [image.id for image in user.screen.listing.images]


def accept(user):
    dialog = user.front
    assert dialog is not user.window
    for _ in range(2):  # a dialog that asks something previews first
        if user.front is dialog:
            user.press("Return")
    assert user.front is user.window


def test_search_filters_and_sorting(browser):
    user, screen = browser, browser.screen
    user.press("Ctrl+F")
    user.type("png sp")  # P and S are commands outside the box
    assert screen.count.text() == "0 images of 0 whales"
    user.press("Ctrl+A")
    user.type("b10")
    user.press("Return", "Down")
    assert (listed(user), screen.comparison.right.view.image.id) == ([1, 2], 2)
    user.click("Show all")
    user.fill("To date", "2004-13")
    assert "'2004-13' is not a date" in user.text()
    user.fill("To date", "2004")
    assert listed(user) == [1, 2, 3, 4] and "not a date" not in user.text()
    screen.filters.marked.setFocus()
    user.press("Down")
    header = screen.table.horizontalHeader()
    for expected in ([3, 1, 2], [2, 1, 3]):
        at = header.rect().center()
        at.setX(header.sectionViewportPosition(1) + 20)
        QTest.mouseClick(header.viewport(), Qt.LeftButton, pos=at)
        user.settle()
        assert listed(user) == expected
    assert screen.filters.order.currentText() == "By whale"


def test_the_list_is_there_and_writes_land_while_the_index_is_built(
    user, bench, monkeypatch, qtbot
):
    bench.add(*(sighting("2011-04-19", MARKED, whale_id=name) for name in ("Ash", "Elm", "Oak")))
    release = threading.Event()
    monkeypatch.setattr(browse, "build_index", lambda *a: release.wait(30) and build_index(*a))
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+8", wait=False)
    qtbot.waitUntil(lambda: "3 images of 3 whales" in user.text())
    user.press("P", "Down", "Ctrl+M", wait=False)
    qtbot.waitUntil(lambda: len(bench.now.matches) == 1)
    user.screen.search.setText("oak")
    assert "will apply" in user.text()
    release.set()
    user.settle()
    assert listed(user) == [3] and "will apply" not in user.text()


@pytest.mark.parametrize("name", ["table", "grid"])
def test_selecting_by_mouse_and_keys(browser, name):
    user, listing, view = browser, browser.screen.listing, getattr(browser.screen, name)
    user.press(*["Ctrl+T"] * (name == "grid"))
    click(user, view, 1)
    click(user, view, 6, HELD.ShiftModifier)
    click(user, view, 3, HELD.ControlModifier)
    assert listing.selected_ids == [2, 3, 5, 6, 7]
    user.press("Home", "Shift+Down")
    below = listing.place
    assert listing.selected_ids == list(range(1, below + 2)) and (below > 1) == (name == "grid")
    user.press("Ctrl+End", "Ctrl+Space")
    assert listing.selected_ids == [*range(1, below + 2), 60]
    assert view.viewport().rect().intersects(view.visualRect(view.cell_of(59)))

    view.verticalScrollBar().setValue(scrolled := view.verticalScrollBar().maximum() // 2)
    user.screen.refresh()
    user.settle()
    assert (view.verticalScrollBar().value(), listing.place) == (scrolled, 59)
    user.press("Ctrl+A")
    assert "60 selected" in user.text()
    user.fill("Search", "1985")
    assert listing.selected_ids == [1, 2]
    click(user, view, 1, how=QTest.mouseDClick)
    assert (user.screen.title, user.screen.images.pane.view.image.id) == ("Whale", 2)


def test_a_curator_merges_splits_and_withdraws(browser, bench):
    user = browser
    user.press("P", "Down", "Down", "Ctrl+Shift+M")
    user.type("Same tag")
    accept(user)
    assert user.screen.count.text() == "60 images of 58 whales"
    user.press("Shift+Up", "F2")
    assert user.front.windowTitle() == "Mend 2 images"
    user.press("Esc", "Return", "2", "Down")
    assert "Also known as B9" in user.text()
    assert "Merged by Curator without review, because: Same tag" in user.text()
    user.press("Del")
    accept(user)
    assert bench.whales()[:2] == [[1, 2], [3]]
    user.press("1", "Ctrl+Shift+S")
    accept(user)
    assert bench.whales()[:2] == [[1], [2]] and "1 image in 1 survey" in user.text()
    user.press("Ctrl+Z")
    assert "2 images in 1 survey" in user.text()


def test_a_page_is_found_by_name_and_leads_to_the_calf(browser):
    user = browser
    user.press("Ctrl+J")
    user.type("nobody")
    user.press("Return")
    assert "No whale is called 'nobody'" in user.text()
    user.fill("Go to whale", "b10")
    user.press("Return", "3", "Down")
    positions = user.screen.positions
    assert positions.table.currentItem().text(3) == "155.2000° W"
    assert not positions.plot.grab().isNull()
    user.fill("Go to whale", "3")
    user.press("Return")
    assert "Marked, by its midback" in user.text() and "2004: cow with calf" in user.text()
    user.screen.images.companions.setFocus()
    user.press("Return")
    assert "only as a calf" in user.text()
    user.press("Ctrl+B")
    assert user.screen.listing.current.id == 4
    user.press("Ctrl+R")
    assert user.screen.title == "Camera card"
    for title in ("Browse", "Whale"):
        keys = [key for c in user.window.workspace.screens[title].commands() for key in c.keys]
        assert len(keys) == len(set(keys))


def test_rings_stay_hidden_until_every_review_is_in(browser, bench):
    user = browser
    user.press("P", "End", "Ctrl+M")
    (match,) = bench.now.matches
    with bench.catalog.write("Curator", "match") as tx:
        add_rings(tx, match, [ring := Ring(60, 0.5, 0.5, 0.1)])
    user.press("Return", "2", "Ctrl+R")
    links = user.screen.links
    assert links.comparison.rings == [] and "stay hidden" in user.text()
    bench.review(match, 96, 97, 99)
    user.press("Ctrl+J")
    user.press("2", "Down", "Ctrl+R")
    assert links.comparison.rings == [ring]
    assert (links.comparison.left.view.image.id, links.comparison.right.view.image.id) == (1, 60)
    assert "Reviewed by Reviewer 1, Reviewer 2, Reviewer 3" in user.text()
    assert not any(confidence in user.text() for confidence in ("96", "97", "99"))
    user.press("Up")
    assert links.comparison.rings == []
