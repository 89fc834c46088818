import sqlite3

import pytest

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, contents, picture, scores, sighting
from workbench.catalog import curation, history
from workbench.catalog.gate import Catalog
from workbench.catalog.people import join
from workbench.catalog.protocol import load_protocol
from workbench.catalog.records import MatchState
from workbench.catalog.review import give_confidence, matches_to_review
from workbench.catalog.scoring import score_image

YES = (95, 100, 99)


@pytest.fixture
def four(bench):
    bench.add(*(sighting(f"200{year}-04-20", MARKED) for year in range(4)))
    return bench


@pytest.mark.parametrize(
    ("confidences", "state"),
    [
        ((95, 95, 95), "verified"),
        ((100, 100), "pending"),
        ((0, 0), "pending"),
        ((100, 94, 100), "disputed"),
        ((94, 94, 10), "unconfirmed"),
        ((49, 0, 10), "different"),
    ],
)
def test_only_three_at_the_threshold_join(four, confidences, state):
    match = four.match(1, 2, *confidences)
    assert four.now.matches[match].state == state
    assert ([1, 2] in four.whales()) == (state == "verified")


def test_one_person_three_times_joins_nothing(four):
    match = four.match(1, 2, 100)
    for spelling in ("Reviewer 1", "REVIEWER  1"):
        with pytest.raises(InputError, match="already reviewed"):
            give_confidence(four.catalog, join(four.catalog, spelling), match, 100)
    assert len(four.whales()) == 4


def test_a_protocol_can_ask_for_a_fourth(make_bench, tmp_path):
    text = load_protocol("bowhead-2011").text.replace("year_reviewers = 3", "year_reviewers = 4")
    (tmp_path / "four.toml").write_text(text)
    bench = make_bench(str(tmp_path / "four.toml"))
    bench.add(sighting("2003-04-20", MARKED), sighting("2011-04-20", MARKED))
    match = bench.match(1, 2, *YES)
    assert bench.whales() == [[1], [2]]
    give_confidence(bench.catalog, bench.reviewers[3], match, 95)
    assert bench.whales() == [[1, 2]]


def test_confidences_are_hidden_until_all_are_in_and_then_from_reviewers(four):
    match = four.match(1, 2, 87, 86)
    with pytest.raises(InputError, match="hidden"):
        curation.disclose_confidences(four.catalog, four.curator, match)
    assert not any("87" in entry.summary for entry in history.entries(four.catalog))
    give_confidence(four.catalog, four.curator, match, 99)
    with pytest.raises(InputError, match="Only a curator"):
        curation.disclose_confidences(four.catalog, four.reviewers[0], match)

    assert curation.disclose_confidences(four.catalog, four.curator, match)["Reviewer 1"] == 87
    with pytest.raises(InputError, match="no longer be changed"):
        history.undo(four.catalog, "Curator")
    curation.rule(four.catalog, four.curator, match, MatchState.REOPENED)
    assert not matches_to_review(four.now, four.curator)
    with pytest.raises(InputError, match="has seen"):
        give_confidence(four.catalog, four.curator, match + 1, 99)
    four.review(match + 1, *YES)
    assert [1, 2] in four.whales()


def test_a_dissenter_cannot_answer_again_and_a_new_proposal_restores_no_blindness(four):
    match = four.match(1, 2, 99, 99, 90)
    with pytest.raises(InputError, match="no longer be changed"):
        history.undo(four.catalog, "Reviewer 3")
    curation.disclose_confidences(four.catalog, four.curator, match)
    curation.rule(four.catalog, four.curator, match, MatchState.UNCONFIRMED)
    with pytest.raises(InputError, match="has seen"):
        give_confidence(four.catalog, four.curator, four.match(2, 1), 99)


def test_a_curator_cannot_verify(four):
    with pytest.raises(InputError, match="Only reviewers"):
        curation.rule(four.catalog, four.curator, four.match(1, 2), MatchState.VERIFIED)


def test_a_merge_keeps_an_alias_and_a_withdrawal_splits(four):
    four.match(3, 4, *YES)
    bridge = four.match(4, 1, *YES)
    assert four.now.image_numbered("TST-0003").whale == 1
    curation.rule(four.catalog, four.curator, bridge, MatchState.UNCONFIRMED)
    assert [four.now.label(i.whale)[-1] for i in four.now.images.values()] == list("1233")


def test_whales_judged_different_are_never_joined(four):
    first, second = four.match(1, 2), four.match(2, 3)
    four.match(1, 3, 0, 0, 0)
    four.review(first, *YES)
    four.review(second, *YES)
    assert four.whales() == [[1, 2], [3], [4]]
    assert [match.id for match in curation.disputes(four.now).matches] == [second]
    curation.rule(four.catalog, four.curator, first, MatchState.UNCONFIRMED)
    assert four.whales() == [[1], [2, 3], [4]]


def test_two_whales_of_one_frame_are_never_joined(bench):
    frame = picture(bench.folder / "pair.png", 99).name
    pair = (sighting("2003-05-20", file=frame, role=role) for role in ("cow_with_calf", "calf"))
    bench.add(*pair, sighting("2011-04-20"))
    with pytest.raises(InputError, match="one photograph"):
        bench.match(1, 2)
    for match in [bench.match(1, 3), bench.match(2, 3)]:
        bench.review(match, *YES)
    assert bench.whales() == [[1, 3], [2]]
    assert bench.now.matches[match].state is MatchState.CONFLICT


def test_undo_and_redo_survive_a_restart(four):
    score_image(four.catalog, four.matcher, 1, scores(UNMARKED))
    with Catalog.open(four.catalog.folder) as reopened:
        history.undo(reopened, "Matcher 1")
        assert four.now.images[1].scores == scores(MARKED)
        history.redo(reopened, "Matcher 1")
        assert four.now.images[1].scores == scores(UNMARKED)


def test_undo_refuses_to_destroy_later_work(four):
    four.match(1, 2)
    before = contents(four.catalog.folder)
    with pytest.raises(InputError, match="later work rests on it"):
        history.undo(four.catalog, "Curator")
    assert contents(four.catalog.folder) == before


@pytest.mark.single_file
def test_the_log_is_append_only(four):
    database = sqlite3.connect(four.catalog.folder / "catalogue.sqlite")
    for statement in ("DELETE FROM log", "UPDATE log SET actor = 'x'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            database.execute(statement)
    database.close()
