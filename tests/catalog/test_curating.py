import datetime as dt
from types import SimpleNamespace

import pytest

from estimators.errors import InputError
from estimators.scores import Zone, ZoneScore
from tests.support import MARKED, UNMARKED, contents, picture, scores, sighting
from workbench.analysis.occasions import primary_periods
from workbench.analysis.options import Options, store_options, stored_options
from workbench.analysis.report.methods import assumptions
from workbench.analysis.unfinished import unfinished_work
from workbench.catalog import curation, history, people
from workbench.catalog.details import snapshot_with_details
from workbench.catalog.gate import Catalog
from workbench.catalog.log_search import LogQuery, search_log
from workbench.catalog.marking import screen_whales
from workbench.catalog.mending import Mend, mend_images
from workbench.catalog.merging import merge, split
from workbench.catalog.preview import carry_out, preview
from workbench.catalog.protocol import load_protocol
from workbench.catalog.protocol_change import change_protocol
from workbench.catalog.records import MatchState, Phase
from workbench.catalog.scoring import score_image, set_composites
from workbench.catalog.search_plan import SearchPlan
from workbench.catalog.surveys import move_span, rename_survey

YES = (95, 100, 99)
DAY = dt.date(2001, 4, 22)


@pytest.fixture
def six(bench):
    """Images 1 and 2 share a frame; 3 and 4 are whale A; 6 is a film record."""
    frame = picture(bench.folder / "pair.png", 99).name
    bench.add(
        *(sighting("2000-04-20", MARKED, file=frame, image_id=k, time="23:30") for k in "ab"),
        *(sighting(f"2001-04-{day}", MARKED, whale_id="A") for day in (20, 22)),
        sighting("2002-04-20", MARKED, notes="Ice"),
        sighting("2003-04-20", MARKED, file=""),
    )
    bench.do = lambda action, *arguments: action(bench.catalog, bench.curator, *arguments)
    bench.foresee = lambda action, *arguments: "\n".join(
        preview(bench.catalog, lambda own: action(own, bench.curator, *arguments)).lines
    )
    return bench


def test_each_action_is_for_curators_previews_without_a_trace_and_is_undone_after_a_restart(six):
    match, folder = six.match(1, 5, *YES), six.catalog.folder
    six.do(curation.waive, SearchPlan(six.now).cells()[:2])
    store_options(six.catalog, "Curator", Options(leave_out=("2001",)))
    actions = [
        (merge, 5, 6, "Same scar"),
        (split, [4], True),
        (curation.rule, match, MatchState.REOPENED),
        (curation.link_by_name, 3, False),
        (curation.waive, SearchPlan(six.now).cells()),
        (mend_images, [1, 5], Mend(days=365, scores=scores(UNMARKED), notes="Blurred")),
        (rename_survey, 2, "Spring"),
        (move_span, 2, "2000"),
        (move_span, 2, "Late", (DAY, DAY)),
        (people.add_person, "Scorer 1"),
        (people.rename_person, six.matcher, "Matcher 2"),
        (people.set_curator, six.matcher, True),
        (people.set_retired, six.matcher, True),
        (change_protocol, load_protocol("unscored").text),
    ]
    for action, *arguments in actions:
        untouched, start = contents(folder), contents(folder, without=("log", "counters"))
        with pytest.raises(InputError, match="Only a curator"):
            action(six.catalog, six.matcher, *arguments)
        six.foresee(action, *arguments)
        assert contents(folder) == untouched
        six.do(action, *arguments)
        assert contents(folder, without=("log", "counters")) != start
        with Catalog.open(folder) as restarted:
            history.undo(restarted, "Curator")
        assert contents(folder, without=("log", "counters")) == start


def test_a_merge_joins_or_names_its_obstacle(six):
    six.match(3, 5, 0, 0, 0)
    six.do(merge, 6, 2, "Same scar on the print")
    assert [2, 6] in six.whales()
    causes = {(1, 6): "one photograph", (4, 5): "judged different", (3, 4): "already one whale"}
    for pair, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            six.do(merge, *pair, "Same scar")
    with pytest.raises(InputError, match="picture on both sides"):
        six.do(curation.rule, 2, MatchState.REOPENED)


def test_a_merge_gives_way_to_the_reviewers(six):
    match = six.match(2, 5)
    six.do(merge, 1, 5, "Same scar")
    six.review(match, *YES)
    assert [2, 5] in six.whales()
    assert six.now.matches[2].state is MatchState.CONFLICT


def test_the_report_warns_of_recaptures_that_rest_on_merges(six):
    def warnings():
        return "\n".join(unfinished_work(six.now, screen_whales(six.now), six.now.roster.surveys))

    six.do(split, [4])
    six.do(merge, 3, 4, "Within one survey")
    six.match(1, 3, *YES)
    assert "merge" not in warnings()
    disputed = six.match(4, 5, 99, 99, 60)
    assert "which divided the reviewers" in six.foresee(merge, 4, 5, "Same scar")
    six.do(merge, 4, 5, "Same scar")
    assert "1 recapture between surveys rests on the curator's merges" in warnings()
    assert f"(match {disputed})" in warnings()
    assumed = " ".join(assumptions(SimpleNamespace(snapshot=six.now, missed=None)))
    assert "2 links are merges by the curator" in assumed
    assert "beside 1 verified match." in assumed


