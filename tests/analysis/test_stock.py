"""The catalogue's part in the assessment, and the assessment's in the one-click report."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from estimators.errors import InputError
from estimators.lengths.frequency import length_frequency
from estimators.lengths.settings import Settings
from tests.migrations_of_whales import photograph
from tests.stock import ABUNDANCES, HUNT
from tests.support import MARKED, UNMARKED, Bench, bowhead, sighting
from workbench.analysis.census.choices import CensusChoices, change_census
from workbench.analysis.export import estimate
from workbench.analysis.lengths import LengthStudy
from workbench.analysis.options import Options
from workbench.analysis.report import stock
from workbench.analysis.report.assessment import assessment_report
from workbench.analysis.report.document import Figure
from workbench.analysis.stock.choices import Choices, Feed, choices_of_results, store_choices
from workbench.analysis.stock.feeding import Feeder
from workbench.analysis.stock.inputs import gather
from workbench.analysis.stock.running import run_assessment
from workbench.catalog.settings import store_setting
from workbench.exchange.stock_tables import Content, Kind, published, read_content
from workbench.progress import CancelledError

QUICK = Options(replicates=0)


def content(*lines):
    headings, *rows = (tuple(line.split(",")) for line in lines)
    return Content("mine.csv", headings, tuple(enumerate(rows, 2)))


TO_2010 = {
    Kind.CATCHES: content(
        "year,catch", *(f"{y},{n}" for y, n in enumerate([*HUNT.catches, *[40] * 6], 1848))
    )
}


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    """30 marked whales in each of 2010 and 2011, 15 of them in both, and as many unmarked."""
    own = Bench(tmp_path_factory.mktemp("stock") / "bench")
    rows = []
    for year, first in ((2010, 0), (2011, 15)):
        rows += [sighting(f"{year}-05-01", MARKED, whale_id=f"W{first + k}") for k in range(30)]
        rows += [sighting(f"{year}-05-01", UNMARKED) for _ in range(30)]
    own.add(*rows, pictures=False)
    truth = json.dumps({"year": 2011, "total": 120, "marked": 60, "survival": 1})
    store_setting(own.catalog, "Curator", "simulated", truth, "Simulated")
    yield own
    own.catalog.close()


def test_the_catalogues_abundance_joins_only_once_the_catches_reach_it(bench):
    with pytest.raises(InputError, match=r"abundance is for 2011\. .* from 2005 to 2010"):
        gather(Choices(feed=Feed.BOTH), Feeder(bench.catalog))
    inputs = gather(Choices(feed=Feed.BOTH, tables=TO_2010), Feeder(bench.catalog))
    seen = inputs.data.abundances
    assert (seen.years[-1], seen.estimates[-1]) == (2011, approx((31 * 31 / 16 - 1) / 0.5))
    assert seen.correlation[-1] == [0] * 11 + [1]
    assert inputs.simulated
    assert "The catalogue has no lengths, so only its abundance is used." in inputs.notes
    assert not gather(Choices(), Feeder(bench.catalog)).simulated


def test_a_saved_series_with_photo_id_is_not_fed_the_same_estimate_again(bench, tmp_path):
    path = tmp_path / "series.csv"
    bowhead("census", "--catalogue", bench.catalog.folder, "--calf-share", 0.1, "--out", path)
    tables = TO_2010 | {Kind.ABUNDANCES: read_content(path, Kind.ABUNDANCES, [])}
    alone = gather(Choices(tables=tables), Feeder())
    assert alone.simulated and "include calves" in str(alone.notes)
    with pytest.raises(InputError, match=r"line 13: the estimate for 2011 .* count twice"):
        gather(Choices(feed=Feed.ABUNDANCE, tables=tables), Feeder(bench.catalog))
    tables[Kind.ABUNDANCES] = content("year,estimate,cv", "1993,8000,0.1", "2011,118,0.2")
    fed = gather(Choices(feed=Feed.ABUNDANCE, tables=tables), Feeder(bench.catalog))
    assert "already has 2011" in str(fed.notes)


def test_the_censuss_calf_share_stays_out_of_the_model(bench):
    change_census(
        bench.catalog, "Curator", lambda old: replace(old, photo_id=True, calf_share=0.1), "Set"
    )
    inputs = gather(Choices(census_series=True, tables=TO_2010), Feeder(bench.catalog))
    change_census(bench.catalog, "Curator", lambda _: CensusChoices(), "Reset")
    assert inputs.data.abundances.estimates[-1] == approx((31 * 31 / 16 - 1) / 0.5)


def test_the_fitted_census_gives_the_papers_series():
    seen = gather(Choices(census_series=True), Feeder()).data.abundances
    assert seen.estimates == approx(ABUNDANCES.estimates, rel=0.005)
    assert np.array(seen.correlation) == approx(ABUNDANCES.correlation, abs=0.004)


def test_the_catalogues_lengths_enter_as_proportions_or_without_calves():
    result = length_frequency(photograph(np.random.default_rng(1)))
    feeder = Feeder()
    vars(feeder)["_study"] = LengthStudy({}, settings=Settings(), result=result)
    shares = gather(Choices(feed=Feed.LENGTHS), feeder).data.proportions
    assert (shares.calves, shares.mature_sd) == (result.calves.estimate, result.adults.se)
    assert shares.years == (1985, 1990)
    lengths = gather(Choices("length", feed=Feed.LENGTHS), feeder).data.lengths
    assert lengths.edges[:-1] == [6, *range(8, 17)]
    adults = result.adults.estimate / (1 - result.calves.estimate)
    assert sum(lengths.shares[lengths.edges.index(13) :]) == approx(adults)
    implied = math.sqrt(adults * (1 - adults) / lengths.sample_size)
    assert implied == approx(result.adults.se, rel=0.4)


def test_the_sensitivity_weights_reach_the_likelihoods():
    table = {Kind.LENGTHS: content("from_m,share", "0,0.6", "13,0.4")}
    lengths = gather(Choices("length", table, length_sample_size=100), Feeder())
    assert lengths.data.lengths.sample_size == 100
    ages = gather(Choices("age", table, age_se_multiplier=2), Feeder())
    assert ages.data.ages.sds[0] == 0.058
    assert "will not match Table 8" in ages.notes[0]
    assert "mine.csv (length frequency) is not used" in ages.notes[1]


def test_catches_that_start_late_are_warned_of():
    late = content("year,catch", *(f"{year},20" for year in range(1970, 2005)))
    assert "unexploited then" in gather(Choices(tables={Kind.CATCHES: late}), Feeder()).notes[0]


def test_sampling_can_be_cancelled():
    def progress(step, done, total):
        if step == "Finding the posterior":
            raise CancelledError

    with pytest.raises(CancelledError):
        run_assessment(Choices(), Feeder(), progress)


def test_an_abundance_that_the_model_cannot_reach_is_warned_of():
    own = published(Kind.ABUNDANCES)
    rows = (*own.rows[:-1], (12, ("2001", "40000", *own.rows[-1][1][2:])))
    tables = {Kind.ABUNDANCES: replace(own, rows=rows)}
    run = run_assessment(Choices("1998-proportions", tables, sample_size=20), Feeder())
    assert "fits the abundances badly" in " ".join(run.warnings)
    assert "40,000 in 2001 is" in " ".join(run.warnings)
    assert sum(isinstance(block, Figure) for block in assessment_report(run).blocks) == 5


def test_the_report_has_the_sections_once_ticked_and_survives_their_trouble(
    bench, tmp_path, monkeypatch
):
    def report():
        estimate(bench.catalog, tmp_path, QUICK)
        results = json.loads((tmp_path / "results.json").read_text("utf-8"))
        assert results["headline"]["total"]["estimate"] == approx(118.125)
        return (tmp_path / "report.html").read_text("utf-8"), results

    html, results = report()
    assert "Stock assessment" not in html
    assert "ice-based census" not in html

    choices = Choices("1998-proportions", sample_size=20, in_report=True)
    store_choices(bench.catalog, "Curator", choices)
    change_census(bench.catalog, "Curator", lambda old: replace(old, in_report=True), "Ticked")
    html, results = report()
    assert "probability of decline" in html
    assert "The ice-based census" in html
    assert results["assessment"]["depletion"]["median"] == approx(0.852, abs=0.08)
    assert choices_of_results(tmp_path / "results.json") == (choices, bench.now.revision)

    store_choices(bench.catalog, "Curator", replace(choices, feed=Feed.ABUNDANCE))
    monkeypatch.setattr(stock.census, "reported_census", lambda _: 1 / 0)
    html, results = report()
    assert "could not be computed. The catches run from 1848 to 2004" in html
    assert "ZeroDivisionError" in html
    assert "assessment" not in results
