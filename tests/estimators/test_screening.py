from itertools import product

import pytest

from estimators.composite import propose_composite
from estimators.scores import Identifiability, Quality, Zone, ZoneScore
from estimators.screening import ScreeningRules, screen, zone_status
from tests.support import scores
from workbench.catalog.protocol import load_protocol

MB, LB, R, F = Zone
# The papers' rules, written out cell by cell: m marked, u unmarked, ? indeterminable.
COLUMNS = ["H+", "H-", "M+", "M-", "U+", "U", "U-", "X"]
GIVENS = {"1+": "mmmmuuu?", "1-": "mmmmuuu?", "2+": "mmmmuuu?", "2-": "mmmm????", "3": "mmm?????"}
PRESETS = {
    "bowhead-2011": (GIVENS, (MB, LB, R, F)),
    "bowhead-2004": (GIVENS | {"3": "????????"}, (MB, R, F, LB)),
}


def cells(table):
    return {
        ZoneScore(Quality(quality), Identifiability(marks)): letter
        for quality, row in table.items()
        for marks, letter in zip(COLUMNS, row, strict=True)
    }


@pytest.mark.parametrize("preset", PRESETS)
def test_each_zone_score(preset):
    rules, words = load_protocol(preset).rules, {"m": "marked", "u": "unmarked"}
    expected = cells(PRESETS[preset][0])
    assert len(expected) == len(Quality) * len(Identifiability)
    for score, letter in expected.items():
        assert zone_status(score, rules).value == words.get(letter, "indeterminable"), score


@pytest.mark.parametrize("preset", PRESETS)
def test_every_combination_of_eight_scores(preset):
    table, order = PRESETS[preset]
    rules, letters = load_protocol(preset).rules, cells(table)
    checked = 0
    for four, spelled in zip(
        product(letters, repeat=4), product(letters.values(), repeat=4), strict=True
    ):
        rest = "".join(spelled).lstrip("u")
        found = screen(dict(zip(order, four, strict=True)), rules)
        if found.marked != (rest[:1] == "m") or found.zone is not (
            (rest and order[-len(rest)]) or None
        ):
            pytest.fail(f"{[str(score) for score in four]} gave {found}")
        checked += 1
    assert checked == 40**4


def test_an_unscored_zone_ends_the_walk():
    assert not screen({LB: ZoneScore.parse("1+ H+")}, ScreeningRules()).marked


@pytest.mark.parametrize(
    ("images", "proposed"),
    [
        (["2- M-", "1+ U-"], "1+ M-"),
        (["3 H+", "2+ M+"], "2+ H+"),
        (["3 M-", "2+ U+"], "2+ U+"),
        (["1+ X", "2- U-"], "2- U-"),
        (["3 X", "2- X"], "2- X"),
    ],
)
def test_the_proposed_composite(images, proposed):
    for ordered in (images, images[::-1]):
        assert propose_composite([scores(s) for s in ordered], ScreeningRules()) == scores(proposed)
