"""Time Huggins ~time+c+x beside R's VGAM: python -m tests.benchmarks.against_vgam.

It needs Rscript with VGAM (Debian's r-cran-vgam) and a Unix system. Both programs read the same
simulated CSV and give standard errors. Times are the best of three (one for VGAM's largest).
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np

from estimators.covariates import givens_predictors
from estimators.recapture import Model, fit, givens_search
from estimators.screening import ScreeningRules
from tests import populations
from tests.support import write_rows

R_SCRIPT = """
suppressMessages(library(VGAM))
d <- read.csv(commandArgs(TRUE)[1], colClasses = c(ch = "character"))
y <- sapply(1:5, function(t) as.integer(substr(d$ch, t, t)))
seconds <- system.time({
  f <- vglm(y ~ x, posbernoulli.tb, data = d)
  se <- sqrt(diag(vcov(f)))
})[["elapsed"]]
cat(seconds, -2 * as.numeric(logLik(f)), f@extra$N.hat)
"""
# A child's peak memory counts its parent's, so a small process stands between.
MEASURE = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:])
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def run(command, repeats):
    """The best wall time, the peak memory in MB, and each run's output."""
    times, outputs = [], []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-S", "-c", MEASURE, *command],
            capture_output=True,
            text=True,
            check=True,
        )
        times.append(time.perf_counter() - start)
        outputs.append(done.stdout)
    return min(times), int(done.stderr.split()[-1]) / 1024, outputs


def compare(animals, folder):
    whole = populations.closed_population(np.random.default_rng(animals), 2 * animals)
    histories, model = whole.take(np.arange(animals)), Model("huggins", "~time+c+x")
    rows = zip(histories.strings(), histories.covariates["x"], strict=True)
    table = str(write_rows(folder / "h.csv", [{"ch": ch, "x": x} for ch, x in rows]))
    ours_inside = min(timeit.repeat(lambda: fit(histories, model), number=1, repeat=3))
    arguments = ["fit", table, "--model", "huggins", "--p", model.p, "--json"]
    ours, our_memory, printed = run([sys.executable, "-m", "workbench", *arguments], 3)
    theirs, their_memory, outputs = run(
        ["Rscript", "-e", R_SCRIPT, table], 3 if animals < 10**5 else 1
    )
    theirs_inside, deviance, size = min([float(word) for word in text.split()] for text in outputs)
    found = json.loads(printed[0])
    assert abs(found["neg2_log_likelihood"] / deviance - 1) < 1e-6
    assert abs(found["abundance"][0]["estimate"] / size - 1) < 1e-3
    inside = f"{ours_inside:.3f} s | {theirs_inside:.2f} s | {theirs_inside / ours_inside:.0f}×"
    command = f"{ours:.2f} s | {theirs:.1f} s | {theirs / ours:.1f}×"
    print(f"| {animals:,} | {inside} | {command} | {our_memory:.0f} MB | {their_memory:.0f} MB |")
    return theirs_inside


def time_the_search():
    rng = np.random.default_rng(0)
    studies = [populations.bowhead_study(rng, effect=1.0) for _ in range(2)]
    seen, points = (np.concatenate(parts)[:1_100] for parts in zip(*studies, strict=True))
    composites, photos = populations.composites_of(points), 1 + rng.poisson(0.5, len(seen))
    start = time.perf_counter()
    predictors = givens_predictors(composites, photos.tolist(), ScreeningRules())
    found = givens_search(populations.histories_of(seen), populations.INTERVALS, predictors)
    return time.perf_counter() - start, found


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores. Animals; then ours and VGAM: inside, as a command, memory")
    with tempfile.TemporaryDirectory() as scratch:
        vgam = {animals: compare(animals, Path(scratch)) for animals in (1_000, 10_000, 100_000)}
    seconds, search = time_the_search()
    print(
        f"Givens on 1,100 whales ({search.tried} models, {len(search.models)} profiled): "
        f"{seconds:.2f} s, or {seconds / vgam[10_000]:.1f} of VGAM's 10,000-animal fits"
    )
