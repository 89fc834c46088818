"""The assessment beside Table 8, and its speed: python -m tests.benchmarks.assessment."""

import resource
import time

import numpy as np

from estimators.assessment.posterior import Model, assess
from estimators.assessment.priors import PARAMETERS, Priors
from estimators.assessment.sampler import effective_size
from tests.stock import HUNT, SCENARIOS, TABLE_8

SEEDS, PLAIN_DRAWS = 10, 400_000


def shown(values):
    median, mean, lower, upper = (f"{v:,.0f}" if values[0] > 10 else f"{v:.3f}" for v in values)
    return f"{median} ({mean}) | {lower} to {upper}"


def scenario(name):
    """Returns the seconds that an effective draw takes."""
    runs, seconds = [], []
    for seed in range(1, SEEDS + 1):
        start = time.perf_counter()
        runs.append((found := assess(HUNT, Priors(), SCENARIOS[name], seed=seed)).quantities)
        seconds.append((time.perf_counter() - start, found.effective_sample_size))
    slowest, least = max(own for own, _ in seconds), min(size for _, size in seconds)
    print(f"\n{name}: at most {slowest:.1f} s for an effective size of at least {least:,.0f}")
    for quantity, printed in TABLE_8[name].items():
        ours, medians = runs[0][quantity].as_dict(), [run[quantity].median for run in runs]
        spread = f"{min(medians):.5g} to {max(medians):.5g}"
        print(f"| {quantity} | {shown(printed)} | {shown([*ours.values()])} | {spread} |")
    return sum(own for own, _ in seconds) / sum(size for _, size in seconds)


def plain_sampling():
    """Straight from the priors, through the same vectorised NumPy model."""
    model, start = Model(HUNT, Priors(), SCENARIOS["koski-proportions"], 2004), time.perf_counter()
    points = np.random.default_rng(0).standard_normal((PLAIN_DRAWS, len(PARAMETERS)))
    size = effective_size(model.evaluate(points)[0])
    print(f"\nPlain sampling: one draw in {PLAIN_DRAWS / size:,.0f} is effective")
    return (time.perf_counter() - start) / size


if __name__ == "__main__":
    adapted, _ = map(scenario, SCENARIOS)
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")
    plain = plain_sampling()
    print(
        f"{plain * 1e3:.1f} ms against {adapted * 1e3:.2f} ms: {plain / adapted:.0f} times as fast"
    )
