import datetime as dt
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from estimators.errors import InputError
from estimators.lengths.best_length import Length
from estimators.lengths.frequency import length_frequency, sensitivity_cases
from estimators.lengths.grades import Merit
from estimators.lengths.sample import WhaleImage, draw_up
from estimators.lengths.settings import Area, Settings
from tests.benchmarks.lengths import studies
from tests.migrations_of_whales import photograph, truth

ONE_WEEK = Settings(week_starts=(), migration=(1.0,))
TWO_WEEKS = Settings(week_starts=((5, 1),), migration=(0.75, 0.25))
_whales = count()


def image(metres, day="1990-04-20", time=None, whale=None, merit=Merit.GOOD, **more):
    number = next(_whales)
    when = dt.date.fromisoformat(day), time and dt.time.fromisoformat(time)
    more = {"position": (71.5, -156), "length": Length(metres, 0.2), "merit": merit} | more
    return WhaleImage(f"row {number}", whale or number, *when, **more)


def many(number, *arguments, **more):
    return [image(*arguments, **more) for _ in range(number)]


def shares(images, settings):
    found = length_frequency(images, settings)
    return found.calves.estimate, found.subadults.estimate, found.adults.estimate


def test_weeks_count_by_the_migration_however_they_were_sampled():
    images = many(8, 9) + many(2, 14) + many(100, 9, "1990-05-20") + many(400, 14, "1990-05-20")
    assert shares(images, TWO_WEEKS) == approx(
        (0, 0.75 * 0.8 + 0.25 * 0.2, 0.75 * 0.2 + 0.25 * 0.8)
    )
    binomial = np.hypot(0.75 * np.sqrt(0.16 / 10), 0.25 * np.sqrt(0.16 / 500))
    found = length_frequency(images, replace(TWO_WEEKS, replicates=20_000))
    assert found.adults.se == approx(binomial, rel=0.02)


def test_pairs_that_are_photographed_more_often_are_thinned_and_late_calves_added():
    """For 100 true pairs, 250 are photographed. Half of their calves have no length."""
    cows = many(250, 15, is_cow=True)
    calves = [image(4.5, is_calf=True, mother=cow.whale) for cow in cows[::2]]
    images = cows + calves + many(30, 5, is_calf=True) + many(600, 10) + many(300, 14)
    found = length_frequency(images, replace(ONE_WEEK, pair_probability=0.4))
    whales = np.array([100 / 0.89, 600, 400])
    assert [found.calves.estimate, found.subadults.estimate, found.adults.estimate] == approx(
        whales / whales.sum()
    )
    at = dict(zip(found.edges, found.histogram, strict=False))
    assert at[4.5].estimate == at[5.0].estimate == approx(found.calves.estimate / 2)
    assert found.images == 1_150


def test_the_bootstrap_is_the_papers_drawing_and_discarding():
    images = many(20, 15, is_cow=True) + many(25, 10) + many(15, 14)
    rng, calves = np.random.default_rng(0), []
    for _ in range(4_000):
        drawn = rng.integers(60, size=200)
        kept = drawn[(drawn >= 20) | (rng.random(200) < 0.406)][:60]
        calves.append((born := (kept < 20).sum() / 0.89) / (60 + born))
    found = length_frequency(images, replace(ONE_WEEK, replicates=4_000)).calves
    assert found.se == approx(np.std(calves), rel=0.05)
    assert (found.lower, found.upper) == approx(np.percentile(calves, (2.5, 97.5)), abs=0.016)
    assert found.estimate == approx(np.mean(calves), abs=0.003)


def test_the_papers_counts_by_week_give_about_its_shares_of_calves():
    """Table 5 has the calves and not their cows, so each calf is given one image of a cow."""
    weeks = zip((71, 266, 246, 774, 322, 311, 79), (0, 0, 0, 4, 35, 82, 45), strict=True)
    images = []
    for week, (usable, pairs) in enumerate(weeks):
        day = str(dt.date(1990, 4, 20) + dt.timedelta(7 * week))
        images += many(pairs, 15, day, is_cow=True) + many(usable - pairs, 10, day)
    cases = [length_frequency(images), *(c for _, c in sensitivity_cases(images, Settings()))]
    assert cases[0].images == 2_069
    assert [case.calves.estimate for case in cases[:3]] == approx(
        [0.0339, 0.0627, 0.0493], abs=0.003
    )


