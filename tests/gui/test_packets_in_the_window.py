"""Each kind of packet, out and back, in the real window."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QComboBox

from tests.support import MARKED, UNMARKED, scores, sighting


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    user.settle()


def make(user, bench, person, work, described):
    user.open(bench.catalog.folder, "Curator")
    user.choose("Make a packet…")
    boxes = {box.accessibleName(): box for box in user.front.findChildren(QComboBox)}
    boxes["For"].setCurrentText(person)
    boxes["Work"].setCurrentText(work)
    user.click("Continue")
    assert described in user.text() and "kB" in user.text()
    user.click("Write the packet")
    user.choose_path(bench.folder / "out")
    return bench.folder / "out.bowhead-packet"


def hand_in(user, bench, previewed):
    user.press("Ctrl+S")
    user.choose_path(bench.folder / "back")
    assert "not yet in an answers file" not in user.text()
    user.open(bench.catalog.folder, "Curator")
    drop(user, bench.folder / "back.bowhead-answers")
    assert previewed in user.text()
    user.click("Take in")
    drop(user, bench.folder / "back.bowhead-answers")
    assert "nothing new" in user.text()
    user.click("Close")


def test_a_reviewer_works_undoes_and_resumes(user, bench):
    bench.add(*(sighting(f"{year}-04-20", MARKED) for year in (2004, 2004, 2011, 2011)))
    bench.match(1, 3, 99, 99), bench.match(2, 4, 99, 99)
    packet = make(user, bench, "Reviewer 3", "Matches to review", "2 matches to review")
    user.press("Ctrl+W")
    user.click("Open a packet…")
    user.choose_path(packet)
    assert "Packet for Reviewer 3" in user.text() and "2 of 2 matches left" in user.text()
    off = {a.text() for a in user.window.findChildren(QAction) if not a.isEnabled()}
    assert {"Change who is working…", "Browse", "Make a packet…", "Estimate and export"} <= off
    user.press("1", "Return", "Ctrl+Z", "9", "9", "Return", "Ctrl+W")
    drop(user, packet)
    assert "1 of 2 matches left. Your work is saved here" in user.text()
    user.press("6", "0", "Return")
    assert "That is all of this packet" in user.text()
    hand_in(user, bench, "New answers: 2 matches")
    assert [match.state for match in bench.now.matches.values()] == ["verified", "disputed"]


def test_a_scorer_goes_back_to_an_earlier_days_work(user, bench):
    bench.add(*(sighting("2011-04-20") for _ in range(3)))
    drop(user, packet := make(user, bench, "Matcher 1", "Images to score", "3 images to score"))
    user.press(*"1I1I1I1I")
    drop(user, packet)
    assert user.screen.image.id == 2
    user.press(*"2H2H2H2H", "Left", "Left")
    assert user.screen.pad.scores == scores(UNMARKED)
    hand_in(user, bench, "Still to come: 1")
    assert [i.scores for i in bench.now.images.values()] == [scores(UNMARKED), scores("2+ H+"), {}]
    user.choose("List the packets…")
    user.click("Take back its work")
    user.press("Ctrl+3")
    assert user.screen.image.id == 3


def test_a_matcher_uses_pairs_and_the_sheet(user, bench):
    bench.add(*(sighting("2011-04-20", MARKED) for _ in range(4)))
    drop(user, make(user, bench, "Matcher 1", "Searches to make", "3 searches of 6 pairs"))
    user.press("N", "Ctrl+Z", "Y", "E", "N")
    assert "2 of 3 searches left (4 pairs)" in user.text()
    user.press("N", "V", "Return")
    assert "All done" in user.text() and "That is all" in user.text()
    hand_in(user, bench, "Matches proposed for review: 1")
    assert [(m.image, m.other_image) for m in bench.now.matches.values()] == [(2, 1)]
    assert sum(search.viewed for search in bench.now.searches) == 6


def test_a_file_that_is_no_packet_is_refused(user, tmp_path):
    (path := tmp_path / "x.bowhead-packet").write_text("hello")
    drop(user, path)
    assert "x.bowhead-packet cannot be used" in user.text() and user.window.workspace is None
