"""Simulated matchers work through the product's own searches, and the report corrects them."""

import shutil

import numpy as np
import pytest
from pytest import approx

from catalog_schema import tables
from tests.analysis.test_report import export
from tests.support import MARKED, sighting
from workbench.analysis.analysis import analyse
from workbench.analysis.options import Options
from workbench.analysis.results import results_of
from workbench.catalog.gate import Catalog
from workbench.catalog.matching import decide, next_search
from workbench.catalog.people import join
from workbench.catalog.records import MatchState, encode_ids
from workbench.catalog.search_plan import SearchPlan, from_bits
from workbench.catalog.shortcut import set_shortcut

EARLY, LATE = 14, 14
# The first 12 of the later whales are the first 12 of the earlier. Three rank below the top 2.
TRUE = {EARLY + n: n for n in range(1, 13)}
HARD = {EARLY + 1, EARLY + 2, EARLY + 3}


def order(query):
    true = TRUE.get(query[0].id)
    others = [n for n in range(1, EARLY + 1) if n != true]
    place = 4 if query[0].id in HARD else 0
    return [*others[:place], true or 0, *others[place:]]


def work(bench, person, overlooks=()):
    while True:
        plan = SearchPlan(bench.now)
        if not (search := next_search(plan, plan.cells()[-1], person, order=order)):
            break
        query = search.query[0].id
        for position, other in enumerate(search.listed):
            same = TRUE.get(query) == other and query not in overlooks
            decide(bench.catalog, person, search, position, same)
    for match in bench.now.matches.values():
        if match.state is MatchState.PENDING:
            bench.review(match.id, 99, 99, 99)


def results(bench):
    return results_of(analyse(bench.now, Options(replicates=0)))


@pytest.fixture
def study(bench):
    years = [2003] * EARLY + [2004] * LATE
    bench.add(*(sighting(f"{year}-04-20", MARKED) for year in years))
    return bench


def test_short_searches_are_a_caution_until_audits_correct_them(study, tmp_path):
    set_shortcut(study.catalog, study.curator, 2, 0)
    work(study, study.matcher)
    found, pdf = export(study.catalog, tmp_path)
    assert found["missed_matches"] is None
    assert found["chapman"][0]["m"] == 9
    assert "14 of 14 searches between years stopped" in pdf
    assert "too few audits" in " ".join(found["warnings"])

    set_shortcut(study.catalog, study.curator, 2, 1)
    assert "14 audits are still to be made" in " ".join(results(study)["warnings"])
    work(study, study.curator, overlooks={EARLY + 12})
    found, pdf = export(study.catalog, tmp_path)
    missed = found["missed_matches"]
    counts = missed["by_search"]["top_k"]
    assert (counts["both"], counts["first_only"], counts["audit_only"]) == (8, 1, 3)
    assert missed["miss_rate"]["estimate"] == approx(3 / 11 * 1 / 9)
    assert missed["curve"] == [{"viewed": 1, "found": 8}, {"viewed": 5, "found": 11}]
    assert list(missed["by_mark_class"]) == ["Highly marked"]
    plain, better = (missed["headline"][key]["marked"] for key in ("uncorrected", "corrected"))
    assert plain == found["headline"]["marked"]
    assert better["estimate"] == approx(plain["estimate"] * (1 - 3 / 99))
    assert "too few audits" not in pdf
    assert all(words in pdf for words in ("corrected for those", "Audit only", "candidates viewed"))


def test_two_full_searches_measure_people_and_a_late_find_is_not_counted_twice(study):
    set_shortcut(study.catalog, study.curator, None, 1)
    work(study, study.matcher, overlooks={EARLY + 4, EARLY + 5})
    work(study, study.curator, overlooks={EARLY + 4, EARLY + 6})
    before = results(study)["missed_matches"]
    assert before["searches_cut_short"] == 0
    rates = {kind: own["miss_rate"]["estimate"] for kind, own in before["by_search"].items()}
    assert rates == {"top_k": None, "full": approx(1 / 10), "audit": approx(1 / 10)}

    study.match(EARLY + 4, 4, 99, 99, 99)
    after = results(study)["missed_matches"]

    def size(missed, key):
        return missed["headline"][key]["marked"]["estimate"]

    assert size(after, "uncorrected") < 0.95 * size(before, "uncorrected")
    assert size(after, "corrected") == approx(size(before, "corrected"), rel=0.01)


def test_the_demos_robust_design_is_corrected(demo_folder, tmp_path):
    with Catalog.open(shutil.copytree(demo_folder, tmp_path / "demo")) as catalog:
        set_shortcut(catalog, join(catalog, "Curator"), None, 0.6)
        auditor, rng = join(catalog, "Matcher 2"), np.random.default_rng(0)
        plan, rows = SearchPlan(catalog.snapshot()), []
        images = plan.snapshot.images
        for task in (task for cell in plan.cells() for task in plan.audits(cell)):
            listed, query = from_bits(task.left), task.query[0]
            same = [n for n in listed if images[n].whale == query.whale]
            lists = {"candidates": encode_ids(listed), "found": encode_ids(same), "skipped": ""}
            rows.append({"image_id": query.id, "viewed": len(listed), **lists})
        own = {"phase": "interyear", "matcher_id": auditor.id, "ranked": True, "audit": True}
        with catalog.write(auditor.name, "match", "Simulated audits") as tx:
            tx.insert_all(tables.searches, [row | own for row in rows])
            # The demo's matcher misses nothing, so credit some of the finds to the audit alone.
            audited = {(row["image_id"], row["found"]) for row in rows}
            for first in plan.snapshot.searches:
                if (first.image, first.found) in audited and rng.random() < 0.4:
                    tx.put(tables.searches, {"id": first.id}, found="")
        found, pdf = export(catalog, tmp_path)
    missed = found["missed_matches"]
    plain, better = (missed["headline"][key]["total"] for key in ("uncorrected", "corrected"))
    assert plain == found["robust_design"]["total"]
    kept = 1 - missed["miss_rate"]["estimate"]
    assert kept < 0.95
    assert better["estimate"] / plain["estimate"] == approx(kept, abs=0.06)
    assert better["se"] / better["estimate"] > plain["se"] / plain["estimate"]
    assert missed["survival"]["corrected"]["upper"] <= 1
    assert "and survival is" in pdf