def test_the_corrections_recover_a_simulated_truth_that_the_raw_shares_miss():
    raw, corrected, covered = studies(30)
    assert corrected == approx(truth(), abs=0.005)
    assert np.abs(raw - truth()).max() > 0.04
    assert covered.min() > 0.8


def test_a_seed_gives_one_result_and_moves_only_the_intervals():
    images = photograph(np.random.default_rng(0), 500)
    one, again, other = (length_frequency(images, Settings(seed=seed)) for seed in (1, 1, 2))
    assert (one.adults, one.histogram) == (again.adults, again.histogram)
    assert one.adults.estimate == other.adults.estimate
    assert one.adults.se != other.adults.se


@given(st.lists(st.tuples(st.floats(6, 21), st.booleans()), min_size=1), st.floats(0.1, 3))
def test_shares_and_bins_sum_to_one(whales, width):
    images = [image(metres, is_cow=cow) for metres, cow in whales] + many(1, 4)
    found = length_frequency(images, replace(ONE_WEEK, bin_m=width, replicates=20))
    assert found.calves.estimate + found.subadults.estimate + found.adults.estimate == approx(1)
    assert sum(own.estimate for own in found.histogram) == approx(1)


def test_the_classes_meet_at_6_and_13_metres():
    assert shares([image(n) for n in (5.99, 6, 12.99, 13)], ONE_WEEK) == approx((0, 2 / 3, 1 / 3))


def test_the_weeks_of_table_3():
    for year, days in (
        (1990, "04-22 04-23 04-29 04-30 05-06 05-07 05-13 05-14 05-20 05-21 05-27 05-28"),
        (1985, "05-01 05-02 05-08 05-09 05-15 05-16 05-22 05-23 05-29 05-30 06-05 06-06"),
    ):
        weeks = [Settings().week(dt.date.fromisoformat(f"{year}-{day}")) for day in days.split()]
        assert weeks == [0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6]


def test_the_study_area_includes_its_edges():
    inside = [(71, -157.5), (72, -153), (71.5, 204)]
    outside = [(70.99, -155), (72.01, -155), (71.5, -157.51), (71.5, -152.99), (71.5, 156)]
    assert [Area().holds(*place) for place in inside + outside] == [True] * 3 + [False] * 5


@pytest.mark.parametrize(("seconds", "kept"), [(60, 3), (0, 5), (300, 1)])
def test_repeats(seconds, kept):
    times = ("12:00:00", "12:00:00", "12:00:59", "12:01:00", "12:01:40", "12:02:20")
    images = [image(10, time=time, whale="A") for time in times]
    assert len(draw_up(images, replace(ONE_WEEK, repeat_seconds=seconds)).units) == kept


def test_each_image_takes_its_whales_best_length_of_that_year_if_it_has_a_good_one_itself():
    images = [image(12, whale="A"), image(13, "1990-05-20", whale="A", merit=Merit.FAIR)]
    images += [image(9, whale="A", merit=Merit.OBLIQUE), image(10.66, "1986-05-01", whale="A")]
    sample = draw_up([*images, image(14, merit=Merit.APPROXIMATE)], Settings())
    assert [unit.metres for unit in sample.units] == approx([12.5, 12.5, 10])
    assert [sum(weeks) for weeks in sample.steps.values()] == [5, 5, 4, 3, 3, 3]


@pytest.mark.parametrize(
    ("images", "cause"),
    [
        (many(30, 10), r"no usable images in week 2 \(from 1 May\), when 25%"),
        (many(3, 14) + many(3, 45), "in feet"),
        (many(3, 1400), "in centimetres"),
        (many(3, 10, position=None), "no position"),
        (many(3, 10, position=(71.5, 156)), "West is negative"),
        (many(3, 10, length=None), "No image has a length"),
    ],
)
def test_what_cannot_be_used_is_named(images, cause):
    with pytest.raises(InputError, match=cause):
        length_frequency(images, TWO_WEEKS)


def test_an_empty_week_and_a_missing_position_can_be_passed_over_with_a_warning():
    images = many(30, 10) + many(1, 14, position=None)
    found = length_frequency(images, replace(TWO_WEEKS, fill_empty_weeks=True))
    assert found.subadults.estimate == 1
    assert ["no position" in found.warnings[0], "stand in" in found.warnings[1]] == [True, True]
