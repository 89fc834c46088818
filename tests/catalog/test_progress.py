import random
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, Bench, sighting
from workbench.catalog import curation, history
from workbench.catalog.bits import bits_of, from_bits, is_finished
from workbench.catalog.matching import decide, next_search, reject
from workbench.catalog.pace import Work, duration_text, pace_of
from workbench.catalog.records import encode_ids
from workbench.catalog.search_plan import PlanMemory, SearchPlan


@given(st.lists(st.integers(1, 40), unique=True), st.integers(0, 40), st.integers(0, 40))
def test_any_stretch_of_a_stored_list_comes_back(ids, start, stop):
    for listed in (ids, sorted(ids)):
        assert from_bits(bits_of(encode_ids(listed), start, stop)) == sorted(listed[start:stop])


@pytest.mark.parametrize("size", [0, 1, 100, 150, 200, 3_000])
def test_lists_of_any_length_come_back_and_know_their_end(size):
    ids = random.Random(size).sample(range(100_000, 100_000 + 2 * size), size)
    for listed in (ids, sorted(ids)):
        text = encode_ids(listed)
        for start, stop in ((0, None), (size // 3, None), (size // 3, size // 2), (size, size + 9)):
            assert from_bits(bits_of(text, start, stop)) == sorted(listed[start:stop])
        assert is_finished(SimpleNamespace(candidates=text, viewed=size))
        assert not is_finished(SimpleNamespace(candidates=text, viewed=size - 1))


STEPS = st.tuples(
    st.sampled_from(["no", "no", "yes", "sheet", "verify", "waive", "undo", "add"]),
    st.integers(0, 8),
    st.integers(1, 12),
)


@settings(max_examples=20)
@given(st.lists(STEPS, min_size=4, max_size=12))
def test_remembered_counts_equal_those_of_every_task_listed_afresh(
    tmp_path_factory, on_server, steps
):
    bench, memory = (
        Bench(tmp_path_factory.mktemp("plan") / "bench", on_server=on_server),
        PlanMemory(),
    )
    days = [f"{year}-04-{day}" for year in (2003, 2004, 2011) for day in (19, 19, 19, 21)]
    bench.add(*(sighting(day, UNMARKED if n == 5 else MARKED) for n, day in enumerate(days)))
    bench.add(*(sighting(days[0], MARKED, file="p1.png", image_id=key) for key in "ab"))
    for step, number, image in steps:
        plan = SearchPlan(bench.now, memory)
        cell = plan.cells()[number]
        search = next_search(plan, cell, bench.matcher)
        try:
            if step in ("no", "yes") and search:
                decide(bench.catalog, bench.matcher, search, search.viewed, step == "yes")
            elif step == "sheet" and search:
                rest = range(search.viewed, len(search.listed))
                reject(bench.catalog, bench.matcher, search, rest)
            elif step == "verify":
                bench.match(number + 1, image, 99, 99, 99)
            elif step == "waive":
                curation.waive(bench.catalog, bench.curator, [cell])
            elif step == "undo":
                history.undo(bench.catalog, bench.matcher.name)
            elif step == "add":
                bench.add(sighting(days[image - 1], MARKED))
        except InputError:
            continue
        for cell, own in SearchPlan(bench.now, memory).matrix().items():
            tasks = [*SearchPlan(bench.now).tasks(cell)]
            assert own.pairs == sum(len(from_bits(task.candidates)) for task in tasks)
            assert own.pairs_left == sum(len(from_bits(task.left)) for task in tasks)
    bench.catalog.close()


def test_pace_leaves_out_rests_and_counts_every_candidate_of_a_sheet():
    at, entries = datetime(2011, 4, 19, tzinfo=UTC), []
    steps = [(4, "match", "Saw no match between images 2 and 1")] * 10
    steps += [(3600, "match", "Saw no match between images 3 and 1")]
    steps += [(20, "match", "Saw no match for image 40 among 10 on a sheet")]
    steps += [(9, "score", "Scored image 1")] * 9
    for seconds, action, summary in [(0, "join", ""), *steps]:
        entries.append((at := at + timedelta(seconds=seconds), action, summary))
    assert pace_of(entries) == {Work.MATCHING: pytest.approx((10 * 4 + 20) / (10 + 10))}


def test_time_left_is_rounded_as_a_person_would():
    texts = [duration_text(seconds) for seconds in (20, 600, 9_000, 4_444_444)]
    assert texts == ["a minute", "10 minutes", "2.5 hours", "1,200 hours"]
