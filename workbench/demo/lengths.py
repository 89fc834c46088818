"""Simulated lengths: most as a table gives them, and a few pictures that wait to be measured."""

import math
import random
from collections.abc import Sequence

from catalog_schema import tables
from estimators.lengths.best_length import TYPICAL_CV
from estimators.lengths.grades import Grade, Lab
from estimators.lengths.photogrammetry import Optics
from estimators.lengths.settings import Settings
from estimators.scores import Quality, Zone
from workbench.catalog.gate import Catalog
from workbench.catalog.records import folded
from workbench.demo.drawing import BODY_PIXELS, HEIGHT
from workbench.demo.population import Shot, Whale

_PAPER = Settings()  # whose late 1985 and long 1986 the simulation has too
_OPTICS = Optics(pixel_mm=0.03, focal_mm=200.0, focal_se_mm=0.2)
_OFFSET_M, _SLOPE = 1.5, 0.98  # of the altimeter
_GROWTH = 0.035  # a year, of what is left to grow
_WAITING = 10
_MEASURED = 0.8
_GRADE_ODDS = {Lab.LGL: (20, 25, 20, 12, 8, 8, 5, 1, 1), Lab.NMML: (30, 30, 22, 13, 5)}
_CLEAR = (Quality.ONE_PLUS, Quality.ONE_MINUS, Quality.TWO_PLUS)


class SimulatedLengths:
    """Its random numbers are its own, so that the captures are the same without it."""

    def __init__(self, shots: Sequence[Shot], seed: int) -> None:
        self._random = random.Random(seed)
        self._first = {shot.whale: shot.taken.date() for shot in reversed(shots)}
        self._cows = {shot.whale for shot in shots if shot.calf}
        ends = (Zone.ROSTRUM, Zone.FLUKES)
        clear = [
            s for s in shots if not s.calf and all(s.scores[z].quality in _CLEAR for z in ends)
        ]
        self._waiting = set(clear[-_WAITING:])
        self._readings: dict[str, float] = {}

    def columns(self, key: str, shot: Shot, whale: Whale) -> dict[str, float | str]:
        year, rng = shot.taken.year, self._random
        seen = self._true_length(whale, year) * rng.gauss(1, TYPICAL_CV)
        if shot in self._waiting:  # every whale is drawn at one size, so the altitude follows
            altitude = _OPTICS.altitude_for(BODY_PIXELS, seen)
            self._readings[key] = round((altitude - _OFFSET_M) / _SLOPE, 1)
            return {}
        if rng.random() > _MEASURED:
            return {}
        lab = Lab.NMML if year < 2000 else Lab.LGL
        odds = _GRADE_ODDS[lab]
        grade = Grade(lab, rng.choices(range(1, len(odds) + 1), odds)[0])
        seen *= _PAPER.year_divisors.get(year, 1) / grade.factor
        seen *= 1 if grade.merit.usable else rng.uniform(0.85, 1)
        return {"length_m": round(seen, 2), "length_grade": str(grade.grl), "lab": lab.value}

    def add_equipment(self, catalog: Catalog, actor: str) -> None:
        def named(name: str) -> dict[str, str]:
            return {"name": name, "folded": folded(name)}

        ids = {image.key: image.id for image in catalog.snapshot().images.values()}
        summary = "Simulated a camera, an altimeter and its readings"
        with catalog.write(actor, "setting", summary, undoable=False) as tx:
            lens = vars(_OPTICS) | {"frame_pixels": HEIGHT, "most_tilt": 10.0}
            line = {"offset_m": _OFFSET_M, "slope": _SLOPE, "cv": TYPICAL_CV}
            own = {
                "camera_id": tx.insert(tables.cameras, **named("Simulated camera"), **lens),
                "altimeter_id": tx.insert(
                    tables.altimeters, **named("Simulated altimeter"), **line
                ),
                "reading_from": "the simulation",
            }
            rows = [{"image_id": ids[k], "reading_m": m, **own} for k, m in self._readings.items()]
            tx.insert_all(tables.scales, rows)

    def _true_length(self, whale: Whale, year: int) -> float:
        """Small whales pass first, and a cow is an adult from the start."""
        rng = random.Random(whale.number)
        if (first := self._first.get(whale)) is None:
            return rng.uniform(4.0, 5.3)  # a calf
        adult = whale in self._cows or rng.random() < 0.12 * _PAPER.week(first) - 0.03
        full = rng.uniform(15.3, 17.8)
        start = rng.triangular(13.3, full, 14) if adult else rng.triangular(7, 13.3, 10)
        return full - (full - start) * math.exp(-_GROWTH * (year - first.year))
