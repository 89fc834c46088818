"""How often the census's intervals hold a simulated truth.

python -m tests.benchmarks.census_coverage
"""

import numpy as np
from scipy.stats import norm

from estimators.census.cooke import fit_cooke
from estimators.census.offshore import estimate_p4
from estimators.census.trend import fit_trend
from estimators.census.years import CensusYear
from workbench.analysis.census.choices import CensusChoices

MEDIAN_KM, DAY_SD, WHALE_SD = 2.5, 0.5, 0.7  # of log-normal distances
TRUE_P4 = norm.cdf(np.log(4 / MEDIAN_KM) / np.hypot(DAY_SD, WHALE_SD))


def season(rng, days, per_day, autocorrelation):
    """The ice moves a whole day's whales, and partly stays where it was the day before."""
    ice = rng.normal(size=days)
    for day in range(1, days):
        ice[day] = autocorrelation * ice[day - 1] + np.sqrt(1 - autocorrelation**2) * ice[day]
    day = np.repeat(np.arange(days), 1 + rng.negative_binomial(3, 3 / (2 + per_day), days))
    km = MEDIAN_KM * np.exp(DAY_SD * ice[day] + rng.normal(0, WHALE_SD, len(day)))
    return day, np.minimum(km, 100)


def p4_coverage(days, per_day, autocorrelation, block_days, runs):
    """The bootstrap's coverage, its SE over the true SD, and the binomial interval's coverage."""
    rng, found = np.random.default_rng(1), []
    for run in range(runs):
        own = estimate_p4(
            *season(rng, days, per_day, autocorrelation), block_days, seed=run, replicates=400
        )
        found.append([*own.estimate.as_dict().values(), own.locations])
    p4, se, lower, upper, count = np.array(found).T
    binomial = abs(p4 - TRUE_P4) <= 1.96 * np.sqrt(p4 * (1 - p4) / count)
    covered = (lower <= TRUE_P4) & (upper >= TRUE_P4)
    return covered.mean(), np.sqrt(np.mean(se**2)) / p4.std(), binomial.mean()


def series_coverage(runs, rate=0.03):
    """Of the abundances and of the rate, with the published years and CVs."""
    rng, table, sizes, rates = np.random.default_rng(1), CensusChoices().table(), [], []
    for _ in range(runs):
        truth, rows = {row.year: 5000 * (1 + rate) ** (row.year - 1978) for row in table}, []
        for row in table:
            p = 0.3 * np.exp(rng.normal(0, 0.27))  # low, so that no P4 is drawn above 1
            cvs = row.n4 and row.n4_se / row.n4, row.p4.cv
            n4, p4 = (
                cv and mean * np.exp(rng.normal(0, cv))
                for mean, cv in zip((truth[row.year] * p, p), cvs, strict=True)
            )
            p4 = p4 and min(p4, 1)
            rows.append(CensusYear(row.year, n4, n4 and n4 * cvs[0], p4, p4 and p4 * cvs[1]))
        series = fit_cooke(rows).series
        pairs = zip(series.years, series.estimates, strict=True)
        sizes += [own.lower <= truth[year] <= own.upper for year, own in pairs]
        found = fit_trend(series).rate
        rates.append(found.lower <= rate <= found.upper)
    return np.mean(sizes), np.mean(rates)


if __name__ == "__main__":
    print("days, a day, autocorrelation, block: coverage, SE/SD, binomial coverage")
    for case in [
        (15, 10, 0, 1),
        (45, 60, 0, 3),
        *((45, 60, r, b) for r in (0.5, 0.8) for b in (1, 3, 7)),
    ]:
        print(case, np.round(p4_coverage(*case, 2000), 3))
    print("abundance, rate:", np.round(series_coverage(2000), 3))
