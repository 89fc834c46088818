import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from estimators.errors import InputError
from estimators.recapture import (
    CaptureHistories,
    Model,
    fit,
    goodness_of_fit,
    influential_recaptures,
    optimise,
)
from tests.populations import INTERVALS, SURVIVAL, bowhead_study, closed_population, histories_of


def fitted(counts, kind="huggins", covariates=None, **model):
    histories = CaptureHistories.from_strings(list(counts), list(counts.values()), covariates)
    return fit(histories, Model(kind, **model))


def said(result):
    return " ".join(result.warnings)


def test_survival_at_one_is_reported_with_its_profile_bound():
    # With p = 1 and 20 of 20 alive, -2 log L is -40 log S, so the bound is exp(-3.84 / 40).
    result = fitted({"11": 20}, "cjs", fixed={"p": 1})
    (survival,) = result.survival
    assert (survival.estimate, survival.se, survival.upper) == (1, None, 1)
    assert survival.lower == approx(math.exp(-3.8415 / 40), abs=1e-4)
    assert result.parameters == 1
    assert "boundary" in said(result)


def test_survival_a_hair_short_of_one_is_a_boundary_not_a_mystery():
    seen, _ = bowhead_study(np.random.default_rng(31))
    (survival, _) = fit(
        histories_of(seen), Model("robust", "~session:time", intervals=INTERVALS)
    ).survival
    assert 0.95 < survival.lower < SURVIVAL < survival.estimate == 1


def test_a_profile_interval_is_the_binomial_likelihood_interval():
    interval = fitted({"11": 17, "10": 3}, "cjs", fixed={"p": 1}).probability(
        "survival:1", profile=True
    )
    for s in (interval.lower, interval.upper):
        assert 2 * (17 * math.log(0.85 / s) + 3 * math.log(0.15 / (1 - s))) == approx(
            3.8415, abs=0.001
        )


def test_no_recaptures_give_no_abundance():
    result = fitted({"10": 30, "01": 40}, p="~time")
    assert result.abundance[0].estimate is None
    assert "too few recaptures" in said(result)


def test_confounded_parameters_are_named_and_left_undefined():
    result = fitted(
        {"111": 9, "110": 12, "101": 7, "100": 30, "011": 8, "010": 20},
        "cjs",
        p="~time",
        survival="~time",
    )
    assert [estimate.estimate is None for estimate in result.survival] == [False, True]
    assert result.parameters == 3
    assert "singular" in said(result)
    assert "Survival over interval 2 cannot be identified" in said(result)


def test_a_useless_covariate_and_an_empty_occasion_are_named():
    result = fitted({"101": 5, "100": 9, "001": 8}, covariates={"x": [3, 3, 3]}, p="~x")
    assert "p:x cannot be identified" in said(result)
    assert "Occasion 2 is empty" in said(result)


def test_a_failure_to_converge_is_said(monkeypatch):
    monkeypatch.setattr(optimise, "MAX_ITERATIONS", 1)
    result = fitted({"11": 5, "10": 90, "01": 80})
    assert not result.converged
    assert "did not converge" in result.warnings[0]


def test_a_second_optimum_is_said():
    result = fitted(
        {"1011": 8, "0110": 27, "1101": 22},
        "robust",
        emigration="markov",
        gamma="~1",
        intervals=[0, 1, 1],
    )
    assert "second optimum" in said(result)


def test_constraints_and_losses_have_their_closed_forms():
    counts = {"11": 10, "10": 30, "01": 20}
    assert fitted(counts, p="~time").abundance[0].estimate == approx(40 * 30 / 10)
    equal = fitted(counts, p="~time", equal=[["p:1", "p:2"]])
    assert (equal.parameters, equal.abundance[0].estimate) == (1, approx(70**2 / (4 * 10)))
    assert fitted(counts, p="~time", fixed={"p:1": 1 / 3}).probabilities["p:1"].se == 0
    # Animals that were not released add nothing to the recapture rate.
    removed = CaptureHistories.from_strings(["11", "10", "10"], [10, 30, -25])
    assert fit(removed, Model("cjs", fixed={"p": 1})).survival[0].estimate == approx(0.25, abs=1e-5)


