"""The whole job in the real window, by keys and clicks."""

import json

from PySide6.QtWidgets import QPlainTextEdit

from tests.support import MARKED, contents, picture, shared, sighting
from workbench.catalog.records import MatchState

TAKEN = {
    "a1": "2003:04:20 10:00:00",
    "a2": "2003:04:20 10:05:00",
    "b1": "2003:04:21 11:00:00",
    "b2": "2003:04:23 12:00:00",
    "c1": "2003:05:10 12:00:00",
    "a3": "2004:04:25 09:00:00",
    "d1": "2004:05:15 09:00:00",
    "u1": "2004:05:01 09:00:00",
}


def match_all(user, phase_key):
    """Answer every comparison of a phase truthfully: a file's first letter is its whale."""
    user.press("Ctrl+4", phase_key)
    answers = ""
    while user.screen.search:
        panes = user.screen.comparison.left, user.screen.comparison.right
        left, right = (pane.view.image.photograph.file_name[0] for pane in panes)
        answers += "Y" if left == right else "N"
        user.press(answers[-1])
    return answers


def review_all(user):
    for number, confidence in enumerate(("95", "100", "98"), 1):
        user.become(f"Reviewer {number}")
        user.press("Ctrl+5")
        assert len(user.screen.queue) == 1
        user.type(confidence)
        user.press("Return")
        assert "No match is waiting" in user.text()


def test_from_an_empty_catalogue_to_the_report(user, tmp_path):
    for seed, (name, taken) in enumerate(TAKEN.items()):
        picture(tmp_path / "flight" / f"{name}.jpg", seed, taken)
    folder = tmp_path / "Spring surveys"

    user.click("New catalogue…")
    user.fill("Your name", "Curator")
    user.fill("Folder", str(folder))
    user.click("Create")
    user.press("Ctrl+2")
    empty = contents(folder)
    user.click("Choose a folder…")
    user.choose_path(tmp_path / "flight")
    assert "8 new images (2003: 5, 2004: 3)" in user.screen.preview.toPlainText()
    assert contents(folder) == empty
    user.click("Import")

    user.press("Ctrl+3")
    for _ in TAKEN:
        marked = user.screen.image.photograph.file_name != "u1.jpg"
        user.press("1", "H" if marked else "I")
        assert ("Marked, by the midback" if marked else "until the lower back") in user.text()
        user.press(*"2U2I3X", wait=False)
        user.settle()
    assert "No image is waiting" in user.text()

    assert match_all(user, "1") == "Y"
    review_all(user)
    assert match_all(user, "2") == "NNY"
    review_all(user)
    assert sorted(match_all(user, "3")) == ["N"] * 5 + ["Y"]  # the unmarked whale is left out
    review_all(user)

    user.press("Ctrl+7")
    assert len(user.screen.queue) == 3
    user.press("Return", "Return", "Return", "Ctrl+1")
    user.click("Estimate and export")

    assert "whales in 2003–2004 (95% interval" in user.screen.page.toPlainText()
    results = json.loads((folder / "report" / "results.json").read_text("utf-8"))
    assert results["occasions"] == [{"name": "2003", "marked": 3}, {"name": "2004", "marked": 2}]
    assert results["chapman"][0]["marked"]["estimate"] == (3 + 1) * (2 + 1) / (1 + 1) - 1
    assert results["p_star"]["estimate"] == 2 / 3
    assert not [w for w in results["warnings"] if "unsearched" in w or "proposed" in w]
    written = {path.name for path in (folder / "report").iterdir()}
    assert written >= {"report.pdf", "report.html", "results.json", "histories.inp", "tables.xlsx"}


def test_only_three_people_at_the_threshold_join_and_none_sees_another(user, bench):
    bench.add(sighting("2003-04-20", MARKED), sighting("2004-04-20", MARKED))
    match = bench.match(1, 2)
    user.open(bench.catalog.folder, "Reviewer 1")

    def review(confidence):
        user.press("Ctrl+5")
        shown = user.text()
        user.type(confidence)
        user.press("Return")
        return shown

    untouched = review("97")
    for spelling in ("Reviewer 1", " reviewer  1"):  # one person cannot come back for more
        user.press("Ctrl+U")
        user.type(spelling)
        user.press("Return")
        assert "No match is waiting for Reviewer 1" in user.text()
    user.become("Reviewer 2")
    assert review("99") == untouched.replace("Reviewer 1", "Reviewer 2")
    assert bench.whales() == [[1], [2]]  # two approvals

    user.become("Reviewer 3")
    for number in range(1, 10):
        user.press(f"Ctrl+{number}")
        assert "97%" not in user.text()
    assert review("94") == untouched.replace("Reviewer 1", "Reviewer 3")
    assert bench.whales() == [[1], [2]]
    assert bench.now.matches[match].state is MatchState.DISPUTED

    user.press("Ctrl+6")
    assert "for the catalogue's curators" in user.text()
    user.become("Curator")
    user.click("Show confidences")
    user.click("Show them")
    assert "Reviewer 1: 97%" in user.text()
    user.click("Close")
    user.click("Review again")
    user.click("Send for review")
    user.press("Ctrl+5")
    assert "No match is waiting for Curator" in user.text()


def test_real_photographs_can_be_browsed_and_compared(user, make_bench):
    bench = make_bench("unscored")
    bench.load(shared("belugas/sightings.csv"))
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+8")
    assert "2,999 images of 400 whales" in user.text()
    user.press("P", "Down", "Down", "+")
    left, right = user.screen.comparison.left.view, user.screen.comparison.right.view
    assert (left.image.id, right.image.id) == (1, 3)
    assert user.screen.comparison.showing
    assert left.viewpoint == right.viewpoint != type(left.viewpoint)()

    user.press("Ctrl+E")
    results = json.loads((bench.catalog.folder / "report" / "results.json").read_text("utf-8"))
    assert [occasion["marked"] for occasion in results["occasions"]] == [213, 147, 144]
    assert [pair["m"] for pair in results["chapman"]] == [51, 42]


def test_a_bad_table_is_explained_and_cannot_be_imported(user, bench, tmp_path):
    table = tmp_path / "scores.csv"
    table.write_text("date,mb_quality,mb_identifiability\n2011-04-19,4,H+\n")
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+2", "Ctrl+I")
    user.choose_path(table)
    assert "line 2, column mb_quality: '4'" in user.front.findChild(QPlainTextEdit).toPlainText()
    user.press("Ctrl+Return")
    assert not bench.now.images
