from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq, minimize_scalar
from scipy.special import softmax

from estimators.assessment.biology import solve_biology
from estimators.assessment.data import Abundances, CatchAges, Data, LengthShares, Proportions
from estimators.assessment.dynamics import Hunt, carrying_capacity, run
from estimators.assessment.growth import Curve, Growth, Selectivity
from estimators.assessment.posterior import Model, assess
from estimators.assessment.prediction import predict
from estimators.assessment.priors import PARAMETERS, Prior, Priors
from estimators.assessment.sampler import Mixture, adapt
from estimators.errors import InputError
from tests.stock import ABUNDANCES, HUNT, SCENARIOS, TABLE_8, numbers

YOUNG_FAVOURED = Selectivity([0, 9, 11, 13, 20], [1, 0.6, 0.3, 0.2])


def from_the_priors(count, seed=0):
    biology = solve_biology(Priors().draw(np.random.default_rng(seed).random((400, 7))))[0]
    return biology[np.arange(count)]


def leslie(own, rate, fecundity):
    """The yearly matrix of one draw's females, written out plainly."""
    ages = int(own.maturity_age[0]) + 3
    matrix = np.zeros((ages, ages))
    for age in range(ages):
        lives = own.juvenile_survival if age <= own.transition_age[0] else own.adult_survival
        matrix[min(age + 1, ages - 1), age] = lives[0] * (1 - rate * (age > 0))
    matrix[0] = fecundity / 2 * matrix[int(own.maturity_age[0]) + 1 :].sum(axis=0)
    return matrix


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_table_8(scenario, seed):
    found = assess(HUNT, Priors(), SCENARIOS[scenario], seed=seed, sample_size=1_000)
    ours, printed = found.quantities, {name: row[0] for name, row in TABLE_8[scenario].items()}
    assert found.effective_sample_size >= 1_000
    assert not found.warnings
    for name in ("carrying_capacity", "replacement_yield", "female_depletion", "ratio_to_msyl"):
        assert ours[name].median == approx(printed[name], rel=0.05)
    for name, within in (("depletion", 0.04), ("msyr", 0.003), ("slope", 0.003)):
        assert ours[name].median == approx(printed[name], abs=within)


@pytest.mark.parametrize("selectivity", [None, YOUNG_FAVOURED])
def test_with_no_catch_the_population_stays_at_k(selectivity):
    biology, capacity = from_the_priors(30), np.linspace(5_000, 20_000, 30)
    for now in run(biology, capacity, Hunt(1848, [0] * 150, selectivity)):
        assert now.one_plus == approx(capacity, rel=1e-7)


@pytest.mark.parametrize("draw", range(6))
def test_the_equilibrium_yield_peaks_at_the_drawn_msyr_and_msyl(draw):
    own = from_the_priors(6)[np.array([draw])]

    def depletion(rate):
        def growth(level):
            matrix = leslie(own, rate, own.fecundity(np.array([level]))[0])
            return np.abs(np.linalg.eigvals(matrix)).max() - 1

        return brentq(growth, 0, 1) if growth(0) > 0 else 0

    bounds = own.msyr[0] * np.array([0.5, 1.15])
    peak = minimize_scalar(lambda f: -f * depletion(f), bounds=bounds, options={"xatol": 1e-8}).x
    assert (peak, depletion(peak)) == approx((own.msyr[0], own.msyl[0]), rel=1e-3)
    # The model itself settles there, from above, under a catch just short of that yield.
    hunt = Hunt(0, [0.999 * peak * own.msyl[0] * 1e4] * 3_000)
    *_, last = run(own, np.array([1e4]), hunt)
    assert own.msyl[0] < last.one_plus[0] / 1e4 < own.msyl[0] + 0.03


def test_the_backwards_method_hits_the_drawn_abundance_and_the_replacement_yield_replaces():
    biology, hunt = from_the_priors(20), replace(HUNT, selectivity=YOUNG_FAVOURED)
    capacity = carrying_capacity(biology, hunt, 1993)
    found = predict(biology, capacity, hunt, Data(ABUNDANCES), 2004)
    assert found.one_plus[1993 - 1848] == approx(biology.abundance, rel=1e-3)
    first, catch = np.array([0]), found.quantities["replacement_yield"][0]
    years = run(biology[first], capacity[first], replace(hunt, catches=[*hunt.catches[:-1], catch]))
    *_, before, after = (now.one_plus[0] for now in years)
    assert after == approx(before)


