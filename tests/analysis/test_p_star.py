"""A worked example with cows, calves and effort, calculated by hand from Givens 2.3.3."""

import datetime as dt
from math import sqrt

import pytest
from pytest import approx

from tests.support import MARKED, UNMARKED, UNREADABLE, sighting, write_rows
from workbench.analysis.analysis import analyse
from workbench.analysis.options import Options
from workbench.catalog.protocol import load_protocol

WEEK_2, WEEK_6 = "2011-04-23", "2011-05-27"
IMAGES = [
    sighting(WEEK_2, MARKED, whale_id="A"),
    sighting(WEEK_2, "2- U+", whale_id="A"),  # counts as marked, because its whale is
    sighting(WEEK_2, UNMARKED),
    sighting(WEEK_2, UNMARKED),
    sighting(WEEK_2, UNMARKED),
    sighting(WEEK_2, UNREADABLE, MARKED),  # never usable
    sighting(WEEK_2, "3 H+", "2+ U-"),  # usable in 2004 only, and then not marked
    sighting(WEEK_6, MARKED, role="cow_with_calf", whale_id="B"),
    sighting(WEEK_6, MARKED, role="cow_with_calf", whale_id="B"),
    sighting(WEEK_6, MARKED, role="calf"),  # never counted
    sighting(WEEK_6, MARKED, role="cow_with_yearling"),
    sighting(WEEK_6, UNMARKED, role="yearling"),
    sighting(WEEK_6, UNMARKED),
    sighting("2005-04-23", MARKED),
    sighting("2005-04-23", MARKED),
    sighting("2005-04-23", UNMARKED),
]


@pytest.fixture
def example(make_bench):
    def run(protocol="bowhead-2011", effort=None, **options):
        bench = make_bench(protocol)
        bench.add(*IMAGES, pictures=False)
        if effort:
            rows = [{"date": day, "hours": hours} for day, hours in effort.items()]
            bench.load(write_rows(bench.folder / "effort.csv", rows))
        return analyse(bench.now, Options(replicates=0, **options)).p_star

    return run


def test_weighted_by_week(example):
    # Week 2: A = 5, M = 2, e = 10. Week 6: A = 3.43, M = 1.663, e = 2. Rates: 0.5 and 1.715.
    found = example(
        effort={WEEK_2: 4, "2011-04-29": 6, WEEK_6: 2, "2011-05-10": 3, "2005-04-23": 9}
    )
    w2, w6, p2, p6 = 0.5 / 2.215, 1.715 / 2.215, 2 / 5, 1.663 / 3.43
    assert found.estimate.estimate == approx(w2 * p2 + w6 * p6)
    variance = w2**2 * p2 * (1 - p2) / 5 + w6**2 * p6 * (1 - p6) / 3.43
    assert found.estimate.se == approx(sqrt(variance))
    assert found.warnings == []


@pytest.mark.parametrize(("effort", "cause"), [(None, "no effort table"), ({WEEK_2: 4}, "week 6")])
def test_without_effort_it_is_the_plain_share_and_says_so(example, effort, cause):
    found, p = example(effort=effort), 3.663 / 8.43
    assert (found.estimate.estimate, found.estimate.se) == approx((p, sqrt(p * (1 - p) / 10)))
    assert cause in found.warnings[0]


def test_an_autumn_flight_does_not_dilute_the_last_week(example):
    effort = {WEEK_2: 10, WEEK_6: 2}
    found = example(effort=effort | {"2011-09-10": 20})
    assert found.estimate == example(effort=effort).estimate
    assert "2011-09-10 is not used" in found.warnings[0]


def test_the_2004_protocol(example):
    marked = 2 + 2 * 0.407 + 0.685
    assert example("bowhead-2004").estimate.estimate == approx(marked / (marked + 5 + 0.685))


def test_choosing_and_pooling_surveys(example):
    both = {"p_star_surveys": ("2005", "2011")}
    assert example(**both).estimate.estimate == approx(5.663 / 11.43)
    p = 3.663 / 8.43
    a, b = 10 / (p * (1 - p)), 3 / (2 / 9)
    assert example(**both, pool_p_star=True).estimate.estimate == approx(
        (a * p + b * 2 / 3) / (a + b)
    )


def test_recomputed_weights(example):
    # On the one day with calves, the cow has two images and the lone whale one.
    assert sorted(example(recompute_weights=True).weights.values()) == approx([1 / 3.42, 0.5, 0.5])


def test_the_weeks_of_koski_2006_table_3():
    week = load_protocol("bowhead-2011").weighting.week
    days = [(1986, 4, 22), (1986, 4, 23), (1986, 5, 27), (1986, 5, 28)]
    days += [(1985, 5, 1), (1985, 5, 2), (1985, 6, 5), (1985, 6, 6)]
    assert [week(dt.date(*day)) for day in days] == [1, 2, 6, 7] * 2
