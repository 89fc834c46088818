"""Examples, blind repeats and agreement in the real window, by keys alone."""

from estimators.scores import Quality, Zone
from tests.support import MARKED, UNMARKED, scores, sighting
from workbench.catalog.examples import load_examples
from workbench.catalog.repeats import set_repeat_share


def test_examples_are_chosen_seen_and_removed(user, bench):
    bench.add(sighting("2011-04-20", "1- M+"), sighting("2011-04-21"))
    user.open(bench.catalog.folder, "Curator")
    user.window.workspace.go_to("Score", bench.now.images[1])
    user.settle()
    user.press("Shift+A", "S", "Shift+A")
    assert "Made image 1 an example of midback M+" in user.text()
    user.press("E", "Right", "2", "E")
    assert "Examples: midback identifiability" in user.text()
    tiles = user.screen.examples.panel.tiles
    assert [tile.image and tile.image.id for tile in tiles] == [None, None, 1, *[None] * 4]
    user.press("Delete", "Return")
    assert list(load_examples(bench.catalog, bench.now)) == [(Zone.MIDBACK, Quality.ONE_MINUS)]
    user.press("H")
    assert "Examples: lower back quality" in user.text()
    user.press(*"2H2H2H")
    assert bench.now.images[2].scores == scores("2+ H+")


def test_a_repeat_looks_like_any_other_image_and_changes_nothing(user, bench):
    bench.add(sighting("2003-04-20", MARKED, role="cow_with_calf"), sighting("2011-04-21"))
    set_repeat_share(bench.catalog, bench.curator, 1)
    before = bench.now.images[1]
    user.open(bench.catalog.folder, "Scorer 2")
    user.press("Ctrl+3")
    seen = user.text()
    user.press("Right")
    assert user.text() == seen and "2 left" in seen and not user.screen.pad.scores
    user.press("Left")
    for left in (2, 1):
        assert f"{left} left" in user.text()
        image = user.screen.image.id
        user.press("R", "R", *"1I1I1I1I")
        assert "Saved. Not marked" in user.text()
        user.press("Ctrl+Z")
        assert user.screen.image.id == image and not user.screen.pad.scores
        user.press(*"1I1I1I1I")
    assert "No image is waiting" in user.text()
    assert bench.now.images[1] == before and bench.now.images[2].scores == scores(UNMARKED)


def test_from_setting_the_share_to_the_image_in_dispute(user, bench):
    bench.add(sighting("2003-04-20", MARKED))
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+G")
    assert "a curator presses R" in user.text()
    user.press("R")
    user.type("100")
    user.press("Return")
    assert "100% of images are drawn" in user.text()
    user.press("Ctrl+3", "1", "I", "Shift+A")
    assert "no example is taken from this queue" in user.text()
    user.press("Ctrl+1", "Ctrl+3", *"1I1I1I", "Ctrl+G")
    assert "fewer than two images" in user.screen.pairs.topLevelItem(0).text(8)
    user.press("2", "P", "Z")
    assert " Q" in user.screen.drift.table.topLevelItem(0).text(1)
    user.press("3", "Return")
    assert user.screen.title == "Score" and user.screen.pad.scores == scores(MARKED)


def test_a_composite_across_years_follows_the_one_just_set(user, bench):
    days = ("2003-04-20", "2003-04-21", "2004-04-20")
    bench.add(*(sighting(day, "2+ M-", whale_id="A") for day in days))
    user.open(bench.catalog.folder, "Scorer 1")
    user.press("Ctrl+7")
    assert "2 left" in user.text()
    user.press("1", "H", "Return")
    assert "across years, 3 images: proposed. 1 left" in user.text()
    assert user.screen.pad.scores == scores(MARKED, "2+ M-")
