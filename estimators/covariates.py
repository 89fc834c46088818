"""The individual covariates of Givens' Table 1, and the ways in which each is coded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from estimators.scores import Identifiability, Scores, Zone
from estimators.screening import ScreeningRules, ZoneStatus, screen, zone_status

_POINTS = {
    Identifiability.H_PLUS: 4,
    Identifiability.H_MINUS: 3,
    Identifiability.M_PLUS: 2,
    Identifiability.M_MINUS: 1,
}
_MOST_PHOTOS = 7

MEANINGS = {
    "bz": "the zone with the best identifiability",
    "bzi": "the best identifiability of any zone",
    "nz": "the number of zones at M- or better",
    "np": "the most images in one survey, up to 7",
    "isc": "the mean identifiability of the four zones, from H+ = 4 to M- = 1",
    "mz": "whether a zone is marked",
    "tz": "the trigger zone",
    "tzi": "the trigger zone's identifiability",
    "yb": "an effect that differs between primary periods",
}


@dataclass(frozen=True)
class Predictor:
    """One coding of a variable: a value for each whale in each of its columns."""

    name: str
    variable: str
    columns: Mapping[str, Sequence[float]]


def givens_predictors(
    composites: Sequence[Scores], photos: Sequence[int], rules: ScreeningRules
) -> list[Predictor]:
    """From each marked whale's composite, and its greatest number of images in one survey.

    A predictor that is the same for every whale is left out.
    """

    def single(name: str, column: str, values: Sequence[float]) -> Predictor:
        return Predictor(name, column.partition("_")[0], {column: [float(v) for v in values]})

    def factor(name: str, values: Sequence[str]) -> Predictor:
        levels = sorted(set(values))[1:]
        return Predictor(
            name, name, {f"{name}_{v}": [float(x == v) for x in values] for v in levels}
        )

    found = [single("np", "np", [min(count, _MOST_PHOTOS) for count in photos])]
    if rules.order:
        points = [{zone: _points(scores, zone) for zone in Zone} for scores in composites]
        best = [max(Zone, key=own.__getitem__) for own in points]  # ties: MB, LB, R, F
        top = [own[zone] for own, zone in zip(points, best, strict=True)]
        zones = [sum(value > 0 for value in own.values()) for own in points]
        triggers = [screen(scores, rules).zone or Zone.MIDBACK for scores in composites]
        found += [
            factor("bz", [zone.value for zone in best]),
            factor("bzi", [str(value) for value in top]),
            single("I(bzi=H+)", "bzi_top", [value == 4 for value in top]),
            single("I(bzi=H+ or H-)", "bzi_high", [value >= 3 for value in top]),
            single("nz", "nz", zones),
            single("I(nz≤2)", "nz_few", [count <= 2 for count in zones]),
            single("isc", "isc", [sum(own.values()) / len(Zone) for own in points]),
            factor("tz", [zone.value for zone in triggers]),
            factor("tzi", [str(own[zone]) for own, zone in zip(points, triggers, strict=True)]),
        ]
        for zone in Zone:
            marked = [zone_status(s.get(zone), rules) is ZoneStatus.MARKED for s in composites]
            found.append(single(f"I(mz={zone.value.upper()})", f"mz_{zone.value}", marked))
    # Two codings with the same values would count one model twice in the average.
    distinct = {tuple(map(tuple, p.columns.values())): p for p in found[::-1]}
    varying = [p for columns, p in distinct.items() if any(len(set(c)) > 1 for c in columns)]
    return sorted(varying, key=found.index)


def _points(scores: Scores, zone: Zone) -> int:
    return _POINTS.get(scores[zone].identifiability, 0) if zone in scores else 0
