import math

import pytest

from estimators.errors import InputError
from estimators.lengths.grades import Lab
from estimators.lengths.repeats import Standing
from tests.measuring import give_scale, measure, span
from tests.support import sighting
from workbench.catalog import history
from workbench.catalog.lengths.measuring import Answer, measure_image, move_points
from workbench.catalog.lengths.method import method_of, set_method
from workbench.catalog.lengths.sitting import next_sitting, open_sitting
from workbench.catalog.lengths.tracing import Tool, Tracing, pixels_of
from workbench.catalog.lengths.turns import Turn, measuring_queue


@pytest.fixture
def lab(bench):
    bench.add(*(sighting("2011-04-20") for _ in range(8)))
    return bench


def queue(bench, person):
    return measuring_queue(bench.catalog, bench.now, person).ids


def test_a_round_is_hidden_until_complete_and_given_up_after_two(lab):
    me = lab.matcher
    give_scale(lab, 1)
    measure(lab, me, 1, 50, 50)
    for person in (me, lab.curator):
        sitting = open_sitting(lab.catalog, person, 1)
        assert (sitting.repeats, sitting.result) == (None, None)
    assert sitting.turn is None
    assert measure(lab, me, 1, 51).standing is Standing.REMEASURE
    assert open_sitting(lab.catalog, me, 1).result.length is None
    assert measure(lab, me, 1, 50, 51, 52).standing is Standing.DISCARDED
    assert 1 not in queue(lab, me)
    afresh = Turn(3, 1, Lab.LGL, afresh=True)
    with pytest.raises(InputError, match="Only a curator"):
        measure_image(lab.catalog, me, 1, afresh, span(50))
    measure_image(lab.catalog, lab.curator, 1, afresh, span(50))
    assert measure(lab, lab.curator, 1, 50, 55).standing is Standing.REMEASURE


def test_two_people_finishing_one_round_are_both_kept(lab):
    set_method(lab.catalog, lab.curator, Lab.NMML, "")
    first, *late = lab.reviewers[:3]
    measure(lab, first, 1, 50)
    assert 1 not in queue(lab, first)
    turns = [open_sitting(lab.catalog, person, 1).turn for person in late]
    with pytest.raises(InputError, match="someone else"):
        measure_image(lab.catalog, first, 1, turns[0], span(50))
    for person, turn in zip(late, turns, strict=True):
        after = measure_image(lab.catalog, person, 1, turn, span(51))
    assert (after.spans, after.standing) == ([50, 51, 51], Standing.AGREED)
    history.undo(lab.catalog, late[1].name)
    assert open_sitting(lab.catalog, first, 1).repeats.spans == [50, 51]


def test_one_persons_round_is_not_shared_and_keeps_its_lab(lab):
    me, other = lab.matcher, lab.reviewers[0]
    assert [next_sitting(lab.catalog, who, [1, 2]).image.id for who in (me, other)] == [1, 2]
    measure(lab, me, 1, 50)
    with pytest.raises(InputError, match="not stored"):
        measure_image(lab.catalog, other, 1, Turn(1, 1, Lab.LGL), span(50))
    set_method(lab.catalog, lab.curator, Lab.NMML, "")
    assert open_sitting(lab.catalog, me, 1).turn == Turn(1, 2, Lab.LGL)


def test_moving_points_can_break_agreement_but_not_make_it(lab):
    me = lab.matcher
    with pytest.raises(InputError, match="hidden"):
        move_points(lab.catalog, me, measure(lab, me, 1, 50).latest[0], span(51))
    seen = measure(lab, me, 1, 50, 50).latest[0]
    with pytest.raises(InputError, match="measurer or a curator"):
        move_points(lab.catalog, lab.reviewers[0], seen, span(50.2))
    after = move_points(lab.catalog, me, seen, span(50.2))
    assert after.spans == [50.2, 50, 50]
    assert "+0.40%" in history.entries(lab.catalog)[0].summary
    with pytest.raises(InputError, match="just changed"):
        move_points(lab.catalog, lab.curator, seen, span(50.1))
    after = move_points(lab.catalog, lab.curator, after.latest[0], span(55))
    assert after.standing is Standing.REMEASURE
    with pytest.raises(InputError, match="into agreement"):
        move_points(lab.catalog, lab.curator, after.latest[0], span(50))


def test_the_queue_puts_scales_first_and_spaces_repeats(lab):
    for image in range(2, 9):
        give_scale(lab, image)
    order = []
    while len(order) < 14:
        order.append(queue(lab, lab.matcher)[0])
        measure(lab, lab.matcher, order[-1], 50)
    assert order == [2, 3, 4, 5, 6, 7] * 2 + [2, 3]


def test_bad_answers_and_rules_are_refused(lab):
    turn, ends = Turn(1, 1, Lab.NMML), span(50).points
    for answer, cause in (
        (Answer({"length": [(1, 1)]}, 1, 1), "one end"),
        (span(500), "outside"),
        (span(math.nan), "outside"),
        (span(0), "same place"),
        (Answer(ends), "grade"),
        (Answer(ends, 6, 1), "1 to 5"),
        (Answer(ends, 1), "flatness"),
    ):
        with pytest.raises(InputError, match=cause):
            measure_image(lab.catalog, lab.matcher, 1, turn, answer)
    for typed in ("0", "100", "ten", "-5"):
        with pytest.raises(InputError, match="percentage"):
            set_method(lab.catalog, lab.curator, Lab.LGL, typed)
    with pytest.raises(InputError, match="curator"):
        set_method(lab.catalog, lab.matcher, Lab.LGL, "10")
    set_method(lab.catalog, lab.curator, Lab.LGL, "50%, 12.5 50")
    assert method_of(lab.now.settings).fractions == (0.125, 0.5)


def test_a_curve_follows_an_arc_and_widths_stay_on_their_guides():
    def on_arc(degrees):
        return 1000 * math.cos(math.radians(degrees)), 1000 * math.sin(math.radians(degrees))

    tracing = Tracing([0.5])
    for tool, degrees in ((Tool.ENDS, 10), (Tool.ENDS, 70), (Tool.CURVE, 50), (Tool.CURVE, 30)):
        tracing.place(tool, on_arc(degrees))
    for factor in (0.9, 1.1):
        tracing.place(Tool.WIDTHS, tuple(factor * own for own in on_arc(41)))
    expected = {"length": 1000 * math.pi / 3, "width at 50%": 200}
    assert pixels_of(tracing.points, 2000, 2000) == pytest.approx(expected, rel=1e-3)
    tracing.remove(("length", 3))
    assert tracing.points == {"length": [on_arc(10)]}
