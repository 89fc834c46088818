"""Against Zeh and Punt's tables, their criterion written out in full, and simulated truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from estimators.census.cooke import fit_cooke
from estimators.census.offshore import estimate_p4
from estimators.census.photo_id import period_correlation, photo_id_series
from estimators.census.series import Series
from estimators.census.trend import fit_trend, ratio_of_methods
from estimators.census.years import CensusYear
from estimators.errors import InputError
from estimators.estimate import Estimate
from estimators.recapture import CaptureHistories, Model, fit
from tests.benchmarks.census_coverage import p4_coverage, season, series_coverage
from workbench import ASSETS
from workbench.analysis.census.choices import CensusChoices

TABLE_3 = CensusChoices().table()
TABLE_4 = np.loadtxt(ASSETS / "examples/abundances.csv", delimiter=",", skiprows=1)
TABLE_A2 = [
    *((1978, 3383, 289), (1980, 2737, 488), (1981, 3231, 716, 0.750, 0.108), (1982, 4612, 798)),
    *((1983, 4399, 839), (1985, 3134, 583, 0.519, 0.131), (1986, 4006, 574, 0.518, 0.062)),
    *((1987, 3615, 534), (1988, 4862, 436, 0.739, 0.053), (1993, 7249, 505, 0.933, 0.013)),
]
TABLE_A3 = """
4820 .273
3900 .314 .166
4389 .253 .054 .047
6572 .311 .168 .146 .047
6268 .321 .163 .141 .046 .143
5132 .269 .126 .109 .025 .110 .107
7251 .186 .080 .070 .012 .070 .068 .108
5151 .298 .175 .152 .049 .154 .149 .115 .074
6609 .113 .038 .033 .012 .033 .032 .018 .009 .035
7778 .071 .002 .001 .001 .001 .001 -.002 -.002 .001 .001"""


def test_table_3_gives_table_4_and_the_published_rate():
    found = fit_cooke(TABLE_3[::-1])
    series = found.series
    assert series.years == TABLE_4[:, 0].tolist()
    assert np.exp(series.logs) == pytest.approx(TABLE_4[:, 1], rel=0.004)
    assert series.cvs == pytest.approx(TABLE_4[:, 2], abs=0.003)
    assert series.correlation == pytest.approx(TABLE_4[:, 3:], abs=0.003)
    assert (found.mean_proportion, found.process_sd) == pytest.approx((0.701, 0.270), abs=5e-4)
    rate, in_1993 = fit_trend(series).rate, series.estimates[-2]
    assert [round(v, 3) for v in (rate.estimate, rate.lower, rate.upper)] == [0.034, 0.017, 0.05]
    assert (round(in_1993.lower, -2), round(in_1993.upper, -2)) == (7100, 9400)
    assert not found.warnings


def test_table_a2_gives_table_a3():
    series = fit_cooke([CensusYear(*row) for row in TABLE_A2]).series
    for k, line in enumerate(TABLE_A3.strip().splitlines()):
        size, cv, *correlations = map(float, line.split())
        assert series.estimates[k].estimate == pytest.approx(size, rel=0.004)
        assert [series.cvs[k], *series.correlation[k, :k]] == pytest.approx(
            [cv, *correlations], abs=0.003
        )


def test_the_two_p4_are_averaged_as_in_table_3():
    both = [row.p4 for row in TABLE_3 if row.year in (1985, 1986)]
    assert [(round(p.estimate, 3), round(p.se, 3)) for p in both] == [
        (0.479, 0.093),
        (0.405, 0.065),
    ]


def test_the_closed_form_is_the_papers_criterion_over_all_25_parameters():
    counts, p4 = [r for r in TABLE_3 if r.n4], [r for r in TABLE_3 if r.p4.estimate]
    unit, p_of = np.eye(24), {row.year: 11 + k for k, row in enumerate(TABLE_3)}
    x = np.array(
        [unit[k] + unit[p_of[row.year]] for k, row in enumerate(counts)]
        + [unit[p_of[row.year]] for row in p4]
        + [unit[k] - unit[23] for k in p_of.values()]
    )
    y = np.log([r.n4 for r in counts] + [r.p4.estimate for r in p4] + [1] * 12)

    def criterion(theta):
        v = np.square([r.n4_se / r.n4 for r in counts] + [r.p4.cv for r in p4] + [theta[24]] * 12)
        restriction = np.linalg.slogdet(x.T / v @ x)[1]
        return (((y - x @ theta[:24]) ** 2 / v).sum() + np.log(v).sum() + restriction) / 2

    top = optimize.minimize(criterion, [8.5] * 11 + [-0.4] * 13 + [0.3]).x
    steps, f = 1e-4 * np.eye(25), lambda step: criterion(top + step)
    hessian = [[(f(a + b) - f(a - b) - f(b - a) + f(-a - b)) / 4e-8 for a in steps] for b in steps]
    found = fit_cooke(TABLE_3)
    assert [*found.series.logs, found.process_sd] == pytest.approx([*top[:11], top[24]], abs=1e-4)
    assert found.series.covariance == pytest.approx(np.linalg.inv(hessian)[:11, :11], abs=1e-5)


def test_with_equal_independent_errors_the_trend_is_ordinary_regression():
    line = stats.linregress(TABLE_4[:, 0], logs := np.log(TABLE_4[:, 1]))
    rate = fit_trend(Series(TABLE_4[:, 0].tolist(), logs, np.eye(11) * 0.3)).rate
    reach = stats.t.ppf(0.975, 9) * line.stderr
    assert np.log1p([rate.lower, rate.upper]) == pytest.approx(
        line.slope + np.array([-reach, reach])
    )


def test_intervals_of_abundance_and_rate_cover_simulated_truth():
    assert series_coverage(120) == pytest.approx((0.93, 0.94), abs=0.05)


def test_the_bootstrap_of_days_covers_day_clustered_distances():
    coverage, se_ratio, binomial = p4_coverage(15, 10, 0, 1, 500)
    assert 0.88 < coverage < 0.97 and 0.85 < se_ratio < 1.05 and binomial < 0.8


def test_moving_blocks_cover_autocorrelated_distances_better_than_days():
    (days, *_), (blocks, se_ratio, binomial) = (p4_coverage(45, 60, 0.5, b, 500) for b in (1, 3))
    assert binomial < 0.4 and days + 0.05 < blocks and blocks > 0.85 and se_ratio > 0.75


def test_a_drift_that_outlasts_the_blocks_is_warned_of():
    rng = np.random.default_rng(1)
    steady, drifting = (
        np.mean(
            [
                bool(estimate_p4(*season(rng, 45, 60, r), 3, replicates=400).warnings)
                for _ in range(60)
            ]
        )
        for r in (0, 0.9)
    )
    assert steady < 0.1 and drifting > 0.4


def test_exactly_4_km_is_within_and_few_days_are_warned_of():
    found = estimate_p4([1, 1, 2, 2, 9], [4.0, 4.01, 1, 2, 3], 1)
    assert found.estimate.estimate == 0.8 and "only 3 blocks" in found.warnings[0]


@pytest.mark.parametrize(
    ("days", "km", "cause"),
    [
        (range(6), [900, 5200, 3000, 4100, 700, 50], "in metres"),
        (range(5), [1, 5, 2, 6, 3], "Too few days"),
        (range(6), [1] * 6, "Every distance is within"),
        (range(6), [1, 5, 2, 6, 3, -1], "0 or more"),
        ([*range(6)] * 2, [1] * 6 + [5] * 6, "same share"),
    ],
)
def test_unusable_distances(days, km, cause):
    with pytest.raises(InputError, match=cause):
        estimate_p4(list(days), km, 3)


def test_a_process_sd_at_zero_is_warned_of_and_pools_every_year():
    found = fit_cooke([CensusYear(2000 + k, 700, 70, 0.7, 0.07) for k in range(5)])
    assert found.process_sd == 0 and "estimated at zero" in found.warnings[0]
    assert np.exp(found.series.logs) == pytest.approx(1000)
    assert found.series.cvs == pytest.approx(np.sqrt(0.01 + 0.01 / 5))


def test_tables_that_cannot_be_fitted():
    wild = [CensusYear(2000 + k, 700, 70, p, p / 10) for k, p in enumerate([1e-6, 0.9, 0.8])]
    for table, cause in [
        (wild, "did not converge"),
        (TABLE_3[:3], "P4 in 1 year"),
        ([*TABLE_3, TABLE_3[0]], "more than one row for 1978"),
        ([replace(row, n4=None, n4_se=None) for row in TABLE_3], "No year"),
        (TABLE_3[-2:], "abundance for 2 years"),
    ]:
        with pytest.raises(InputError, match=cause):
            fit_trend(fit_cooke(table).series)


def test_estimates_of_one_year_are_averaged_and_methods_compared():
    series = Series([2001, 1990, 2001], np.log([100, 80, 200]), np.diag([0.01, 0.02, 0.04]))
    merged = series.by_year()
    assert merged.years == [1990, 2001]
    assert np.exp(merged.logs) == pytest.approx([80, 100**0.8 * 200**0.2])
    assert merged.cvs**2 == pytest.approx([0.02, 0.008])
    ratio = ratio_of_methods(series, [False, False, True])
    assert (ratio.estimate, ratio.cv**2) == pytest.approx((2, 0.05))


def test_a_catalogues_estimates_covary_as_they_do_in_simulation():
    rng, model = np.random.default_rng(2), Model("robust", "~session:time", intervals=[0, 5, 0, 5])
    logs, claimed, size = [], [], 500
    for _ in range(250):
        born = np.repeat([0, 1, 2], [size, 100, 100])[:, None]
        period = np.array([0, 0, 1, 1, 2])
        alive = (born <= period) & (period < born + rng.geometric(0.15, born.shape))
        seen = alive & (rng.random(alive.shape) < 0.3)
        seen = seen[seen.any(axis=1)]
        ones, lost = np.ones(len(seen)), np.zeros(len(seen), bool)
        fitted = fit(CaptureHistories(seen, np.ones_like(seen), ones, lost), model, restarts=False)
        correlation = period_correlation([fitted], [1], range(3))
        p_star = Estimate(0.3 * np.exp(rng.normal(0, 0.05)))
        p_star = replace(p_star, se=0.05 * p_star.estimate)
        series = photo_id_series([0, 5, 10], fitted.abundance, correlation, p_star)
        logs.append(series.logs - np.log(alive.sum(axis=0)[[0, 2, 4]]))
        claimed.append(series.covariance)
    claimed, true, pairs = np.mean(claimed, axis=0), np.cov(np.array(logs).T), np.triu_indices(3, 1)
    assert claimed[pairs] == pytest.approx(true[pairs], abs=0.002)
    assert claimed[1, 2] > 2 * claimed[0, 1] == pytest.approx(2 * 0.05**2)
    # Huggins' variance errs on the safe side in later periods.
    assert (np.diag(claimed) > 0.85 * np.diag(true)).all()
    assert np.mean(logs, axis=0) == pytest.approx(-np.log(0.3), abs=0.03)
