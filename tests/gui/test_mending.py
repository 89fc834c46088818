import pytest

from tests.support import MARKED, sighting
from workbench.catalog import mending as catalogue_mending
from workbench.gui import mending


@pytest.fixture
def offer(user, bench):
    """Call one of the dialogs as a screen would."""
    names = ["A", "A", "A", "B"]
    bench.add(*(sighting(f"200{n}-04-20", MARKED, whale_id=own) for n, own in enumerate(names)))
    user.open(bench.catalog.folder, "Curator")

    def call(dialog, *arguments):
        dialog(user.screen, user.window.workspace.session, *arguments)
        user.settle()

    return call


def test_a_merge_asks_for_a_reason_and_shows_the_recaptures(user, bench, offer):
    offer(mending.merge_whales, 1, 4)
    user.click("Preview")
    assert "needs a reason" in user.text()
    user.fill("Reason for the merge", "Same scar")
    user.click("Preview")
    assert "A and B become one whale" in user.text()
    assert "Recaptures between 2000 and 2003: 1 more" in user.text()
    assert bench.whales() == [[1, 2, 3], [4]]
    user.click("Merge")
    assert bench.whales() == [[1, 2, 3, 4]]
    offer(mending.withdraw_match, 1)
    assert "merged by the curator → unconfirmed" in user.text()
    user.click("Withdraw")
    assert bench.whales() == [[1, 2, 3], [4]]


def test_a_split_and_a_withdrawn_name(user, bench, offer):
    offer(mending.split_images, [2, 3])
    user.click("Split")
    assert bench.whales() == [[1], [2, 3], [4]]
    user.press("Ctrl+Z")
    offer(mending.toggle_name_link, 2)
    user.click("Withdraw")
    assert bench.whales() == [[1, 3], [2], [4]]


def test_an_outcome_that_has_changed_is_shown_again_and_not_stored(user, bench, offer):
    offer(mending.mend_images, [1])
    user.front.findChild(mending.MendForm).ticks["Shift by days"].click()
    user.front.findChild(mending.MendForm).days.setValue(2)
    user.click("Preview")
    assert "to 22 Apr 2000" in user.text()
    catalogue_mending.mend_images(bench.catalog, bench.curator, [1], catalogue_mending.Mend(days=5))
    user.click("Mend")
    assert "Nothing was stored" in user.text()
    assert "to 27 Apr 2000" in user.text()
    assert bench.now.images[1].date.day == 25
    user.click("Mend")
    assert bench.now.images[1].date.day == 27


def test_only_curators_are_asked(user, offer):
    user.become("Matcher 1")
    offer(mending.mend_images, [1])
    assert user.front is user.window
    assert "Only a curator" in user.text()
