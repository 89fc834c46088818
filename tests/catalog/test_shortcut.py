import pytest

from estimators.errors import InputError
from tests.support import MARKED, sighting
from workbench.catalog import curation
from workbench.catalog.history import undo
from workbench.catalog.marking import screen_whales
from workbench.catalog.matching import decide, next_search
from workbench.catalog.protocol import load_protocol, parse_protocol
from workbench.catalog.search_plan import SearchPlan
from workbench.catalog.settings import store_setting
from workbench.catalog.shortcut import set_shortcut


def backwards(_query):
    return [99, 4, 3, 2]  # 99 is no candidate, and 1 is omitted


def search(bench, person, order=backwards):
    plan = SearchPlan(bench.now)
    return next_search(plan, plan.cells()[-1], person, order=order)


def go_through(bench, person, same=()):
    own = search(bench, person)
    for position in range(own.viewed, len(own.listed)):
        decide(bench.catalog, person, own, position, own.listed[position] in same)
    return own


def state(bench):
    plan = SearchPlan(bench.now)
    return plan.completeness(plan.cells()[-1])


@pytest.fixture
def five(bench):
    bench.add(*(sighting(f"{year}-04-20", MARKED) for year in (2003, 2003, 2003, 2003, 2004)))
    return bench


def test_a_search_follows_the_order_and_keeps_it_when_resumed(five):
    begun = search(five, five.matcher)
    assert (begun.listed, begun.ranked) == ([4, 3, 2, 1], True)
    decide(five.catalog, five.matcher, begun, 0, same=False)
    resumed = search(five, five.matcher, order=None)
    assert (resumed.listed, resumed.viewed, resumed.ranked) == ([4, 3, 2, 1], 1, True)


def test_only_a_ranked_search_stops_at_the_top_k(five):
    set_shortcut(five.catalog, five.curator, 2, 0)
    assert search(five, five.matcher, order=None).listed == [1, 2, 3, 4]
    decide(five.catalog, five.matcher, search(five, five.matcher), 0, same=False)
    assert state(five).pairs_left == 3
    resumed = go_through(five, five.matcher, same={3})
    assert (resumed.listed, resumed.viewed) == ([4, 3], 1)
    (stored,) = five.now.searches
    assert (stored.viewed, stored.found, stored.skipped) == (2, "3", "1-2")
    assert state(five).pairs_left == 0
    assert search(five, five.curator) is None

    set_shortcut(five.catalog, five.curator, None, 0)
    assert search(five, five.matcher).listed == [2, 1]
    assert five.now.protocol.text == load_protocol("bowhead-2011").text


def test_the_top_k_leaves_other_phases_alone(five):
    set_shortcut(five.catalog, five.curator, 1, 1)
    plan = SearchPlan(five.now)
    own = next_search(plan, plan.cells()[0], five.matcher, skipping={2, 3}, order=backwards)
    assert own.listed == [3, 2, 1]
    assert not plan.completeness(plan.cells()[0]).audits_left


def test_an_audit_is_full_blind_and_by_another_person(five):
    set_shortcut(five.catalog, five.curator, 2, 1)
    go_through(five, five.matcher, same={3})
    five.review(1, 99, 99, 99)
    assert [3, 5] in five.whales()
    assert search(five, five.matcher) is None
    assert (state(five).searches_left, state(five).pairs_left) == (1, 4)

    audit = go_through(five, five.curator, same={3})
    assert audit.listed == [4, 3, 2, 1]
    assert five.now.label(audit.query[0].whale) != five.now.label(audit.candidate(1)[0].whale)
    assert ([*five.now.searches][-1].found, len(five.now.matches)) == ("3", 1)
    assert state(five).pairs_left == 0
    summaries = [undo(five.catalog, "Curator").summary for _ in range(3)]
    assert summaries[-1] == "Proposed a match of images 5 and 3"
    assert [*five.now.searches][-1].found == ""


def test_an_audit_proposes_what_the_first_search_missed(five):
    set_shortcut(five.catalog, five.curator, 2, 1)
    go_through(five, five.matcher)
    go_through(five, five.curator, same={1})
    assert [(m.image, m.other_image) for m in five.now.matches.values()] == [(5, 1)]


def test_matching_done_elsewhere_is_not_audited(five):
    set_shortcut(five.catalog, five.curator, None, 1)
    curation.waive(five.catalog, five.curator, SearchPlan(five.now).cells())
    assert state(five).pairs_left == 0


def test_the_audited_queries_are_a_share_that_only_grows(bench):
    def audited():
        plan = SearchPlan(bench.now)
        return {task.query[0].id for task in plan.audits(plan.cells()[-1])}

    bench.add(sighting("2003-04-20", MARKED), *(sighting("2004-04-20", MARKED) for _ in range(100)))
    set_shortcut(bench.catalog, bench.curator, 5, 0.3)
    before = audited()
    assert 18 < len(before) < 42
    bench.add(*(sighting("2004-04-19", MARKED) for _ in range(20)))
    assert {query for query in audited() if query <= 101} == before
    set_shortcut(bench.catalog, bench.curator, 5, 0.6)
    assert audited() > before


def test_an_animal_below_every_top_k_still_counts_as_identified(make_bench):
    bench = make_bench("unscored")
    bench.add(*(sighting(f"{year}-08-01") for year in (2017, 2017, 2017, 2017, 2018)))
    set_shortcut(bench.catalog, bench.curator, 1, 0)
    go_through(bench, bench.matcher)
    assert all(whale.marked for whale in screen_whales(bench.now).values())


@pytest.mark.parametrize(("top_k", "share"), [(0, 0.1), (5, 1.5), (5, -0.1), (5, float("nan"))])
def test_impossible_settings_are_refused(bench, top_k, share):
    with pytest.raises(InputError, match=r"not changed.*must be"):
        set_shortcut(bench.catalog, bench.curator, top_k, share)


def test_only_a_curator_sets_the_shortcut_and_other_tables_survive(bench):
    with pytest.raises(InputError, match="curator"):
        set_shortcut(bench.catalog, bench.matcher, 10, 0.2)
    text = bench.now.protocol.text.replace("[matching]", "[shortcut]\ntop_k = 3\n[matching]")
    assert parse_protocol(text).top_k == 3
    store_setting(bench.catalog, "Curator", "protocol", text, "Changed the protocol")
    set_shortcut(bench.catalog, bench.curator, 10, 0.2)
    protocol = bench.now.protocol
    assert (protocol.top_k, protocol.audit_share, protocol.look_ahead_days) == (10, 0.2, 4)
