import pytest

from estimators.errors import InputError
from workbench.analysis.options import Options, store_options, stored_options
from workbench.catalog.lengths.choices import store_choices, stored_choices
from workbench.catalog.protocol_change import change_protocol


def test_report_choices_begun_before_anothers_change_are_refused(bench):
    store_options(bench.catalog, "Curator 2", Options(seed=7), Options())
    with pytest.raises(InputError, match="seed to 7"):
        store_options(bench.catalog, "Curator", Options(seed=8), Options())
    assert stored_options(bench.now).seed == 7
    store_options(bench.catalog, "Curator", Options(seed=8), Options(seed=7))
    assert stored_options(bench.now).seed == 8


def test_so_are_the_settings_for_lengths(bench):
    seen = stored_choices(bench.now)
    store_choices(bench.catalog, bench.curator, {"adult_from_m": "15"}, seen)
    with pytest.raises(InputError, match="adult from m to 15"):
        store_choices(bench.catalog, bench.curator, seen, seen)
    assert stored_choices(bench.now)["adult_from_m"] == "15"


def test_a_protocol_says_whose_edit_it_takes_back(bench):
    seen, by = bench.now.protocol.text, (bench.catalog, bench.curator)
    assert change_protocol(*by, f"{seen}# theirs\n", seen) == ()
    assert change_protocol(*by, f"{seen}# theirs\n# mine\n", seen) == ()
    (remark,) = change_protocol(*by, f"{seen}# mine\n", seen)
    assert remark.endswith("takes back their change: added '# theirs'.")