def test_a_split_keeps_whole_a_part_that_hung_on_the_images_removed(six):
    six.match(1, 3, *YES)
    six.match(4, 5, *YES)
    set_composites(six.catalog, six.curator, {frozenset({1, 3, 4, 5}): scores(MARKED)})
    said = six.foresee(split, [3, 4], True)
    assert "1 composite lapses" in said
    assert "Marked whales: 1 more" in said
    assert "Recaptures between 2000 and 2001: 1 fewer" in said
    assert "2000 and 2002" not in said
    six.do(split, [3, 4], True)
    assert six.whales() == [[1, 5], [2], [3, 4], [6]]
    with pytest.raises(InputError, match="judged different"):
        six.match(5, 4)


def test_a_frame_keeps_one_date_across_midnight_and_notes_are_kept(six):
    remarks = six.do(mend_images, [1, 5], Mend(clock=dt.timedelta(hours=1), notes="Clock wrong"))
    assert [six.now.images[n].when for n in (1, 2, 5)] == [
        *["21 Apr 2000 00:30"] * 2,
        "20 Apr 2002",
    ]
    assert "1 image has no time of day to shift." in remarks
    details = snapshot_with_details(six.catalog)[1]
    assert [details[n].known["notes"] for n in (2, 5)] == [None, "Ice; Clock wrong"]
    with pytest.raises(InputError, match="in the future"):
        six.do(mend_images, [1], Mend(days=40_000))


def test_a_mended_year_or_score_shows_in_the_preview(six):
    assert "from the survey 2002 to 2001" in six.foresee(mend_images, [5], Mend(date=DAY))
    poor = Mend(scores={Zone.MIDBACK: ZoneScore.parse("3 X")})
    assert "Marked whales: 2 fewer" in six.foresee(mend_images, [1, 2, 3], poor)


def test_work_elsewhere_does_not_stop_a_previewed_action(six):
    def deed(catalog):
        merge(catalog, six.curator, 5, 6, "Same scar")

    shown, notices = preview(six.catalog, deed), []
    score_image(six.catalog, six.matcher, 1, scores(UNMARKED))
    six.match(2, 3)
    six.catalog.listeners.append(notices.append)
    assert carry_out(six.catalog, deed, shown) is None
    assert [notice.summary for notice in notices] == [shown.summary]


def test_the_reports_choices_follow_the_surveys(six):
    periods = (("2000", "2001"), ("2002", "2003"))
    store_options(six.catalog, "Curator", Options(periods=periods, p_star_surveys=("2003",)))
    six.do(rename_survey, 1, "First")
    six.do(move_span, 2, "Late", (DAY, DAY))
    six.do(move_span, 4, "2002")
    options = stored_options(six.now)
    assert options.periods == (("First", "2001", "Late"), ("2002",))
    assert options.p_star_surveys == ("2002",)
    assert len(primary_periods(six.now, options)) == 2


def test_moved_images_are_matched_elsewhere_only_if_they_were_before(six):
    def left():
        plan = SearchPlan(six.now)
        cells = (cell for cell in plan.cells() if cell.phase is Phase.INTERYEAR)
        return {cell.label(six.now): plan.completeness(cell).pairs_left for cell in cells}

    cells = SearchPlan(six.now).cells()
    six.do(curation.waive, [c for c in cells if c.label(six.now) == "2002 against 2000"])
    six.do(move_span, 3, "Renamed by moving")
    assert left()["Renamed by moving against 2000"] == 0
    assert "no longer counts as matched" in six.foresee(move_span, 2, "Renamed by moving")
    six.do(move_span, 2, "Renamed by moving")
    assert left()["Renamed by moving against 2000"] == 4


def test_an_old_name_stays_its_bearers_and_no_undo_leaves_no_curator(six):
    six.do(people.rename_person, six.reviewers[0], "Reviewer 9")
    assert people.join(six.catalog, "reviewer 1").name == "Reviewer 9"
    with pytest.raises(InputError, match="was once called"):
        six.do(people.add_person, "Reviewer 1")
    with pytest.raises(InputError, match="at least one curator"):
        six.do(people.set_retired, six.curator, True)
    six.do(people.set_curator, six.matcher, True)
    people.set_curator(six.catalog, six.matcher, six.curator, False)
    with pytest.raises(InputError, match=r"later work|does not let you"):
        history.undo(six.catalog, "Curator")


def test_the_log_is_searched_by_words_person_kind_and_day(six):
    def found(**query):
        return len(search_log(six.catalog, LogQuery(**query)).lines)

    six.match(1, 3, *YES)
    six.do(merge, 5, 6, "Écorchure, 100% sure")
    day = search_log(six.catalog, LogQuery()).lines[0].at.astimezone().date()
    assert found(words="écorchure merged") == found(words="%") == 1
    assert (found(kind="Reviews"), found(kind="Reviews", actors=("Reviewer 2",))) == (3, 1)
    assert found(words="merged", first_day=day, last_day=day) == 1
    assert found(first_day=day + dt.timedelta(1)) == 0
    assert found(words="merged", last_day=day - dt.timedelta(1)) == 0
