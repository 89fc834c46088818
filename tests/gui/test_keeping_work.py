"""No work is lost, and nothing is recorded that a person did not see."""

from PySide6.QtTest import QTest

from estimators.errors import InputError
from tests.support import MARKED, scores, sighting
from workbench.gui.screens import scoring
from workbench.gui.workspace import SCREENS


def test_a_search_resumes_and_undoes_after_a_restart(user, bench):
    bench.add(*(sighting("2003-04-20", MARKED) for _ in range(4)), sighting("2004-04-20", MARKED))
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4", "3", "N", "Y", "Ctrl+W")
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4")
    assert "Candidate 3 of 4, likeliest first. Left here: 1 search, 2 pairs." in user.text()
    user.press("Ctrl+Z")
    assert "Candidate 2 of 4" in user.text()
    assert not bench.now.matches
    user.press("Ctrl+Y")
    assert len(bench.now.matches) == 1


def test_half_an_images_scores_survive_closing_the_window(user, bench):
    bench.add(sighting("2011-04-20"))
    user.open(bench.catalog.folder, "Scorer 1")
    user.press("Ctrl+3", "Q", "N", "3", "M", "Backspace", "X", "2")
    user.window.close()
    assert bench.now.images[1].scores == dict(list(scores("1- M-", "3 X").items())[:2])


def test_a_failed_write_brings_the_image_back_with_the_cause(user, bench, monkeypatch):
    def full_disk(*_, **__):
        raise InputError("the disk is full")

    bench.add(sighting("2011-04-20"), sighting("2011-04-21"))
    user.open(bench.catalog.folder, "Scorer 1")
    monkeypatch.setattr(scoring, "score_image", full_disk)
    user.press("Ctrl+3", *"1H1H1H1H")
    assert "the disk is full" in user.text()
    assert user.screen.image.id == 1


def test_a_picture_that_cannot_be_shown_cannot_be_judged(user, bench):
    bench.add(sighting("2003-04-20", MARKED), sighting("2003-04-20", MARKED))
    bench.catalog.picture_of(bench.now.images[1]).unlink()
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4", "N")
    assert not bench.now.searches


def test_a_folder_that_is_no_catalogue_is_named(user, tmp_path):
    user.press("Ctrl+O")
    user.choose_path(tmp_path)
    assert "is not a catalogue: it has no catalogue.sqlite" in user.text()


def test_the_demo_has_work_in_every_queue_and_says_that_it_is_simulated(demo_user):
    assert "Nothing is waiting" not in demo_user.text()
    for kind, key in SCREENS.items():
        demo_user.press(key)
        assert demo_user.screen.title == kind.title
        assert "Simulated data" in demo_user.text()
        keys = [key for command in demo_user.screen.commands() for key in command.keys]
        assert len(keys) == len(set(keys))


def test_a_curators_choices_reach_the_report_and_are_kept(demo_user):
    demo_user.press("Ctrl+9")
    demo_user.screen.choices.rows[next(iter(demo_user.screen.choices.rows))][0].click()
    demo_user.click("Estimate and export")
    assert "less those of surveys left out" in demo_user.screen.page.toPlainText()
    demo_user.press("Ctrl+1", "Ctrl+9")
    assert demo_user.screen.choices.options().leave_out == ("1985",)
    assert "up to date" in demo_user.text()


def test_an_estimate_can_be_cancelled(demo_user):
    demo_user.press("Ctrl+9")
    demo_user.screen.export_button.click()
    demo_user.click("Cancel")
    assert "No report has been written yet" in demo_user.text()
    assert not demo_user.screen.folder.exists()


def test_the_planner_answers_as_one_types(demo_user):
    demo_user.press("Ctrl+0")
    demo_user.fill("Images in each", "3000")
    # 17,000 x 0.27 marked whales, of which 3,000 / 1.36 / 17,000 are seen in each of two years
    assert "Expect about 77 recaptures" in demo_user.text()
    demo_user.fill("Images in each", "many")
    assert "needs numbers" in demo_user.text()


def test_an_answer_that_has_to_wait_is_said_to_be_unsaved_until_it_is_stored(user, bench):
    bench.add(sighting("2011-04-20"))
    user.open(bench.catalog.folder, "Scorer 1")
    user.press("Ctrl+3")
    with bench.catalog.unlogged():  # another program's long write
        user.press(*"1H1H1H1H", wait=False)
        for _ in range(200):
            if "not saved yet" in user.text():
                break
            QTest.qWait(50)
        assert "1 action is not saved yet" in user.text()
    user.settle()
    assert "Saved image 1" in user.text()
