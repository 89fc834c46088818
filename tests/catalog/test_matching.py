import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, UNREADABLE, contents, scores, sighting
from workbench.catalog import curation
from workbench.catalog.composites import Composites, Source
from workbench.catalog.marking import screen_whales
from workbench.catalog.matching import decide, next_search
from workbench.catalog.records import Phase, decode_ids, encode_ids
from workbench.catalog.scoring import score_image, set_composites
from workbench.catalog.search_plan import SearchPlan, from_bits, to_bits


def left(bench, phase):
    plan = SearchPlan(bench.now)
    tasks = (task for cell in plan.cells() if cell.phase is phase for task in plan.tasks(cell))
    return sorted((task.query[0].id, other) for task in tasks for other in from_bits(task.left))


def search(bench, person):
    plan = SearchPlan(bench.now)
    return next_search(plan, plan.cells()[-1], person)


def test_within_the_day_leaves_out_nothing_that_is_scored(bench):
    day = "2011-04-20"
    bench.add(*(sighting(day, s) for s in (MARKED, UNMARKED, UNREADABLE)), sighting(day))
    bench.add(sighting("2011-04-21", MARKED))
    assert left(bench, Phase.WITHIN_DAY) == [(2, 1), (3, 1), (3, 2)]


@pytest.mark.parametrize(
    ("protocol", "first", "second", "compared"),
    [
        ("bowhead-2011", "04-20", "04-24", True),
        ("bowhead-2011", "04-20", "04-25", False),
        ("bowhead-2004", "04-20", "04-25", True),
        ("bowhead-2004", "04-20", "04-26", False),
        ("bowhead-2011", "05-19", "05-24", False),
        ("bowhead-2011", "05-20", "06-30", True),
        ("bowhead-2011", "05-20", "05-20", False),
    ],
)
def test_the_look_ahead(make_bench, protocol, first, second, compared):
    bench = make_bench(protocol)
    bench.add(sighting(f"2011-{first}", UNMARKED), sighting(f"2011-{second}", "2+ U-", UNREADABLE))
    bench.add(sighting(f"2011-{second}", UNREADABLE), sighting(f"2012-{first}", MARKED))
    assert left(bench, Phase.LOOK_AHEAD) == [(1, 2)] * compared


def test_between_years_takes_whole_whales_with_a_zone_at_m_minus(bench):
    bench.add(
        sighting("2003-04-20", UNMARKED, whale_id="A"),
        sighting("2003-04-21", UNREADABLE, "3 M-", whale_id="A"),
        sighting("2003-04-20", "1+ U+"),
        sighting("2004-04-20", MARKED),
        sighting("2011-04-20", MARKED),
    )
    assert left(bench, Phase.INTERYEAR) == [(4, 1), (5, 1), (5, 4)]


def test_a_search_is_one_row_and_later_images_reopen_only_their_own_pairs(bench):
    bench.add(*(sighting("2003-04-20", MARKED) for _ in range(3)), sighting("2004-04-20", MARKED))
    begun = search(bench, bench.matcher)
    for position in range(2):
        decide(bench.catalog, bench.matcher, begun, position, same=False)
    assert search(bench, bench.matcher).viewed == 2
    with pytest.raises(InputError, match="moved on"):
        decide(bench.catalog, bench.matcher, begun, 1, same=False)
    decide(bench.catalog, bench.matcher, begun, 2, same=False)
    assert search(bench, bench.matcher) is None
    assert len(contents(bench.catalog.folder)["searches"]) == 1

    bench.add(sighting("2003-05-01", MARKED), sighting("2003-05-02", UNMARKED))
    assert left(bench, Phase.INTERYEAR) == [(4, 5)]
    score_image(bench.catalog, bench.matcher, 6, scores(MARKED))
    assert left(bench, Phase.INTERYEAR) == [(4, 5), (4, 6)]


def test_a_second_matcher_gets_other_work_first(bench):
    bench.add(*(sighting(f"{year}-04-20", MARKED) for year in (2003, 2003, 2004, 2004)))
    decide(bench.catalog, bench.matcher, search(bench, bench.matcher), 0, same=False)
    assert [search(bench, who).query[0].id for who in (bench.matcher, bench.curator)] == [3, 4]


def test_matching_done_elsewhere_does_not_cover_later_images(bench):
    bench.add(sighting("2003-04-20", MARKED), sighting("2004-04-20", MARKED))
    curation.waive(bench.catalog, bench.curator, SearchPlan(bench.now).cells())
    bench.add(sighting("2003-04-21", MARKED), sighting("2004-04-21", MARKED))
    assert left(bench, Phase.INTERYEAR) == [(2, 3), (4, 1), (4, 3)]


def test_a_composite_holds_for_the_images_that_it_was_judged_on(bench):
    def standing():
        whale = screen_whales(bench.now)[1]
        return whale.composite.source, whale.marked

    bench.add(*(sighting(f"2003-04-2{day}", "3 M-", whale_id="A") for day in (1, 2)))
    assert standing() == (Source.PROPOSED, False)
    set_composites(bench.catalog, bench.matcher, {frozenset({1, 2}): scores("2- M-")})
    assert standing() == (Source.SET, True)
    bench.add(sighting("2011-04-20", "2+ U+", whale_id="A"))
    assert standing() == (Source.PROPOSED, True)
    assert [own.source for own in Composites(bench.now).all()] == [Source.SET, Source.PROPOSED]
    curation.link_by_name(bench.catalog, bench.curator, 2, False)
    assert standing() == (Source.PROPOSED, False)


def test_without_zones_an_animal_is_marked_once_named_or_compared(make_bench):
    bench = make_bench("unscored")
    bench.add(sighting("2017-08-01"), sighting("2018-08-01"), sighting("2018-08-02", whale_id="A"))
    assert [whale.marked for whale in screen_whales(bench.now).values()] == [False, False, True]
    decide(bench.catalog, bench.matcher, search(bench, bench.matcher), 0, same=False)
    assert all(whale.marked for whale in screen_whales(bench.now).values())


@given(st.lists(st.integers(1, 60), unique=True))
def test_lists_of_ids_survive_encoding(ids):
    assert decode_ids(encode_ids(ids)) == ids
    assert from_bits(to_bits(ids)) == sorted(ids)
