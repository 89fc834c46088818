import pytest

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, scores, sighting
from workbench.catalog import claims
from workbench.catalog.card.pairs import give_role
from workbench.catalog.matching import decide
from workbench.catalog.records import Role
from workbench.catalog.repeats import scoring_queue
from workbench.catalog.scoring import score_image, set_composites
from workbench.catalog.search_plan import PlanMemory, SearchPlan
from workbench.catalog.sharing import take_search


def take(bench, person, **options):
    cell = SearchPlan(bench.now).cells()[-1]
    return take_search(bench.catalog, PlanMemory(), cell, person, **options)[1]


@pytest.fixture
def two_queries(bench):
    bench.add(*(sighting(f"{year}-04-19", MARKED) for year in (2003, 2003, 2011, 2011)))
    return bench


def test_two_matchers_never_get_one_search(two_queries):
    bench, (second, third) = two_queries, two_queries.reviewers[:2]
    assert [take(bench, who).query[0].id for who in (bench.matcher, second, bench.matcher)] == [
        3,
        4,
        3,
    ]
    assert take(bench, third) is None
    claims.release(bench.catalog, second)
    assert take(bench, bench.matcher, after=[3]).query[0].id == 4
    assert take(bench, third) is None


def test_a_search_finished_by_another_while_it_was_being_chosen_is_not_given(two_queries):
    bench, other = two_queries, two_queries.reviewers[0]

    def meanwhile(plan, search):
        if search.query[0].id == 3:
            theirs = take(bench, other)
            for place in (0, 1):
                decide(bench.catalog, other, theirs, place, same=False)
            claims.release(bench.catalog, other)

    assert take(bench, bench.matcher, order_for=meanwhile).query[0].id == 4


def test_a_lapsed_search_passes_to_another_from_where_it_stopped(two_queries, monkeypatch):
    bench, other = two_queries, two_queries.reviewers[0]
    with monkeypatch.context() as long_ago:
        long_ago.setattr(claims, "LEASE_SECONDS", -5)
        mine = take(bench, bench.matcher)
        decide(bench.catalog, bench.matcher, mine, 0, same=False)
    theirs = take(bench, other, skipping=[4])
    assert (theirs.query[0].id, theirs.listed) == (3, [2])
    with pytest.raises(InputError, match="Reviewer 1 took this search over"):
        decide(bench.catalog, bench.matcher, mine, 1, same=False)


def test_scorers_start_on_different_days_and_come_to_the_last_from_both_ends(bench):
    bench.add(*(sighting(f"2011-04-{day}") for day in (19, 19, 20, 20)))
    queues = [scoring_queue(bench.catalog, bench.now, who).images for who in bench.reviewers[:2]]
    assert [[image.id for image in own] for own in queues] == [[1, 2, 3, 4], [3, 4, 2, 1]]


def test_a_conflicting_edit_is_shown_and_not_overwritten(bench):
    bench.add(*(sighting("2011-04-19", whale_id="A") for _ in range(2)))
    catalog, (first, second), key = bench.catalog, bench.reviewers[:2], frozenset({1, 2})
    score_image(catalog, first, 1, scores(MARKED), seen={})
    set_composites(catalog, first, {key: scores(MARKED)}, seen={})
    give_role(catalog, first, 1, Role.CALF, seen=[None])
    revision = catalog.revision()
    with pytest.raises(InputError, match=r"Reviewer 1 scored .* 1\+ H\+, where you gave 1\+ U-"):
        score_image(catalog, second, 1, scores(UNMARKED), seen={})
    with pytest.raises(InputError, match=r"Reviewer 1 set this composite .* 1\+ H\+.* 1\+ U-"):
        set_composites(catalog, second, {key: scores(UNMARKED)}, seen={})
    with pytest.raises(InputError, match="to calf meanwhile"):
        give_role(catalog, second, 1, Role.YEARLING, seen=[None])
    score_image(catalog, second, 1, scores(MARKED), seen={})  # agreeing is no conflict
    assert catalog.revision() == revision
    score_image(catalog, second, 1, scores(UNMARKED), seen=scores(MARKED))
    assert bench.now.images[1].scores == scores(UNMARKED)