def test_every_strike_kills_even_when_the_favoured_ages_run_out():
    biology = from_the_priors(20)
    capacity, young = np.full(len(biology), 10_000.0), Selectivity([0, 9, 20], [1, 0])
    before, after = (
        now.numbers.copy() for now in run(biology, capacity, Hunt(2000, [6_000], young))
    )
    survived = after[:, 2:-1] / biology.survival(after.shape[1])[1:-2]
    oldest = after[:, -1] / biology.survival(after.shape[1])[-1]
    killed = before[:, 1:].sum(axis=(0, 1)) - survived.sum(axis=(0, 1)) - oldest.sum(axis=0)
    assert killed == approx(6_000)


def test_pooling_ages_and_sexes_changes_nothing_where_hunters_favour_none():
    biology, capacity = from_the_priors(10), np.full(10, 17_000.0)
    flat = replace(HUNT, selectivity=Selectivity([0, 10, 20], [0.5, 0.5]))
    pooled, full = ([now.one_plus for now in run(biology, capacity, own)] for own in (HUNT, flat))
    assert np.array(full) == approx(np.array(pooled))


def simulated(kind, rng):
    """One true stock, with lengths or ages sampled whale by whale, and noisy abundances."""
    true = {"msyl": 0.62, "msyr": 0.022, "transition_age": 4, "maturity_age": 20}
    true |= {"adult_survival": 0.988, "calving_interval": 3.2, "abundance": 8_200}
    biology = solve_biology({name: np.array([value], float) for name, value in true.items()})[0]
    hunt = replace(HUNT, selectivity=YOUNG_FAVOURED if kind == "length" else None)
    capacity = carrying_capacity(biology, hunt, 1993)
    by_year = {now.year: now.numbers[..., 0].copy() for now in run(biology, capacity, hunt, True)}
    counts = [2 * by_year[year][:, 1:].sum(axis=1).mean() for year in ABUNDANCES.years]
    noisy = counts * np.exp(rng.normal(0, 0.1, len(counts)))
    abundances = Abundances(ABUNDANCES.years, noisy, [0.1] * len(counts), np.eye(len(counts)))
    if kind == "length":
        alive = sum(by_year[year] for year in range(1985, 1995))[:, 1:]
        sex, age = np.divmod(rng.choice(alive.size, 5_000, p=alive.ravel() / alive.sum()), 150)
        curves = Growth().females, Growth().males
        metres = np.choose(
            sex, [c.length(age + 1) * rng.lognormal(0, c.sigma, 5_000) for c in curves]
        )
        edges = [0, *range(8, 17), 30]
        shares = np.histogram(metres, edges)[0] / 5_000
        data = Data(abundances, lengths=LengthShares(edges, shares, 5_000))
    else:
        years = range(1973, 1993)
        caught = sum(
            HUNT.catches[y - 1848] * by_year[y][0, 1:] / by_year[y][0, 1:].sum() for y in years
        )
        ages = 1 + rng.choice(150, 5_000, p=caught / caught.sum())
        starts = [0, 21, 41, 61, 81, 101]
        shares = np.histogram(ages, [*starts, 200])[0] / 5_000
        covariance = (np.diag(shares) - np.outer(shares, shares)) / 5_000
        sds = np.sqrt(np.diag(covariance))
        data = Data(
            abundances, ages=CatchAges(starts, shares, sds, covariance / np.outer(sds, sds))
        )
    return hunt, data, capacity[0], true


@pytest.mark.parametrize("kind", ["length", "age"])
def test_known_parameters_are_recovered_from_simulated_compositions(kind):
    hunt, data, capacity, true = simulated(kind, np.random.default_rng(3))
    found = assess(hunt, Priors(), data, sample_size=300)
    for drawn, truth in ((found.capacity, capacity), (found.biology.msyr, true["msyr"])):
        assert np.percentile(drawn, 0.5) < truth < np.percentile(drawn, 99.5)
        assert np.median(drawn) == approx(truth, rel=0.15)
    without = assess(HUNT, Priors(), Data(data.abundances), sample_size=300)
    assert found.biology.adult_survival.std() < 0.8 * without.biology.adult_survival.std()


def test_the_sampler_finds_a_posterior_that_is_known_in_closed_form():
    """A standard normal prior and a normal likelihood, narrow in two directions of five."""
    rng = np.random.default_rng(0)

    def log_likelihood(points):
        return -0.5 * (((points[:, :2] - (2, -1)) / 0.05) ** 2).sum(axis=1)

    proposal = adapt(log_likelihood, 5, rng)
    points = proposal.draw(20_000, rng)
    ratio = Mixture.prior(5).log_density(points) - proposal.log_density(points)
    weights = softmax(log_likelihood(points) + ratio)
    assert weights @ points == approx([2 * 400 / 401, -400 / 401, 0, 0, 0], abs=0.03)
    sds = np.sqrt(np.diag(np.cov(points.T, aweights=weights)))
    assert sds == approx([401**-0.5] * 2 + [1] * 3, rel=0.04)


