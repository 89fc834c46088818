"""The likelihood against plain enumeration, and its derivatives against differences."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from estimators.recapture import CaptureHistories, Model
from estimators.recapture.design import compile_design
from estimators.recapture.likelihood import Point, evaluate, log_probabilities
from estimators.recapture.simulation import simulate
from estimators.recapture.surface import Surface

MODELS = [
    Model("huggins", "~time + c*x"),
    Model("cjs", "~Time + x", "~time + x", intervals=[1, 2.5, 1, 0.5]),
    Model("robust", "~session + c + x", "~x", intervals=[0, 3, 0, 2]),
    Model("robust", "~time", "~1", "random", "~x", intervals=[1, 0, 2, 1]),
    Model("robust", "~c", "~Time", "markov", "~1", intervals=[0, 2, 1, 0.5]),
]
EVERY = ["".join(marks) for marks in product("01", repeat=5)][1:]
SEEDS = st.integers(0, 10**6)


def random_design(model, seed, awkward=True):
    rng = np.random.default_rng(seed)
    strings = [h.replace("0", ".", awkward and rng.random() < 0.2) for h in EVERY]
    counts = rng.integers(1, 9, len(EVERY)) * rng.choice(
        [1, 1, 1, -1 if awkward else 1], len(EVERY)
    )
    x = rng.normal(size=len(EVERY)) if awkward else np.full(len(EVERY), 0.7)
    design = compile_design(CaptureHistories.from_strings(strings, counts, {"x": x}), model)
    return design, rng.normal(size=design.size)


def by_enumeration(design, theta, record):
    """Sum over every path of here (0), away (1) and dead (2), straight from the definitions."""
    logits = design.predictor.logits(theta, design.traits)[:, record]
    real = dict(zip(map(str, design.predictor.cells), 1 / (1 + np.exp(-logits)), strict=True))
    history, periods = design.histories.strings()[record], design.schedule.periods
    end = history.rindex("1") if design.histories.lost[record] else len(history)
    first = next(k for k, own in enumerate(periods) if "1" in history[own.start : own.stop])
    later = [k for k in range(first + 1, len(periods)) if periods[k].start <= end]

    def within(period, marks, end):
        chance = 1.0
        for t in (t for t in period if marks[t] != "." and t <= end):
            p = real.get(f"p:{t + 1}", 0.5)
            p = real.get(f"c:{t + 1}", p) if "1" in marks[period.start : t] else p
            chance *= p if marks[t] == "1" else 1 - p
        return chance

    total = 0.0
    for path in product(range(3), repeat=len(later)):
        chance = 1.0
        for k, before, now in zip(later, (0, *path), path, strict=False):
            gap, leave = design.schedule.gaps[k - 1], real.get(f"leave:{k}", 0.0)
            alive = real[f"survival:{k}"] ** gap * (before != 2)
            away = real.get(f"stay_away:{k}", leave) ** gap if before else 1 - (1 - leave) ** gap
            chance *= (alive * (1 - away), alive * away, 1 - alive)[now]
            unseen = "1" not in history[periods[k].start : periods[k].stop]
            chance *= unseen if now else within(periods[k], history, end)
        total += chance
    never = within(periods[first], history.replace("1", "0"), len(history))
    return total * within(periods[first], history, end) / (1 - never)


@given(st.sampled_from(MODELS), SEEDS)
def test_each_history_has_its_enumerated_probability(model, seed):
    design, theta = random_design(model, seed)
    expected = [by_enumeration(design, theta, record) for record in range(len(EVERY))]
    assert np.exp(log_probabilities(design, theta)) == approx(expected, rel=1e-9)


@given(st.sampled_from(MODELS), SEEDS)
def test_the_gradient_and_hessian_are_those_of_the_likelihood(model, seed):
    design, theta = random_design(model, seed)
    point = evaluate(design, theta)
    for j, step in enumerate(1e-5 * np.eye(design.size)):
        up, down = evaluate(design, theta + step), evaluate(design, theta - step)
        assert point.gradient[j] == approx((up.value - down.value) / 2e-5, abs=1e-5)
        assert point.information[j] == approx((down.gradient - up.gradient) / 2e-5, abs=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_simulated_histories_come_as_often_as_the_likelihood_says(model):
    design, theta = random_design(model, 1, awkward=False)
    design.counts[:] = 1_000
    chances = np.exp(log_probabilities(design, theta))
    assert np.bincount(design.first, chances) == approx(1)
    surface = Surface(design, Point(theta, 0, theta, np.eye(design.size)))
    drawn = simulate(surface, np.random.default_rng(1), vary_numbers=False).strings()
    expected = chances * np.bincount(design.first, design.counts)[design.first]
    observed = np.array([drawn.count(history) for history in EVERY])
    assert (
        (observed - expected) ** 2 / expected
    ).sum() < 60  # chi-square, 30 df at most: p = 0.001
