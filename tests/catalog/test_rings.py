import pytest

from estimators.errors import InputError
from tests.support import MARKED, sighting
from workbench.catalog import history
from workbench.catalog.curation import disclose_confidences, rule
from workbench.catalog.records import MatchState
from workbench.catalog.review import give_confidence, matches_to_review
from workbench.catalog.rings import Ring, add_rings, disclose_rings

RINGS = [Ring(1, 0.5, 0.4, 0.02), Ring(2, 0.45, 0.42, 0.03)]


def ringed(bench, rings=RINGS):
    bench.add(sighting("2004-04-20", MARKED), sighting("2011-04-20", MARKED))
    match = bench.match(1, 2)
    with bench.catalog.write(bench.matcher.name, "match", "Ringed") as tx:
        add_rings(tx, match, rings)
    return match


def test_rings_are_hidden_until_ones_own_review_which_is_then_final(bench):
    match, (first, second, *_) = ringed(bench), bench.reviewers
    assert disclose_rings(bench.catalog, bench.matcher, match) == RINGS
    for person in (first, bench.curator):
        with pytest.raises(InputError, match="stay hidden"):
            disclose_rings(bench.catalog, person, match)
    bench.review(match, 99, 99, 99)
    assert disclose_rings(bench.catalog, first, match) == RINGS
    with pytest.raises(InputError, match="seen the matcher's rings"):
        history.undo(bench.catalog, first.name)
    history.undo(bench.catalog, second.name)
    with pytest.raises(InputError, match="stay hidden"):
        disclose_rings(bench.catalog, second, match)
    give_confidence(bench.catalog, second, match, 98)
    disclose_confidences(bench.catalog, bench.curator, match)
    with pytest.raises(InputError, match="gone to the curator"):
        history.undo(bench.catalog, second.name)


def test_a_later_round_hides_the_rings_again_and_passes_over_those_who_saw_them(bench):
    match, (first, second, _, outsider) = ringed(bench), bench.reviewers
    bench.review(match, 99, 99, 60)
    for person in (first, outsider):
        assert disclose_rings(bench.catalog, person, match) == RINGS
    rule(bench.catalog, bench.curator, match, MatchState.REOPENED)
    (later,) = matches_to_review(bench.now, second)
    assert matches_to_review(bench.now, first) == matches_to_review(bench.now, outsider) == []
    for either in (match, later.id):
        with pytest.raises(InputError, match="stay hidden"):
            disclose_rings(bench.catalog, second, either)
    give_confidence(bench.catalog, second, later.id, 99)
    assert disclose_rings(bench.catalog, second, match) == RINGS
    with pytest.raises(InputError, match="seen the matcher's rings"):
        history.undo(bench.catalog, second.name)


def test_asking_for_rings_that_were_never_drawn_costs_nothing(bench):
    match, first = ringed(bench, []), bench.reviewers[0]
    bench.review(match, 99)
    assert disclose_rings(bench.catalog, first, match) == []
    history.undo(bench.catalog, first.name)
    assert len(matches_to_review(bench.now, first)) == 1


@pytest.mark.parametrize("ring", [Ring(1, 1.2, 0.5, 0.1), Ring(1, 0.5, float("nan"), 0.1)])
def test_a_ring_outside_its_image_is_refused(bench, ring):
    with pytest.raises(InputError, match="outside image 1"):
        ringed(bench, [ring])
