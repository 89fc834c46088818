"""Each rule of Koski et al. (2006), Appendix 1 and 'Measurements of whales', at its boundaries."""

import math

import numpy as np
import pytest
from pytest import approx

from estimators.errors import InputError
from estimators.lengths.axis import Axis
from estimators.lengths.best_length import BestLength, Length, Regression, best_length, shrinkage
from estimators.lengths.grades import Grade, Lab, Merit, grade_of
from estimators.lengths.photogrammetry import Calibration, Optics, to_metres
from estimators.lengths.repeats import Standing, may_repeat, standing

G, F, A, N = Merit.GOOD, Merit.FAIR, Merit.APPROXIMATE, Merit.OBLIQUE


def test_the_grades_of_table_1():
    assert [Grade(Lab.LGL, n).merit for n in range(1, 10)] == [G, G, G, F, F, F, N, A, A]
    assert [Grade(Lab.NMML, n).merit for n in range(1, 6)] == [G, G, F, F, N]
    for lab, beyond in ((Lab.LGL, 0), (Lab.LGL, 10), (Lab.NMML, 0), (Lab.NMML, 6)):
        with pytest.raises(InputError, match="grades are 1 to"):
            Grade(lab, beyond)


def test_only_lgls_grade_5_is_lengthened():
    assert [Grade(Lab.LGL, n).factor for n in (4, 5, 6)] == [1, 1.0185, 1]
    assert Grade(Lab.NMML, 5).factor == 1


def test_a_grade_whose_meaning_depends_on_the_lab_needs_one():
    assert grade_of(None, "4").merit.usable
    assert grade_of(" lgl", "5.0") == Grade(Lab.LGL, 5)
    assert grade_of("LGL", "1,0") == grade_of("LGL", "1.00") == Grade(Lab.LGL, 1)
    for lab, text, cause in (
        (None, "5", "needs the lab"),
        ("LGL", "", "no"),
        ("LGL", "A", "neither"),
        ("LGL", "1,5", "neither"),
        ("LGL Ltd", "3", "neither LGL nor NMML"),
    ):
        with pytest.raises(InputError, match=cause):
            grade_of(lab, text)


@pytest.mark.parametrize(
    ("merits", "grlen"),
    [
        *(([F] * 5, 1), ([G] * 5, 1), ([G] * 4, 2), ([G] * 2, 2), ([G, G, G, G, N, A], 2)),
        *(([G, F], 3), ([G, G, G, F], 3), ([G, F, F, F], 3), ([F] * 2, 4), ([F] * 4, 4)),
        *(([G], 5), ([G, N, A], 5), ([F], 6), ([A], 7), ([A] * 5, 7), ([A, N], 7), ([N] * 5, 9)),
    ],
)
def test_grlen(merits, grlen):
    assert best_length([(Length(12, 0.25), merit) for merit in merits]).grlen == grlen


def test_poorer_lengths_count_only_where_there_is_no_better():
    given = {G: 12.0, F: 13.0, A: 15.0, N: 9.0}

    from_flukes = [Length(11.0, 0.5)]

    def best(*merits, regressed=from_flukes):
        found = best_length([(Length(given[merit], 0.2), merit) for merit in merits], regressed)
        return found and (found.metres, found.grlen)

    assert [best(G, F, A, N), best(A, N), best(N), best()] == [(12.5, 3), (15, 7), (11, 8), (11, 8)]
    assert [best(N, regressed=()), best(regressed=())] == [(9, 9), None]


def test_a_regression_needs_ten_whales_and_stays_within_them():
    flukes = np.linspace(2, 6, 10).tolist()
    totals = [1 + 2.5 * fluke for fluke in flukes]
    assert Regression.fit(flukes[:9], totals[:9]) is None
    line = Regression.fit(flukes, totals)
    assert (line.length(4).metres, line.length(6.01)) == (approx(11), None)


@pytest.mark.parametrize(
    ("lab", "lengths", "round_number", "expected"),
    [
        (Lab.LGL, [100, 100], 1, Standing.INCOMPLETE),
        (Lab.LGL, [99.5, 100, 100.5], 1, Standing.AGREED),
        (Lab.LGL, [99.5, 100, 100.51], 1, Standing.REMEASURE),
        (Lab.LGL, [99.5, 100, 100.51], 2, Standing.DISCARDED),
        (Lab.NMML, [100], 1, Standing.INCOMPLETE),
        (Lab.NMML, [98.5, 101.5], 2, Standing.AGREED),
        (Lab.NMML, [98.5, 101.51], 1, Standing.REMEASURE),
    ],
)
def test_remeasuring(lab, lengths, round_number, expected):
    assert standing(lengths, lab, round_number) is expected


def test_lgl_repeats_by_one_person_and_nmml_by_two():
    assert [may_repeat(who, ["a"], lab) for lab in Lab for who in "ab"] == [
        True,
        False,
        False,
        True,
    ]


def test_shrinking_counts_only_beyond_the_error_of_both_lengths():
    def loss(later, grlen=5):
        return shrinkage(BestLength(14, 0.3, 5, 1), BestLength(later, 0.4, grlen, 1))

    assert [loss(13.03), loss(13.01), loss(16), loss(9, 9)] == [None, approx(0.99), None, None]


def test_morphometrixs_demo():
    length = to_metres([2034], Optics(0.00391667, 50), Calibration().altitude(50))
    assert length.metres == approx(7.97, abs=0.005)


def test_a_curved_axis_follows_an_arc_of_a_circle():
    angles = np.linspace(0, 0.8, 4)
    axis = Axis(list(zip(1000 * np.cos(angles), 1000 * np.sin(angles), strict=True)))
    assert axis.length == approx(800, rel=5e-4)
    point, across = axis.at(0.5)
    assert point == approx((1000 * math.cos(0.4), 1000 * math.sin(0.4)), abs=0.5)
    assert np.abs(across) == approx((math.cos(0.4), math.sin(0.4)), abs=0.002)


def test_the_calibration_is_numpys_weighted_line():
    rng = np.random.default_rng(0)
    readings = rng.uniform(90, 200, 12)
    true = (3 + 1.04 * readings) * rng.normal(1, 0.02, 12)
    (slope, offset), covariance = np.polyfit(readings, true, 1, w=1 / readings, cov=True)
    fitted = Calibration.fit(readings, true).altitude(130)
    assert fitted.metres == approx(offset + slope * 130)
    assert fitted.shared_se**2 == approx(np.array([130, 1]) @ covariance @ [130, 1])


@pytest.mark.parametrize("heights", [(140, 150), (90, 200)])
def test_a_lengths_uncertainty_covers_a_simulated_truth(heights):
    rng, optics, covered = np.random.default_rng(1), Optics(0.0064, 85), []
    for _ in range(600):
        true = rng.uniform(*heights, 26)
        readings = true * rng.normal(0.95, 0.019, 26)
        calibration = Calibration.fit(readings[1:], true[1:])
        pixels = 14 * 85 / (0.0064 * true[0]) + rng.normal(0, 3, 3)
        length = to_metres(pixels.tolist(), optics, calibration.altitude(readings[0]))
        covered.append(abs(length.metres - 14) < 1.96 * length.se)
    assert 0.915 < np.mean(covered) < 0.975
