"""How often the 95% intervals cover simulated truth: python -m tests.benchmarks.coverage [N].

With --search, the whole Givens search is run on surveys in which better-marked whales are easier
to see. That takes about half a second a survey.
"""

import sys
from collections import defaultdict

import numpy as np

from estimators.abundance import total_abundance
from estimators.chapman import chapman, chapman_likelihood_interval
from estimators.covariates import givens_predictors
from estimators.proportion_marked import proportion_marked
from estimators.recapture import Model, fit, givens_search
from estimators.screening import ScreeningRules
from tests import populations
from tests.populations import ALIVE, INTERVALS, SURVIVAL


def plain(rng):
    seen, _ = populations.bowhead_study(rng)
    for name, t, truth in (
        ("1985-86", 0, ALIVE[0]),
        ("2003-04", 2, ALIVE[1]),
        ("2004-05", 3, ALIVE[1]),
    ):
        counts = [
            int(own.sum()) for own in (seen[:, t], seen[:, t + 1], seen[:, t] & seen[:, t + 1])
        ]
        yield f"Chapman {name}, log-normal (published)", chapman(*counts), truth
        yield f"Chapman {name}, likelihood", chapman_likelihood_interval(*counts), truth
    images, hours, p_star = populations.migration(rng)
    found = proportion_marked(images, hours)
    yield "p*, binomial (published)", found.p_star, p_star
    yield "p*, by whale", found.by_whale, p_star
    model = Model("robust", "~session:time", intervals=INTERVALS)
    fitted = fit(populations.histories_of(seen), model, restarts=False, profile=True)
    yield "Robust design, marked", fitted.abundance[-1], ALIVE[-1]
    yield (
        "Robust design, all whales",
        total_abundance(fitted.abundance[-1], found.p_star),
        ALIVE[-1] / p_star,
    )
    yield "Robust design, survival (profile)", fitted.survival[0], SURVIVAL


def searched(rng):
    seen, points = populations.bowhead_study(rng, effect=0.6)
    predictors = givens_predictors(
        populations.composites_of(points), [1] * len(seen), ScreeningRules()
    )
    found = givens_search(populations.histories_of(seen), INTERVALS, predictors, profiles=False)
    yield "Model-averaged, marked", found.abundance[-1], ALIVE[-1]


def coverage(surveys, trial=plain):
    """For each interval: the share of surveys in which it covers, and the mean relative bias."""
    outcomes = defaultdict(list)
    for seed in range(surveys):
        for name, own, truth in trial(np.random.default_rng(seed)):
            outcomes[name].append(
                (own.lower <= truth <= (own.upper or np.inf), own.estimate / truth - 1)
            )
    return {name: np.mean(rows, axis=0) for name, rows in outcomes.items()}


if __name__ == "__main__":
    count = next((int(word) for word in sys.argv[1:] if word.isdigit()), 1_000)
    for name, (covered, bias) in coverage(
        count, searched if "--search" in sys.argv else plain
    ).items():
        print(f"| {name} | {covered:.1%} | {bias:+.1%} |")
