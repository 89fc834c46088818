import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox

from tests.support import MARKED, sighting
from workbench.catalog import log_search, merging
from workbench.catalog.records import MatchState
from workbench.catalog.rings import Ring, add_rings


@pytest.fixture
def curate(user, bench):
    """Open a tab of the Curate screen with the mouse."""
    bench.add(*(sighting(f"200{year}-04-20", MARKED) for year in range(4)))
    bench.match(1, 2, 99, 99, 90)
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+6")

    def show(title):
        bar = user.screen.tabs.tabBar()
        place = [bar.tabText(n) for n in range(bar.count())].index(title)
        QTest.mouseClick(bar, Qt.LeftButton, pos=bar.tabRect(place).center())
        user.settle()
        return user.screen.tabs.currentWidget()

    return show


def pick(user, tree, text, column=0):
    (item,) = tree.findItems(text, Qt.MatchContains, column)
    QTest.mouseClick(tree.viewport(), Qt.LeftButton, pos=tree.visualItemRect(item).center())
    user.settle()


def column(tree, place):
    return [tree.topLevelItem(n).text(place) for n in range(tree.topLevelItemCount())]


def test_a_dispute_is_settled_only_after_its_preview(user, bench, curate):
    user.click("Different whales")
    assert "Match 1: disputed → different" in user.text()
    user.click("Cancel")
    assert bench.now.matches[1].state is MatchState.DISPUTED
    user.click("Different whales")
    user.click("Judge different")
    assert bench.now.matches[1].state is MatchState.DIFFERENT
    assert "nothing in this list" in user.text()


def test_the_matchers_rings_are_shown_at_the_price_of_blindness(user, bench, curate):
    ring = Ring(1, 0.5, 0.5, 0.1)
    with bench.catalog.write("Matcher 1", "match", "Ringed a mark") as tx:
        add_rings(tx, 1, [ring])
    user.click("Show rings")
    assert user.screen.links.comparison.rings == []
    user.click("Show them")
    assert user.screen.links.comparison.rings == [ring]
    assert bench.curator.id in bench.now.matches[1].not_blind


def test_a_command_in_the_menu_brings_up_its_tab(user, curate):
    (action,) = (
        a for a in user.window.workspace.screen_actions() if "Rename this survey" in a.text()
    )
    action.trigger()
    user.settle()
    assert user.front.windowTitle() == "Rename the survey 2000"
    user.click("Cancel")


def test_a_merge_is_labelled_and_can_go_for_blind_review(user, bench, curate):
    merging.merge(bench.catalog, bench.curator, 3, 4, "Same <b>scar")
    user.screen.links.kind.setCurrentText("Merged by the curator")
    user.fill("Find a link", "SCAR")
    assert "Merged by Curator without review: Same <b>scar" in user.text()
    user.click("Review again")
    assert "TST-0003 splits into 2 whales" in user.text()
    user.click("Send for review")
    bench.review(3, 99, 99, 99)
    assert bench.now.matches[3].state is MatchState.VERIFIED


def test_surveys_are_renamed_merged_and_recorded_as_matched(user, bench, curate):
    pick(user, curate("Surveys").list, "2001")
    user.click("Rename this survey…")
    user.fill("Name of the survey", "2000")
    user.click("Preview")
    assert "already a survey 2000" in user.text()
    user.fill("Name of the survey", "Spring")
    user.press("Return", "Return")
    user.click("Merge into another survey…")
    user.click("Preview")
    assert "1 image moves from the survey Spring to 2000" in user.text()
    user.click("Merge")
    pick(user, user.screen.surveys.list, "2003")
    user.click("Move a span of days…")
    user.front.findChild(QComboBox).setFocus()
    user.type("Late")
    user.click("Preview")
    user.click("Move")
    assert column(user.screen.surveys.list, 0) == ["2000", "2002", "Late"]
    pick(user, curate("Matched elsewhere").list, "Late against 2000", 1)
    user.click("Record as matched elsewhere…")
    assert "2 unsearched pairs" in user.text()
    user.click("Record")
    assert len(bench.now.waivers) == 1


def test_people_are_edited_and_the_log_follows_a_renamed_one(user, bench, curate):
    people = curate("People").list
    user.click("Add a person…")
    user.type("Scorer 1")
    user.press("Return", "Return")
    pick(user, people, "Scorer 1")
    user.click("Make or unmake a curator…")
    user.click("Make curator")
    user.click("Retire or bring back…")
    assert "Scorer 1 can no longer curate" in user.text()
    user.click("Retire")
    pick(user, people, "Curator")
    user.click("Rename this person…")
    user.type("Curator 1")
    user.press("Return", "Return")
    log = curate("Log")
    log.person.setCurrentText("Curator 1")
    log.kind.setCurrentText("People")
    user.settle()
    assert column(log.list, 2) == ["Curator 1", *["Curator"] * 4]
    user.press("Ctrl+Z")
    assert user.window.workspace.session.person.name == "Curator"


def test_the_protocol_is_checked_previewed_and_then_worked_by(user, bench, curate):
    tab = curate("Protocol")
    text = tab.text.toPlainText()
    tab.text.setPlainText(text.replace("threshold = 95", "threshold = 950"))
    assert "must be a whole number from 1 to 100" in user.text()
    tab.text.setPlainText(text.replace("threshold = 95", "threshold = 90"))
    user.click("Change the protocol…")
    assert "Match 1: disputed → verified" in user.text()
    assert "TST-0001 and TST-0002 become one whale" in user.text()
    user.click("Change")
    assert [1, 2] in bench.whales()
    tab.preset.setFocus()
    user.press("End")
    user.click("Change the protocol…")
    user.click("Change")
    assert user.window.workspace.session.protocol.name == "unscored"
    user.press("Ctrl+Z", "Ctrl+Z")
    assert tab.text.toPlainText() == text


def test_the_log_pages_back_and_previews_a_reversal(user, bench, curate, monkeypatch):
    monkeypatch.setattr(log_search, "PAGE", 2)
    merging.merge(bench.catalog, bench.curator, 3, 4, "Same scar")
    log = curate("Log")
    newest = int(column(log.list, 0)[0])
    user.click("Older entries")
    assert column(log.list, 0) == [str(newest - 2), str(newest - 3)]
    user.fill("Search the log", "scar merged")
    user.click("Reverse this action…")
    assert "Recaptures between 2002 and 2003: 1 fewer" in user.text()
    user.click("Reverse")
    assert len(bench.whales()) == 4
    assert column(log.list, 4) == ["", f"by {newest + 1}"]