def test_the_priors_and_likelihoods_are_scipys():
    drawn = Priors().draw(np.tile(np.linspace(0.0005, 0.9995, 1_000)[:, None], len(PARAMETERS)))
    survival = stats.truncnorm(-1.059 / 0.0378, (0.995 - 1.059) / 0.0378, 1.059, 0.0378)
    assert drawn["adult_survival"] == approx(survival.ppf(np.linspace(0.0005, 0.9995, 1_000)))
    assert np.bincount(drawn["transition_age"].astype(int)) == approx([0] + [111] * 9, abs=1)
    assert (drawn["maturity_age"].min(), drawn["maturity_age"].max()) == (14, 26)

    two = np.array([[0.03, 0.06], [0.4, 0.45]])
    t = stats.t(5, [0.052, 0.411], [0.0164, 0.0286]).logpdf(two.T).sum(axis=1)
    assert np.diff(SCENARIOS["1998-proportions"].proportions.log_likelihood(two)) == approx(
        np.diff(t)
    )
    courses = np.outer(ABUNDANCES.estimates, [1.1, 0.7])
    covariance = ABUNDANCES.correlation * np.outer(ABUNDANCES.cvs, ABUNDANCES.cvs)
    normal = stats.multivariate_normal(np.log(ABUNDANCES.estimates), covariance)
    assert np.diff(ABUNDANCES.log_likelihood(courses)) == approx(
        np.diff(normal.logpdf(np.log(courses.T)))
    )


def test_the_growth_curve_meets_table_7_and_its_fit_recovers_a_simulated_one():
    assert Growth().males.length([0, 1, 40]) == approx([4.54, 7.73, 12.91])
    true, rng = Curve(7.7, 13.5, 0.03, 5, 0.075), np.random.default_rng(0)
    part = (1 - np.exp(-0.03 * 19)) / (1 - np.exp(-0.03 * 39))
    assert true.length(20) == approx((7.7**5 + (13.5**5 - 7.7**5) * part) ** 0.2)
    ages = rng.integers(1, 90, 2_000)
    fitted = Curve.fit(ages, true.length(ages) * rng.lognormal(0, 0.075, 2_000))
    assert fitted.length([1, 10, 40, 80]) == approx(true.length([1, 10, 40, 80]), rel=0.03)
    assert fitted.sigma == approx(0.075, rel=0.05)


def test_selectivity_is_the_catch_over_the_survey():
    assert Selectivity.of_catch([0, 10, 13, 20], [40, 10, 10], [0.4, 0.2, 0.4]).values == approx(
        [1, 0.5, 0.25]
    )


def test_a_projection_declines_only_under_a_catch_above_the_replacement_yield():
    found = assess(HUNT, Priors(), SCENARIOS["1998-proportions"], year=2005, sample_size=300)
    replacement = found.prediction.quantities["replacement_yield"]
    for strikes in (0, 150, 400):
        one_year = found.project([strikes])
        assert one_year.probability_of_decline == approx((replacement < strikes).mean())
    assert [*one_year.years] == [2005, 2006]
    assert found.project([2_000] * 20).final_depletion.upper < 0.01


def test_too_few_effective_draws_are_warned_of():
    few = assess(HUNT, Priors(), Data(ABUNDANCES), sample_size=10)
    assert f"only {few.effective_sample_size:,.0f} after" in few.warnings[0]


AGES = numbers("catch-ages.csv")
CONTRADICTORY = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Abundances([1, 2, 3], [9] * 3, [0.1] * 3, CONTRADICTORY), "not positive definite"),
        (lambda: LengthShares([0, 10, 20], [0.5, 0.4]), "sum to 0.9"),
        (lambda: LengthShares([0, 10, 20], [50, 50]), "not per cent"),
        (lambda: LengthShares([0, 1000, 2000], [0.5, 0.5]), "in metres"),
        (lambda: CatchAges(AGES[:, 0], AGES[:, 1] / 2, AGES[:, 2], AGES[:, 3:]), "sum to 0.5"),
        (lambda: Proportions(0.7, 0.1, 0.4, 0.1), "sum to 1 or less"),
        (lambda: Priors(msyl=Prior(0.8, 0.4)), "prior of msyl"),
        (
            lambda: Model(Hunt(1848, HUNT.catches[:140]), Priors(), Data(ABUNDANCES), 1980),
            "Add the catch",
        ),
        (
            lambda: assess(HUNT, Priors(msyr=Prior(0.2, 0.3)), Data(ABUNDANCES)),
            "None of .* satisfies",
        ),
    ],
)
def test_what_cannot_be_used_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
