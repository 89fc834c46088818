import csv

import pytest

from estimators.errors import InputError
from estimators.recapture import Model, fit
from tests.references import CASES, FOLDER, compare, worst
from tests.support import bowhead, shared
from workbench.exchange.histories import read_histories

INP = shared("inp-files")
COUNTS = list(csv.DictReader((INP / "expected_counts.csv").read_text().splitlines()))


@pytest.mark.parametrize("name", CASES)
def test_reference_fit(name):
    case = CASES[name]
    found = compare(case)
    assert found.fitted.converged
    assert found.criteria or found.estimates
    assert all(ours == theirs for _, ours, theirs in found.exact), found.exact
    assert all(abs(ours - theirs) < 0.01 for _, ours, theirs in found.criteria), found.criteria
    assert (worst(found.estimates) or 0) < 0.001, found.estimates
    # With a behavioural effect, VGAM's expected information differs from MARK's observed one.
    if case["produced_by"] != "VGAM" or "p:c" not in found.fitted.coefficients:
        assert (worst(found.errors) or 0) < 0.01, found.errors


def test_groups_in_an_inp_file_are_a_factor():
    arguments = "--model", "cjs", "--groups", "male,female", "--survival", "~group", "--json"
    found = bowhead("fit", FOLDER / "dipper.inp", *arguments)
    assert found["aicc"] == pytest.approx(CASES["dipper_phisex_p1"]["results"]["AICc"], abs=0.001)
    male, female = (found["by_group"][f"survival:1 group={sex}"] for sex in ("male", "female"))
    assert (male["estimate"], female["estimate"]) == pytest.approx((0.5703, 0.5507), abs=1e-4)


@pytest.mark.parametrize("row", COUNTS, ids=lambda row: row["file"])
def test_inp_file(row):
    if row["valid"] == "no":
        with pytest.raises(
            InputError, match=r"line 48:" if "semicolon" in row["file"] else r"\.csv"
        ):
            read_histories(INP / row["file"], [])
        return
    groups, covariates = (
        [f"{kind}{n}" for n in range(int(row[kind]))] for kind in ("groups", "covariates")
    )
    own = read_histories(INP / row["file"], [], groups, covariates)
    found = {
        "history_length": own.occasions,
        "records": len(set(own.labels)),
        "distinct_histories": len(set(own.strings())),
        "animals": own.animals,
        "removed_animals": own.counts @ own.lost,
        "all_zero_animals": own.counts @ ~own.seen.any(axis=1),
        "detections": own.counts @ own.seen.sum(axis=1),
    }
    assert found == {key: int(row[key]) for key in found}
    if groups[1:]:
        sizes = [f"{own.counts @ (own.covariates['group'] == name):.0f}" for name in groups]
        assert sizes == row["animals_by_group"].split()
    if groups[1:] or covariates:
        with pytest.raises(InputError, match="does not say which"):
            read_histories(INP / row["file"], [])
    warnings = " ".join(fit(own, Model("cjs"), restarts=False).warnings)
    assert ("all-zero history" in warnings) == bool(found["all_zero_animals"])


def test_an_occasion_not_sampled_gives_the_values_that_generated_the_file():
    histories = read_histories(INP / "missing_occasion_dot.inp", [])
    fitted = fit(histories, Model("cjs", survival="~time"))
    assert fitted.probabilities["p:4"].estimate == 0
    for name, truth in {"p:2": 0.5, "survival:1": 0.85, "survival:2": 0.75}.items():
        assert (
            abs(fitted.probabilities[name].estimate - truth) < 2.5 * fitted.probabilities[name].se
        )
    assert fitted.survival[2].estimate is None  # only the product across the gap is known
