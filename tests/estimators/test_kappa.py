import numpy as np
import pytest
from pytest import approx

from estimators.agreement import compare_grades, compare_verdicts, weighted_kappa
from estimators.scores import Identifiability


def from_table(table, weights=None):
    table = np.array(table)
    rows, columns = (np.repeat(own.ravel(), table.ravel()) for own in np.indices(table.shape))
    steps = np.arange(len(table))
    linear = abs(steps[:, None] - steps)
    return weighted_kappa(rows, columns, linear if weights is None else weights)


def marks(text):
    return [tuple(map(Identifiability, pair.split())) for pair in text.split(",")]


def test_cohens_own_example():
    """Cohen (1968), as the examples of cohen.kappa in R's psych package quote it."""
    table = [[88, 14, 18], [10, 40, 10], [2, 6, 12]]
    graver = [[0, 1, 3], [1, 0, 6], [3, 6, 0]]
    assert from_table(table, 1 - np.eye(3)).value.estimate == approx(0.492, abs=5e-4)
    assert from_table(table, graver).value.estimate == approx(0.348, abs=5e-4)


def test_against_sas():
    """A printout of SAS, as statsmodels' test_inter_rater.py quotes it."""
    table = [[0, 4, 1], [0, 8, 0], [0, 1, 5]]
    for weights, printed in (
        (None, [0.4701, 0.1457, 0.1845, 0.7558]),
        (1 - np.eye(3), [0.4842, 0.1380, 0.2137, 0.7547]),
    ):
        assert [*from_table(table, weights).value.as_dict().values()] == approx(printed, abs=1e-4)


def test_against_statsmodels_with_a_grade_that_one_scorer_never_gave():
    """statsmodels 0.15.0: cohens_kappa(table, wt="linear")."""
    table = [[9, 3, 0, 0, 0], [2, 14, 5, 0, 1], [0] * 5, [0, 1, 6, 11, 4], [0, 0, 1, 2, 8]]
    grades = [Identifiability(text) for text in ("H+", "H-", "M+", "M-", "U+")]
    pairs = [(grades[i], grades[j]) for (i, j), n in np.ndenumerate(table) for _ in range(n)]
    value = compare_grades(pairs).kappa.value
    assert (value.estimate, value.se) == approx((0.7257586450247001, 0.051282546939482664))


@pytest.mark.parametrize("zones", [1, 4])
def test_the_interval_covers_a_simulated_truth(zones):
    """One who copies the other with probability k, or else draws afresh, has a kappa of k."""
    rng, steps, covered = np.random.default_rng(1), np.arange(5), 0
    images = np.repeat(np.arange(150), zones)
    for _ in range(500):
        first, fresh = rng.choice(5, (2, len(images)), p=[0.1, 0.2, 0.3, 0.25, 0.15])
        second = np.where((rng.random(150) < 0.6)[images], first, fresh)
        value = weighted_kappa(first, second, abs(steps[:, None] - steps), images).value
        covered += value.lower < 0.6 < value.upper
    assert 0.92 < covered / 500 < 0.975


def test_x_is_counted_apart_and_a_plain_u_lies_between_its_halves():
    found = compare_grades(marks("H+ H-,U U+,U U-,M+ X,X X,X U-"))
    assert (found.kappa.n, found.x_by_one, found.x_by_both) == (3, 2, 1)
    assert found.difference.estimate == approx((1 - 0.5 + 0.5) / 3)


@pytest.mark.parametrize(
    ("text", "kappa", "why"),
    [
        ("X X", None, "fewer than two"),
        ("U- U-,U- U-", None, "each scorer gave the same"),
        ("U- U-,U- H+", None, "one scorer gave the same"),
        ("U- U-,H+ H+", 1, "never differed"),
    ],
)
def test_what_is_undefined_says_why(text, kappa, why):
    found = compare_grades(marks(text)).kappa
    assert (found.value.estimate, found.value.se) == (kappa, None)
    assert why in found.note


def test_verdicts():
    pairs = [(True, True)] * 20 + [(True, False)] * 5 + [(False, True)] * 10 + [(False, False)] * 15
    found = compare_verdicts(pairs)
    assert (found.kappa.value.estimate, found.difference.estimate) == approx((0.4, -0.1))
