import json

import pytest
from pytest import approx

from tests.stock import TABLE_8
from tests.support import Bench, bowhead
from workbench import ASSETS
from workbench.analysis.stock.choices import Choices, store_choices
from workbench.exchange.sheets import read_sheets


def edited(folder, name, old, new):
    text = (ASSETS / "examples" / name).read_text()
    assert old in text
    (folder / name).write_text(text.replace(old, new))
    return folder / name


def test_with_no_arguments_it_gives_table_8_for_koskis_proportions():
    found = bowhead("assess", "--json")
    assert found["effective_sample_size"] >= 2_000
    assert found["warnings"] == []
    for name, printed in TABLE_8["koski-proportions"].items():
        ours = [found[name][key] for key in ("median", "mean", "lower", "upper")]
        assert ours == approx(printed, rel=0.09)


def test_a_report_holds_its_tables_and_seed_so_that_it_can_be_run_again(tmp_path):
    (schedule := tmp_path / "limits.csv").write_text("year,strikes\n2000,50\n2008,400\n")
    priors = edited(tmp_path, "priors.csv", "msyr,0.01,0.07", "msyr,0.001,0.012")
    said = bowhead(
        *("assess", "--scenario", "1998-proportions", "--seed", 7, "--sample-size", 50),
        *("--priors", priors, "--strike-schedule", schedule, "--projection-years", 5),
        *("--out", tmp_path / "out"),
    ).stdout
    assert "With 50 to 400 strikes a year, the probability of decline" in said
    assert "Warning: The effective sample size is only" in said
    assert "MSYR piles up at the upper end" in said
    priors.unlink()
    first = json.loads((tmp_path / "out" / "assessment.json").read_text("utf-8"))
    assert [*first["projection"]["strikes"].values()] == [50, 50, 50, 400, 400]
    assert first["projection"]["probability_of_decline"] == 1
    assert bowhead("assess", "--like", tmp_path / "out" / "assessment.json", "--json") == first
    assert "Given priors" in [own.name for own in read_sheets(tmp_path / "out" / "assessment.xlsx")]
    assert (tmp_path / "out" / "assessment.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("catches.csv", "1851,898\n", "", "line 5: there is a gap in the catch years: no catch is"),
        ("catch-ages.csv", "0,0.667", "0,0.567", "lines 2 to 7: The shares of the age composition"),
        ("priors.csv", "msyr,0.01,0.07", "msyr,0.2,0.3", "line 3 (msyr): None of"),
        # The correlation of 1978 with 1980, on both sides of the diagonal.
        ("abundances.csv", "0.118", "-0.999", "line 4: the covariance matrix of the abundance"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(tmp_path, name, old, new, cause):
    path = edited(tmp_path, name, old, new)
    done = bowhead("assess", "--scenario", "age", f"--{path.stem}", path, "--json", expect=2)
    assert done.stderr.startswith(f"{name}, {cause}")
    assert not done.stdout


def test_the_length_scenario_says_that_it_needs_your_table():
    assert "only plots its own" in bowhead("assess", "--scenario", "length", expect=2).stderr


def test_a_catalogues_stored_choices_are_followed_and_a_repeat_needs_the_catalogue(tmp_path):
    bench = Bench(tmp_path / "bench")
    store_choices(bench.catalog, "Curator", Choices(census_series=True, sample_size=10))
    found = bowhead("assess", "--catalogue", bench.catalog.folder, "--json")
    bench.catalog.close()
    assert found["choices"]["feed"] == "none" and "feed nothing in" in found["warnings"][-1]
    (earlier := tmp_path / "assessment.json").write_text(json.dumps(found))
    assert "drew on a catalogue" in bowhead("assess", "--like", earlier, expect=2).stderr
