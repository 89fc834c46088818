import numpy as np
from pytest import approx

from estimators.covariates import givens_predictors
from estimators.estimate import Estimate
from estimators.recapture import givens_search, model_average, model_weights
from estimators.screening import ScreeningRules
from tests.populations import ALIVE, INTERVALS, bowhead_study, composites_of, histories_of
from tests.support import scores

# Table 4 of Givens et al.: BIC difference, weight, marked whales, survival, its lower bound.
TABLE_4 = np.array(
    [
        *[(0.00, 0.372, 5529, 0.994, 0.981), (0.51, 0.288, 5934, 0.999, 0.974)],
        *[(3.19, 0.076, 5810, 0.997, 0.972), (3.69, 0.059, 5877, 0.998, 0.979)],
        *[(4.17, 0.046, 4938, 0.984, 0.961), (5.00, 0.031, 5845, 0.998, 0.978)],
        *[(5.13, 0.029, 5744, 0.997, 0.974), (5.55, 0.023, 5524, 0.993, 0.976)],
        *[(5.75, 0.021, 5348, 0.993, 0.973), (6.14, 0.017, 5592, 0.991, 0.976)],
        *[(6.45, 0.015, 5745, 0.997, 0.971), (6.68, 0.013, 5589, 0.994, 0.970)],
        *[(8.91, 0.004, 5951, 0.999, 0.975), (10.18, 0.002, 5980, 1.000, 0.979)],
        *[(11.13, 0.001, 5983, 1.000, 0.977), (11.19, 0.001, 4944, 0.984, 0.960)],
        *[(11.64, 0.001, 4995, 0.985, 0.976), (11.65, 0.001, 5019, 0.986, 0.961)],
    ]
)


def test_the_weights_and_averages_of_table_4():
    weights = model_weights(TABLE_4[:, 0].tolist())
    assert weights == approx(TABLE_4[:, 1], abs=0.001)
    assert model_average([Estimate(n) for n in TABLE_4[:, 2]], weights).estimate == approx(
        5679, abs=1.5
    )
    survival = model_average([Estimate(s, None, low) for s, low in TABLE_4[:, 3:]], weights)
    assert (survival.estimate, survival.lower) == approx((0.996, 0.976), abs=5e-4)


def test_the_unconditional_variance():
    mean = model_average([Estimate(10, 2), Estimate(20, 4)], [0.75, 0.25])
    assert mean.se**2 == approx(0.75 * (4 + 2.5**2) + 0.25 * (16 + 7.5**2))


def test_the_covariates_of_table_1():
    whales = [
        scores("1+ U-", "2- M-", "3 H-", "1+ H-"),
        scores("3 M+", "3 M-", "1+ U-"),
        scores("1+ H+", "1+ U-"),
        scores("1+ M-", "1+ H+", "3 M-", "3 X"),
    ]
    found = givens_predictors(whales, [9, 1, 2, 2], ScreeningRules())
    columns = {name: values for predictor in found for name, values in predictor.columns.items()}
    assert columns["np"] == [7, 1, 2, 2]
    assert columns["isc"] == [1.75, 0.75, 1, 1.5]
    assert columns["nz"] == [3, 2, 1, 3]
    assert columns["nz_few"] == columns["bz_mb"] == [0, 1, 1, 0]
    assert (
        columns["bz_r"] == columns["mz_r"] == [1, 0, 0, 0]
    )  # the rostrum wins a tie with the flukes
    assert columns["bzi_top"] == [0, 0, 1, 1]
    assert columns["bzi_high"] == [1, 0, 1, 1]
    assert columns["mz_lb"] == [1, 0, 0, 1]  # M- at quality 3 is not marked
    assert columns["tz_mb"] == [0, 1, 1, 1]
    assert (columns["tzi_2"], columns["tzi_4"]) == ([0, 1, 0, 0], [0, 0, 1, 0])


def search(effect, scope="earlier"):
    seen, points = bowhead_study(np.random.default_rng(3), effect)
    predictors = givens_predictors(composites_of(points), [1] * len(seen), ScreeningRules())
    return givens_search(histories_of(seen), INTERVALS, predictors, scope)


def test_the_search_finds_the_simulated_effect_and_covers_the_truth():
    found = search(effect=1.2)
    best, baseline = found.models[0], found.models[-1]
    assert (best.name, baseline.name) == ("isc", "baseline")
    assert (best.fit.parameters, baseline.fit.parameters) == (8, 7)  # as in Table 4
    slope = best.fit.coefficients["p:isc:acts"]
    assert slope.lower < 1.2 < slope.upper
    assert found.abundance[-1].lower < ALIVE[-1] < found.abundance[-1].upper
    assert all(model.survival.lower < model.survival.estimate for model in found.models)
    # Covariates act in the earlier periods only.
    weak, strong = (
        [best.fit.probability(f"p:{t}", {"isc": x}).estimate for t in (1, 6)] for x in (0.5, 3)
    )
    assert weak[0] < strong[0]
    assert weak[1] == approx(strong[1])


def test_without_an_effect_the_baseline_leads():
    assert search(effect=0).models[0].name == "baseline"
    assert search(effect=1.2, scope="none").tried == 1
