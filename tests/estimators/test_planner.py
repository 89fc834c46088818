from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from estimators.errors import InputError
from estimators.planner import Plan, forecast, images_needed
from estimators.recapture import Model, fit
from tests.populations import histories_of
from tests.support import bowhead

TWO_YEARS = Plan(10_000, 0.3, 0.99, [2030, 2031], [1_000, 2_000], images_per_whale=1)


def test_two_years_have_petersens_variance():
    found = forecast(TWO_YEARS)
    assert found.recaptures == approx(3_000 * 0.1 * 0.2)
    assert found.cv_marked**2 == approx(0.9 * 0.8 / 60)
    assert found.cv_total**2 == approx(0.9 * 0.8 / 60 + 0.7 / (0.3 * 2_000))


def test_a_robust_design_varies_as_simulated_surveys_do():
    rng, size, p = np.random.default_rng(4), 3_000, 0.15
    plan = Plan(size, 1, 0.95, [1, 2, 7, 8, 12], [size * p] * 5, images_per_whale=1)
    estimates, recaptures = [], []
    for _ in range(150):
        whales, seen = np.arange(size), np.zeros((3 * size, 5), bool)
        for t, gap in enumerate([0, 0, 5, 0, 4]):
            dead = rng.random(size) > 0.95**gap
            whales[dead] = whales.max() + 1 + np.arange(dead.sum())
            seen[whales, t] = rng.random(size) < p
        model = Model("robust", "~session:time", intervals=[0, 5, 0, 4])
        estimates.append(fit(histories_of(seen), model, restarts=False).abundance[-1].estimate)
        recaptures.append(seen.sum() - seen.any(axis=1).sum())
    assert forecast(plan).recaptures == approx(np.mean(recaptures), rel=0.02)
    assert forecast(plan).cv_marked == approx(np.std(estimates) / size, rel=0.15)


def test_the_effort_for_a_target_is_the_least_that_reaches_it():
    plan = replace(TWO_YEARS, flown=1)
    needed = images_needed(plan, 0.08)
    enough, short = (
        forecast(replace(plan, images=[1_000, n])).cv_total for n in (needed, needed - 1)
    )
    assert enough <= 0.08 < short
    assert images_needed(plan, 0.001) is None
    with pytest.raises(InputError, match="nearly every whale"):
        replace(plan, images=[1_000, 20_000])


def test_the_command():
    found = bowhead(
        "plan",
        "--abundance",
        10_000,
        "--p-star",
        0.3,
        "--images",
        "1000,2000",
        "--images-per-whale",
        1,
        "--json",
    )
    assert found["recaptures"] == approx(60)
