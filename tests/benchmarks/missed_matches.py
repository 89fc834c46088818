"""The correction against simulated truth: python -m tests.benchmarks.missed_matches [N] [NAME...].

Every link between two sightings is searched for, and perhaps audited, one at a time. A whale is
then whatever the found links connect. None of this shares code with the correction.
"""

import sys
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from estimators.chapman import chapman
from estimators.missed_matches import (
    Audits,
    Paired,
    Sightings,
    chapman_factor,
    corrected,
    model_factors,
    rejoin,
)
from estimators.recapture import CaptureHistories, Model, fit
from tests import populations


@dataclass(frozen=True)
class Scenario:
    """The miss rates are one for each mark class. In all, each scenario misses about 20%."""

    population: object
    first: tuple[float, ...]
    audit: tuple[float, ...]
    share: float
    short: bool = True


def bowheads(rng):
    seen, _ = populations.bowhead_study(rng)
    return seen, populations.INTERVALS, populations.ALIVE[-1], populations.SURVIVAL


def two_surveys(rng):
    return rng.random((3_000, 2)) < 0.2, (0,), 3_000, None


def often_seen(rng):
    """500 animals in each of three periods, many of them seen three times or more."""
    alive, born, columns = np.zeros(2_000, bool), 0, []
    for _ in range(3):
        alive &= rng.random(len(alive)) < 0.9**2
        recruits = 500 - alive.sum()
        alive[born : born + recruits] = True
        born += recruits
        columns += [alive & (rng.random(len(alive)) < 0.3) for _ in range(2)]
    return np.column_stack(columns), (0, 2, 0, 2, 0), 500, 0.9


SCENARIOS = {
    "bowheads": Scenario(bowheads, (0.28,), (0.05,), 0.3),
    "two-surveys": Scenario(two_surveys, (0.28,), (0.05,), 0.3),
    "often-seen": Scenario(often_seen, (0.14, 0.42), (0.02, 0.08), 0.3),
    "full-searches": Scenario(two_surveys, (0.26,), (0.2,), 0.3, short=False),
}


def search(rng, seen, scenario):
    """The whales as catalogued, the paired searches, the effort, and the share of links missed."""
    classes = rng.integers(len(scenario.first), size=len(seen))
    whales, paired = Counter(), [Counter() for _ in scenario.first]
    effort = np.zeros((len(paired), *[seen.shape[1]] * 2, 2, 2))
    audited = rng.random((*seen.shape, seen.shape[1])) < scenario.share
    for early, late in combinations(range(seen.shape[1]), 2):
        queries = seen[:, late]
        where = classes[queries], early, late, int(not scenario.short)
        np.add.at(effort, (*where, audited[queries, late, early].astype(int)), seen[:, early].sum())
    missed = []
    for animal in np.flatnonzero(seen.any(axis=1)):
        own, occasions = int(classes[animal]), np.flatnonzero(seen[animal]).tolist()
        group = {t: frozenset([t]) for t in occasions}
        for early, late in combinations(occasions, 2):
            first, second = rng.random() >= scenario.first[own], False
            if audited[animal, late, early]:
                second = rng.random() >= scenario.audit[own]
                paired[own][first, second] += 1
            missed.append(not (first or second))
            if first or second:
                joined = group[early] | group[late]
                group |= dict.fromkeys(joined, joined)
        whales.update(Sightings(tuple(sorted(g)), (own,) * len(g)) for g in set(group.values()))
    counts = [Paired(n[True, True], n[True, False], n[False, True]) for n in paired]
    audits = [Audits(short=own) if scenario.short else Audits(full=own) for own in counts]
    return whales, audits, effort, np.mean(missed)


def trial(rng, scenario):
    """The share missed, and (name, estimate, truth) for each estimate."""
    seen, intervals, size, survival = scenario.population(rng)
    whales, audits, effort, missed = search(rng, seen, scenario)
    if (rejoined := rejoin(whales, audits, effort)) is None:
        return missed, []
    observed = CaptureHistories.from_strings(
        ["".join("01"[t in whale.occasions] for t in range(seen.shape[1])) for whale in whales],
        list(whales.values()),
    )
    if survival is None:
        both = int(observed.counts[observed.seen.all(axis=1)].sum())
        plain = chapman(*seen.sum(axis=0).tolist(), both)
        return missed, [
            ("abundance, uncorrected", plain, size),
            ("abundance, corrected", corrected(plain, chapman_factor(rejoined, 0, 1, both)), size),
        ]
    model = Model("robust", "~session:time", intervals=intervals)
    fitted = fit(observed, model, restarts=False, profile=True)
    sizes, survivals = model_factors(rejoined, observed, intervals)
    return missed, [
        ("abundance, uncorrected", fitted.abundance[-1], size),
        ("abundance, corrected", corrected(fitted.abundance[-1], sizes[-1]), size),
        ("survival, uncorrected", fitted.survival[0], survival),
        ("survival, corrected", corrected(fitted.survival[0], survivals, most=1), survival),
    ]


def measure(scenario, studies):
    """The share missed, and for each estimate its mean relative bias, coverage and count.

    An estimate without an interval counts as not covering.
    """
    shares, outcomes = [], defaultdict(list)
    for seed in range(studies):
        missed, found = trial(np.random.default_rng(seed), scenario)
        shares.append(missed)
        for name, own, truth in found:
            if own.estimate:
                covers = own.lower is not None and own.lower <= truth <= own.upper
                outcomes[name].append((own.estimate / truth - 1, covers))
    return np.mean(shares), {n: (*np.mean(rows, axis=0), len(rows)) for n, rows in outcomes.items()}


if __name__ == "__main__":
    count = next((int(word) for word in sys.argv[1:] if word.isdigit()), 1_000)
    print("| Simulation | Missed | Estimate | Bias | Coverage | Studies |")
    for title in [word for word in sys.argv[1:] if not word.isdigit()] or SCENARIOS:
        share, measured = measure(SCENARIOS[title], count)
        for name, (bias, covered, n) in measured.items():
            print(f"| {title} | {share:.1%} | {name} | {bias:+.2%} | {covered:.1%} | {n:,} |")
