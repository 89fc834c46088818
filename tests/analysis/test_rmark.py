"""The R script is run by R, against a mock of RMark with a likelihood of its own."""

import csv
import datetime as dt
import os
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from estimators.covariates import Predictor
from estimators.estimate import Estimate
from estimators.recapture import CaptureHistories, fit
from estimators.recapture.givens import KeptModel, givens_search
from workbench.analysis.histories_file import write_histories_for_mark
from workbench.analysis.occasions import Captures, intervals
from workbench.analysis.rmark import DATA_FILE, SCRIPT_FILE, rmark_script
from workbench.analysis.robust import RobustDesign
from workbench.catalog.records import Survey

pytestmark = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
AWKWARD = "Utqiaġvik \"); stop('x') # \\ */ @title $a$\n🐋"


def fitted(years, scope, effects):
    """Simulated whales whose capture depends on two covariates: the search's best, and one more."""
    rng = np.random.default_rng(3)
    days = [[dt.date(year, 5, 1) for year in period] for period in years]
    periods = [[Survey(d.year, f"{d.year} {AWKWARD}", d, d) for d in own] for own in days]
    start = np.array([period[0] for period in years for _ in period]) - years[0][0]
    a, b = rng.integers(0, 2, (2, 500))
    alive = rng.geometric(0.04, 500)[:, None] > start
    seen = alive & (rng.random(alive.shape) < np.where(a | b, 0.65, 0.12)[:, None])
    kept = seen.any(axis=1)
    strings = ["".join(map(str, row)) for row in seen[kept].astype(int)]
    histories = CaptureHistories.from_strings(strings, labels=[AWKWARD] * len(strings))
    predictors = [Predictor(n, n, {n: v[kept].tolist()}) for n, v in (("np", a), ("nz", b))]
    search = givens_search(histories, intervals(periods), predictors, scope, profiles=False)
    baseline = search.models[-1].fit.model
    columns = {name: np.array(v, float) for p in predictors for name, v in p.columns.items()}
    more = fit(
        replace(histories, covariates=columns), replace(baseline, p=f"{baseline.p} + {effects}")
    )
    extra = KeptModel(AWKWARD, 0, more, next(iter(more.survival), Estimate()))
    captures = Captures([s for period in periods for s in period], [], histories)
    return RobustDesign([], periods, captures, predictors, models=[search.models[0], extra])


@pytest.mark.parametrize(
    ("years", "scope", "effects"),
    [
        (
            [(1985, 1986), (2003, 2004, 2005), (2011,)],
            "earlier",
            "np:block1 + np:block2 + nz:acts + np:nz:acts",
        ),
        ([(2001,), (2004, 2005, 2006)], "all", "nz:acts + np:block2"),
        ([(2003, 2004, 2005)], "all", "np:acts"),
    ],
)
def test_the_script_rebuilds_the_reports_models(tmp_path, years, scope, effects):
    robust = fitted(years, scope, effects)
    write_histories_for_mark(SimpleNamespace(simulated=True), robust, tmp_path / DATA_FILE)
    (tmp_path / SCRIPT_FILE).write_text(rmark_script(robust, True), "ascii")
    shutil.copy(Path(__file__).with_name("mock_rmark.R"), tmp_path)
    code = (
        f'source("mock_rmark.R"); source("{SCRIPT_FILE}"); write.csv(comparison, "out.csv"); '
        'writeBin(charToRaw(enc2utf8(occasions$name[1])), "name.txt")'
    )
    (tmp_path / "run.R").write_text(code)
    done = subprocess.run(
        ["Rscript", "run.R"],
        cwd=tmp_path,
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0 and "could not fit" not in done.stderr, done.stderr
    assert done.stdout.startswith("SIMULATED DATA") and "Averaged" in done.stdout
    assert (tmp_path / "name.txt").read_text("utf-8") == robust.periods[0][0].name
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for model in robust.models:
        own = [row["rmark"] for row in rows if row["model"] == model.name]
        assert float(own[0]) == approx(model.fit.neg2_log_likelihood, abs=1e-4)
        if len(years) > 1:
            assert float(own[1]) == approx(model.survival.estimate, abs=1e-4)
        for theirs, ours in zip(own[2:], model.fit.abundance, strict=True):
            if ours.estimate or ours is model.fit.abundance[-1]:  # a lone first survey gives none
                assert float(theirs) == approx(ours.estimate, rel=1e-3)
