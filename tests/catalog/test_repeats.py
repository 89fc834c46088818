import pytest

from catalog_schema import tables
from estimators.errors import InputError
from estimators.scores import Identifiability, Zone
from tests.support import MARKED, UNMARKED, bowhead, contents, scores, sighting
from workbench.catalog.agreement import measure_agreement
from workbench.catalog.examples import add_example, load_examples
from workbench.catalog.history import undo
from workbench.catalog.repeats import (
    drawn,
    repeats_for,
    score_again,
    scoring_queue,
    set_repeat_share,
)
from workbench.catalog.scoring import score_image


def offered(bench, person):
    return sorted(image.id for image in repeats_for(bench.catalog, bench.now, person))


def test_a_larger_share_keeps_those_drawn_and_repeats_are_mixed_in(bench):
    bench.add(*(sighting("2011-04-20", *[MARKED] * (n < 100)) for n in range(120)))
    few, more = (drawn(bench.now, share) for share in (0.2, 0.5))
    assert more[: len(few)] == few and 10 < len(few) < 30 and 35 < len(more) < 65
    set_repeat_share(bench.catalog, bench.curator, 0.5)
    queue = scoring_queue(bench.catalog, bench.now, bench.matcher)
    assert [i.id for i in queue.images if i.id not in queue.repeats] == list(range(101, 121))
    assert 0 < sum(image.id in queue.repeats for image in queue.images[:15]) <= 10
    assert not any(image.scores for image in queue.images)


def test_who_is_offered_a_repeat(bench):
    catalog, (one, two, three, _) = bench.catalog, bench.reviewers
    bench.add(*(sighting("2011-04-20") for _ in range(4)))
    for image in (1, 2, 3, 4):
        score_image(catalog, one, image, scores(MARKED))
    for person, share in ((one, 1), (bench.curator, 1.5), (bench.curator, float("nan"))):
        with pytest.raises(InputError):
            set_repeat_share(catalog, person, share)
    set_repeat_share(catalog, bench.curator, 1)
    add_example(catalog, bench.curator, 1, Zone.MIDBACK, Identifiability.H_PLUS)
    score_image(catalog, three, 2, scores(UNMARKED, MARKED))
    score_again(catalog, two, 3, {Zone.MIDBACK: scores(MARKED)[Zone.MIDBACK]})
    assert [offered(bench, person) for person in (one, two, three)] == [[], [3, 4], [4]]
    assert measure_agreement(catalog, bench.now).images == 0
    for person, image in ((one, 4), (three, 3)):
        with pytest.raises(InputError, match="meanwhile"):
            score_again(catalog, person, image, scores(MARKED))


def test_a_second_score_changes_nothing_else_and_outlasts_a_correction(bench):
    bench.add(sighting("2011-04-20", MARKED))
    rest = ("second_scores", "log", "files")
    before = contents(bench.catalog.folder, rest)
    score_again(bench.catalog, bench.matcher, 1, scores(UNMARKED))
    assert contents(bench.catalog.folder, rest) == before
    score_image(bench.catalog, bench.curator, 1, scores(UNMARKED))
    (listed,) = measure_agreement(bench.catalog, bench.now).disagreements
    assert listed.causes[:2] == ["marked / not marked", "midback H+ / U-"]
    undo(bench.catalog, bench.matcher.name)
    assert measure_agreement(bench.catalog, bench.now).images == 0


def test_an_example_holds_only_while_its_image_has_that_score(bench):
    bench.add(sighting("2011-04-20", MARKED))
    key = Zone.MIDBACK, Identifiability.H_PLUS
    with pytest.raises(InputError, match="Only a curator"):
        add_example(bench.catalog, bench.matcher, 1, *key)
    add_example(bench.catalog, bench.curator, 1, *key)
    assert list(load_examples(bench.catalog, bench.now)) == [key]
    score_image(bench.catalog, bench.curator, 1, scores(UNMARKED))
    assert not load_examples(bench.catalog, bench.now)
    with pytest.raises(InputError, match="is not scored H"):
        add_example(bench.catalog, bench.curator, 1, *key)


def test_the_command_pools_a_pair_and_dates_each_scorers_drift(bench):
    """Reviewer 2 always sees one step more, whether first or second."""
    bench.add(*(sighting("2011-04-20") for _ in range(4)))
    one, two = bench.reviewers[:2]
    for image, (low, high) in enumerate([("1+ U+", "1+ M-"), ("2+ M+", "2+ H-")] * 2, 1):
        first, second = [(one, low), (two, high)][:: 1 if image < 3 else -1]
        score_image(bench.catalog, first[0], image, scores(first[1]))
        score_again(bench.catalog, second[0], image, scores(second[1]))
        with bench.catalog.write("Test", "date") as tx:
            tx.put(tables.second_scores, {"image_id": image}, at=f"2012-0{image + 1}-01T00:00")
    found = bowhead("agreement", bench.catalog.folder, "--json", "--by", "quarter")
    verdict, quality, marks = found["pairs"][:3]
    assert verdict["scorers"] == ["Reviewer 1", "Reviewer 2"]
    assert (verdict["same"], quality["kappa"]["estimate"], marks["n"]) == (2, 1, 4)
    assert marks["difference"]["estimate"] == -1
    assert [
        (row["scorer"], row["period"], row["n"], row["difference"]["estimate"])
        for row in found["drift"]
        if (row["zone"], row["scale"]) == (None, "identifiability")
    ] == [("Reviewer 1", "2012 Q2", 8, -1), ("Reviewer 2", "2012 Q1", 8, 1)]
    assert len(found["disagreements"]) == 2
    assert "they never differed" in bowhead("agreement", bench.catalog.folder).stdout
