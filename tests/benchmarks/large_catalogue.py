"""A simulated catalogue of any size: python -m tests.benchmarks.large_catalogue FOLDER IMAGES.

It has ten surveys. The first eight came with their whales' IDs and count as matched elsewhere, the
ninth was searched and reviewed here, and the tenth is half scored and not yet matched. Every image
is a crop of a 21-megapixel frame. The frames are hard links to a few files, each under a hash of
its own, so nothing decoded or cached for one image serves another.
"""

import datetime as dt
import hashlib
import json
import os
import sys
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

import cv2
import numpy as np

from catalog_schema import tables
from estimators.scores import Identifiability, Quality, Zone, ZoneScore
from workbench.catalog import curation
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import Batch, EffortDay, Sighting, commit_import
from workbench.catalog.people import join
from workbench.catalog.protocol import load_protocol
from workbench.catalog.records import encode_ids
from workbench.catalog.search_plan import SearchPlan, from_bits
from workbench.demo.drawing import draw
from workbench.demo.population import simulate_study

YEARS = (1985, 1986, 1991, 1992, 2003, 2004, 2005, 2011, 2018, 2019)
FRAME, WHALE_PIXELS, FRAMES = (5616, 3744), 2400, 16
_DAYS, _MARKED = 35, 0.14


def write_frames(folder, count=FRAMES):
    """Drawn whales on grainy water, as large on disk as a camera's frames."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, paths = np.random.default_rng(0), []
    grain = rng.integers(0, 14, (*FRAME[::-1], 3), np.uint8)
    for number, shot in enumerate(simulate_study(0, 0.1).shots[:count]):
        whale = np.asarray(draw(shot))[..., ::-1]
        whale = cv2.resize(whale, None, fx=(scale := WHALE_PIXELS / len(whale)), fy=scale)
        frame = np.full_like(grain, np.median(whale[:, :20], axis=(0, 1)))
        top, left = (FRAME[1] - len(whale)) // 2, (FRAME[0] - whale.shape[1]) // 2
        frame[top : top + len(whale), left : left + whale.shape[1]] = whale
        paths.append(folder / f"simulated-{number}.jpg")
        cv2.imwrite(str(paths[-1]), cv2.add(frame, grain), [cv2.IMWRITE_JPEG_QUALITY, 92])
    return paths


def sightings(images, named_surveys=10):
    """The rows, and each one's true whale."""
    rng, rows, truth = np.random.default_rng(1), [], []
    population = 8 * images // 2
    marked = rng.random(population) < _MARKED
    qualities, strong = list(Quality), list(Identifiability)[:4]
    weak = (Identifiability.U_PLUS, Identifiability.U_MINUS, Identifiability.X)
    for survey, year in enumerate(YEARS):
        size = images // len(YEARS)
        whales = rng.choice(population, size, replace=False)
        whales = np.repeat(whales, 1 + rng.poisson(0.34, size))[:size]
        days = whales % _DAYS + (rng.random(size) < 0.05)
        for place in np.lexsort((rng.random(size), days)).tolist():
            whale, draws = int(whales[place]), rng.integers(60, size=8).tolist()
            grades = strong if marked[whale] else weak
            scores = {
                zone: ZoneScore(qualities[draws[n] % 5], grades[draws[n + 4] % len(grades)])
                for n, zone in enumerate(Zone)
            }
            late = survey == len(YEARS) - 1 and days[place] >= _DAYS // 2
            rows.append(
                Sighting(
                    "simulated",
                    dt.date(year, 4, 15) + dt.timedelta(int(days[place])),
                    f"{8 + len(rows) % 12:02}:{draws[0]:02}:{draws[1]:02}",
                    f"simulated-{len(rows)}",
                    name=f"W{whale}" if survey < named_surveys else None,
                    scores={} if late else scores,
                    details={"latitude": 71 + draws[2] / 100, "longitude": -156 - draws[3] / 50},
                )
            )
            truth.append(whale)
    return rows, truth


def build(folder, images):
    catalog = Catalog.create(folder, load_protocol("bowhead-2011"), "Curator", "SIM")
    curator = join(catalog, "Curator")
    rows, truth = sightings(images, named_surveys=8)
    effort = [EffortDay("simulated", day, 4.0) for day in sorted({row.date for row in rows})]
    commit_import(catalog, "Curator", Batch([rows], effort=effort))
    _attach_frames(catalog, len(rows))
    plan = SearchPlan(catalog.snapshot())
    surveys = [survey.id for survey in plan.snapshot.roster.surveys]
    curation.waive(catalog, curator, [c for c in plan.cells() if c.survey in surveys[:8]])
    _search(catalog, plan, surveys[8], [None, *truth])
    return catalog


def _attach_frames(catalog, count):
    frames, rows = write_frames(catalog.folder / "frames"), []
    for number in range(count):
        sha256 = hashlib.sha256(str(number).encode()).hexdigest()
        path = f"pictures/{sha256[:2]}/{sha256}.jpg"
        (catalog.folder / path).parent.mkdir(parents=True, exist_ok=True)
        os.link(frames[number % len(frames)], catalog.folder / path)
        size = dict(zip(("width", "height"), FRAME, strict=True))
        rows.append({"sha256": sha256, "path": path, "file_name": f"IMG_{number}.JPG", **size})
    x, y, half = FRAME[0] / 2, FRAME[1] / 2, 0.45 * WHALE_PIXELS
    crop = {"rostrum_x": x, "rostrum_y": y - half, "notch_x": x, "notch_y": y + half}
    with catalog.write("Curator", "import", "Simulated frames", undoable=False) as tx:
        tx.insert(
            tables.settings, key="simulated", value=json.dumps(asdict(simulate_study(0, 0.1).truth))
        )
        tx.insert_all(tables.photographs, rows)
        tx.connection.execute(
            tables.images.update().values(photograph_id=tables.images.c.id, **crop)
        )


def _search(catalog, plan, survey, truth):
    matcher = join(catalog, "Matcher 1")
    searches, matches, of_whale = [], [], defaultdict(list)
    for image, whale in enumerate(truth):
        of_whale[whale].append(image)
    for cell in (cell for cell in plan.cells() if cell.survey == survey):
        for task in (task for task in plan.tasks(cell) if task.left):
            query, listed = task.query[0].id, from_bits(task.left)
            found = [other for other in of_whale[truth[query]] if task.left >> other & 1]
            own = {"phase": cell.phase.value, "image_id": query}
            lists = {"candidates": encode_ids(listed), "found": encode_ids(found), "skipped": ""}
            state = {"viewed": len(listed), "ranked": False, "audit": False}
            searches.append(own | lists | state | {"matcher_id": matcher.id})
            matches += [own | {"other_image_id": i, "proposer_id": matcher.id} for i in found]
    with catalog.write(matcher.name, "match", "Simulated searches", undoable=False) as tx:
        tx.insert_all(tables.searches, searches)
        proposed = tx.insert_all(tables.matches, matches)
    for turn in (1, 2, 3):
        reviewer = join(catalog, f"Reviewer {turn}")
        given = {"reviewer_id": reviewer.id, "confidence": 99}
        reviewed = proposed[: len(proposed) * 9 // 10] if turn == 3 else proposed
        with catalog.write(reviewer.name, "review", "Simulated reviews", undoable=False) as tx:
            tx.insert_all(tables.reviews, [given | {"match_id": match} for match in reviewed])


if __name__ == "__main__":
    build(Path(sys.argv[1]), int(sys.argv[2])).close()