def test_groups_add_up_and_units_do_not_matter():
    own = closed_population(np.random.default_rng(1), 300)
    x = own.covariates["x"]
    columns = {"x": x, "big": 5e5 + 1e3 * x, "sex": np.where(np.arange(len(x)) % 3, "f", "m")}
    histories = CaptureHistories.from_strings(own.strings(), covariates=columns)
    small, big = (fit(histories, Model("huggins", f"~sex*{name}")) for name in ("x", "big"))
    assert big.abundance[0].as_dict() == approx(small.abundance[0].as_dict(), rel=1e-5)
    parts = [small.abundance_of("sex", sex)[0].estimate for sex in "fm"]
    assert sum(parts) == approx(small.abundance[0].estimate)


@pytest.mark.parametrize(
    ("strings", "x", "model", "cause"),
    [
        (["11", "10"], [1, None], {"p": "~x"}, "'x' is missing or unreadable: record 2"),
        (["110", "10", "011"], [1, 2, 3], {}, "record 2: the history '10' has 2 occasions"),
        (["12", "10"], [1, 2], {}, "may hold only"),
        (["11", "10"], [1, 2], {"p": "~mass"}, "names 'mass'"),
        (["11", "10"], [1, 2], {"p": "~log(x)"}, "cannot be read"),
        (["11", "10"], [1, 2], {"fixed": {"p:1": 0}}, "contradict"),
        (["11", "10"], [1, 2], {"intervals": [0, 0]}, "need 1 intervals"),
    ],
)
def test_bad_input_is_named(strings, x, model, cause):
    with pytest.raises(InputError, match=cause):
        fit(CaptureHistories.from_strings(strings, covariates={"x": x}), Model("huggins", **model))


@given(
    st.dictionaries(
        st.text("01", min_size=4, max_size=4), st.integers(1, 30), min_size=1, max_size=5
    ),
    st.sampled_from(
        [
            {"kind": "huggins", "p": "~time+c"},
            {"kind": "cjs", "p": "~time", "survival": "~time"},
            {"kind": "robust", "p": "~session:time", "intervals": [0, 5, 2]},
            {"kind": "robust", "emigration": "markov", "intervals": [0, 1, 1]},
        ]
    ),
)
def test_sparse_data_never_give_a_silent_nan_or_a_huge_number(counts, model):
    try:
        result = fitted(counts, **model)
    except InputError as error:
        assert "No " in str(error)
        return
    json.dumps(result.as_dict(), allow_nan=False)
    for estimate in (*result.abundance, *result.survival):
        assert (estimate.estimate or 0) < 1e6
        assert estimate.se is not None or result.warnings


def test_goodness_of_fit_passes_the_true_model_and_fails_one_without_its_covariate():
    populations = [
        closed_population(np.random.default_rng(s), 900, spread=1.3, behaviour=0) for s in range(8)
    ]
    true = [goodness_of_fit(fit(own, Model("huggins", "~time+x")), 20) for own in populations]
    assert np.mean([own.c_hat for own in true]) == approx(1, abs=0.25)
    wrong = goodness_of_fit(fit(populations[0], Model("huggins", "~time")), 40)
    assert wrong.c_hat > 2
    assert "fits poorly" in wrong.warning


def test_the_influence_of_a_recapture_on_petersens_estimate():
    (only,) = influential_recaptures(fitted({"11": 10, "10": 30, "01": 20}, p="~time"))
    assert (only.history, only.occasion, only.animals) == ("11", 2, ("record 1",))
    assert only.abundance_change == approx(10 / 9 - 1, rel=1e-3)
