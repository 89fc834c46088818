"""Accuracy on real photographs: python -m tests.benchmarks.reidentification [TABLE] [--learn].

TABLE is a sighting table with file, date and whale_id; by default the Cook Inlet belugas. Every
link between years is hidden: each whale gets a new random ID in each year, and the pictures get new
names and a new order. The product's own import, rank and learn then run as commands. A query is a
whale of one year that was also seen in another, sought among all the whales of that other year.

Settings were chosen on the first half of the belugas: those whose ID ends in an even digit.
--work FOLDER keeps the catalogue there.
"""

import argparse
import csv
import resource
import shutil
import tempfile
import time
from itertools import permutations
from pathlib import Path

import cv2
import numpy as np
from scipy.stats import binomtest

from tests.support import bowhead, shared, write_rows

TOPS = (1, 5, 10, 20)


def disguise(table, folder):
    """Write the table without its links between years; give its rows and each ID's true whale."""
    rng = np.random.default_rng(0)
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    rows = [row for row in rows if row["file"]]
    alias, hidden = {}, []
    for number, index in enumerate(rng.permutation(len(rows))):
        row = rows[index]
        file = shutil.copy(
            table.parent / row["file"], folder / f"{number}{Path(row['file']).suffix}"
        )
        whale = row["whale_id"] or f"unidentified {number}"
        name = alias.setdefault((whale, row["date"][:4]), f"w{len(alias)}")
        hidden.append({"file": str(file), "date": row["date"], "whale_id": name})
    write_rows(folder / "hidden.csv", hidden)
    return hidden, {name: key for key, name in alias.items()}


def ours(folder, pairs):
    scores = {}
    for query, against in pairs:
        out = folder / "ranks.csv"
        bowhead("rank", folder / "catalogue", "--query", query, "--against", against, "--out", out)
        for row in csv.DictReader(out.read_text("utf-8").splitlines()):
            scores.setdefault((row["query"], against), {})[row["candidate"]] = -int(row["rank"])
    return scores


def root_sift(rows, pairs):
    """Upright RootSIFT after CLAHE, scored by local naive Bayes nearest neighbours over FLANN."""
    sift, clahe, features = cv2.SIFT_create(), cv2.createCLAHE(3.0, (8, 8)), {}
    for row in rows:
        grey = clahe.apply(cv2.imread(row["file"], cv2.IMREAD_GRAYSCALE))
        upright = [cv2.KeyPoint(*p.pt, p.size, 0, p.response, p.octave) for p in sift.detect(grey)]
        if points := list({point.pt: point for point in upright}.values()):
            found = sift.compute(grey, points)[1]
            own = features.setdefault(row["date"][:4], {}).setdefault(row["whale_id"], [])
            own.append(np.sqrt(found / (found.sum(axis=1, keepdims=True) + 1e-9)))
    scores = {}
    for against, whales in features.items():
        stacked = [np.concatenate(own) for own in whales.values()]
        owner = np.repeat(np.arange(len(whales)), [len(own) for own in stacked])
        held = np.concatenate(stacked)
        tree = cv2.flann_Index(held, {"algorithm": 1, "trees": 4})
        for query in (query for query, year in pairs if year == against):
            for name, own in features[query].items():
                near, squares = tree.knnSearch(np.concatenate(own), 5, params={"checks": 64})
                votes, voted = squares[:, 4:] - squares[:, :4], owner[near[:, :4]]
                for k in range(1, 4):
                    votes[:, k] *= (voted[:, :k] != voted[:, k : k + 1]).all(axis=1)
                total = np.bincount(voted.ravel(), votes.ravel(), len(whales))
                scores[name, against] = dict(
                    zip(whales, total / np.sqrt(np.bincount(owner)), strict=True)
                )
    return scores


def report(method, run, truth):
    start = time.perf_counter()
    scores = run()
    seconds = time.perf_counter() - start
    name_of = {key: name for name, key in truth.items()}
    ranks = {0: [], 1: []}
    for (whale, year), name in name_of.items():
        for other in {y for _, y in name_of if y != year and (whale, y) in name_of}:
            own = scores.get((name, other), {})
            true = own.get(name_of[whale, other])
            ranks[ord(whale[-1]) % 2].append(
                np.inf if true is None else sum(s >= true for s in own.values())
            )
    for part, found in (
        ("all", ranks[0] + ranks[1]),
        ("first half", ranks[0]),
        ("second half", ranks[1]),
    ):
        cells = []
        for k in TOPS:
            test = binomtest(sum(rank <= k for rank in found), len(found))
            low, high = test.proportion_ci(method="wilson")
            cells.append(f"{test.statistic:.1%} ({low * 100:.0f}–{high * 100:.0f})")
        took = f"{seconds:.0f} s" if part == "all" else ""
        print("|", " | ".join([method, f"{part}, {len(found)}", *cells, took]), "|", flush=True)


def main(folder, table, learning):
    rows, truth = disguise(table, folder)
    pairs = list(permutations(sorted({year for _, year in truth.values()}), 2))
    bowhead("init", folder / "catalogue", "--protocol", "unscored")
    bowhead("import", folder / "catalogue", folder / "hidden.csv")
    print("| Method | Queries | Top-1 | Top-5 | Top-10 | Top-20 | Time |")
    report("RootSIFT baseline", lambda: root_sift(rows, pairs), truth)
    report("Out of the box", lambda: ours(folder, pairs), truth)
    if learning:
        start = time.perf_counter()
        said = bowhead("learn", folder / "catalogue").stdout
        memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
        print(
            f"learn took {time.perf_counter() - start:.0f} s and at most {memory:.1f} GB.\n{said}"
        )
        report("After learn", lambda: ours(folder, pairs), truth)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path)
    parser.add_argument("--learn", action="store_true")
    parser.add_argument("--work", type=Path)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(
            given.work or Path(scratch), given.table or shared("belugas/sightings.csv"), given.learn
        )
