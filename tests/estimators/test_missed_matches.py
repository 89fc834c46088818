from collections import defaultdict
from itertools import combinations, product

import numpy as np
from pytest import approx

from estimators.estimate import Estimate
from estimators.missed_matches import Audits, Paired, Sightings, corrected, rejoin
from estimators.missed_matches.links import without_misses
from tests.benchmarks.missed_matches import SCENARIOS, measure


def test_the_correction_removes_the_bias_of_simulated_misses():
    missed, found = measure(SCENARIOS["two-surveys"], 150)
    assert missed == approx(0.2, abs=0.02)
    assert found["abundance, uncorrected"][0] > 0.2
    bias, covered, _ = found["abundance, corrected"]
    assert abs(bias) < 0.03
    assert 0.9 < covered < 0.99


def test_the_robust_design_is_corrected_where_whales_are_seen_often():
    _, found = measure(SCENARIOS["often-seen"], 25)
    assert found["abundance, uncorrected"][0] > 0.08
    assert abs(found["abundance, corrected"][0]) < 0.04
    assert found["survival, uncorrected"][0] < -0.015
    assert abs(found["survival, corrected"][0]) < 0.015


def test_every_way_of_missing_links_adds_up_to_the_one_true_whale():
    miss = np.random.default_rng(0).uniform(0.1, 0.6, (1, 4, 4))
    pairs, expected = list(combinations(range(4), 2)), defaultdict(float)
    for found in product([False, True], repeat=len(pairs)):
        chance, group = 1, {t: frozenset([t]) for t in range(4)}
        for (a, b), linked in zip(pairs, found, strict=True):
            chance *= 1 - miss[0, a, b] if linked else miss[0, a, b]
            if linked:
                group |= dict.fromkeys(group[a] | group[b], group[a] | group[b])
        for piece in set(group.values()):
            expected[Sightings(tuple(sorted(piece)), (0,) * len(piece))] += chance
    true = without_misses(expected, miss)
    assert true.counts == approx([float(own == "1111") for own in true.strings()], abs=1e-9)


def test_an_imported_link_stands_for_no_missed_ones():
    whale = Sightings((0, 1), (0, 0), frozenset({(0, 1)}))
    true = without_misses({whale: 10}, np.full((1, 2, 2), 0.5))
    assert true.counts[true.strings().index("11")] == approx(10)


def rejoined(audits, full=False):
    effort = np.zeros((1, 2, 2, 2, 2))
    effort[0, 0, 1, int(full)] = 750, 250
    return rejoin({Sightings((0, 1), (0, 0)): 50}, [audits], effort)


def test_audited_queries_miss_less_than_the_rest():
    found = rejoined(Audits(Paired(both=18, first_only=2, audit_only=12)))
    assert found.miss.estimate == approx(0.75 * 0.4 + 0.25 * 0.4 * 0.1)


def test_a_careless_auditor_does_not_make_the_first_search_look_worse():
    assert rejoined(Audits(full=Paired(both=14, first_only=18)), full=True).miss.estimate == 0


def test_no_miss_in_a_few_audits_is_not_certainty():
    found = rejoined(Audits(Paired(both=12))).miss
    assert found.estimate == 0
    assert found.upper > 0.1


def test_short_searches_need_audits_of_their_own():
    assert rejoined(Audits(Paired(both=9))) is None
    assert rejoined(Audits(Paired(audit_only=20))) is None
    assert rejoined(Audits(full=Paired(both=50))) is None


def test_an_uncertain_miss_rate_widens_the_interval_and_survival_stops_at_one():
    plain = Estimate(1_000, 100, 820, 1_220)
    sure, unsure = corrected(plain, [0.8] * 3), corrected(plain, [0.8, 0.9, 0.65])
    assert (sure.estimate, sure.lower, sure.upper) == approx((800, 656, 976))
    assert unsure.lower < sure.lower < sure.upper < unsure.upper
    assert corrected(Estimate(0.99, 0.01, 0.96, 1), [1.02] * 3, most=1).estimate == 1
