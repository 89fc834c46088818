"""Small catalogues for tests, made through the product's own actions."""

import csv
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from PIL import ExifTags, Image

from estimators.scores import Zone, ZoneScore
from tests import postgres
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import commit_import
from workbench.catalog.matching import propose_match
from workbench.catalog.people import join
from workbench.catalog.protocol import load_protocol
from workbench.catalog.review import give_confidence
from workbench.exchange.sources import read_sources

ROOT = Path(__file__).parents[1]
MARKED, UNMARKED, UNREADABLE = "1+ H+", "1+ U-", "3 X"
# Rebuilt from Table 3 of Givens et al., taking each recapture as a different whale.
GIVENS_HISTORIES = {
    **{"100000": 136, "110000": 14, "101000": 8, "100100": 5, "100010": 1, "100001": 8},
    **{"010000": 83, "011000": 7, "010100": 4, "010001": 8, "001000": 103, "001100": 9},
    **{"001010": 2, "001001": 16, "000100": 203, "000110": 2, "000101": 14, "000010": 63},
    **{"000011": 3, "000001": 315},
}
YEARS = (1985, 1986, 2003, 2004, 2005, 2011)


def shared(path):
    found = ROOT.parent / "shared" / "data" / path
    if not found.exists():
        pytest.skip("the third-party test data are not in ../shared", allow_module_level=True)
    return found


def picture(path, seed, taken=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    exif = Image.Exif()
    if taken:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = taken
    pixels = np.random.default_rng(seed).integers(0, 255, (60, 24, 3), np.uint8)
    Image.fromarray(pixels).save(path, exif=exif)
    return path


def scores(*texts):
    """Midback first; the last text stands for the remaining zones."""
    filled = [*texts, *[texts[-1]] * 4]
    return {zone: ZoneScore.parse(text) for zone, text in zip(Zone, filled, strict=False)}


def sighting(date, *texts, **columns):
    for zone, score in scores(*texts).items() if texts else ():
        quality, marks = str(score).split()
        columns |= {f"{zone.value}_quality": quality, f"{zone.value}_identifiability": marks}
    return {"date": date, **columns}


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def bowhead(*arguments, expect=0):
    command = [sys.executable, "-m", "workbench", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return json.loads(done.stdout) if "--json" in command and not expect else done


def plain_sql(catalog):
    """A connection of the database's own driver, which may read everything."""
    if catalog.is_team:
        address = catalog.database.address
        return closing(postgres.connect(address.port, "owner", schema=address.schema))
    return closing(sqlite3.connect(catalog.folder / "catalogue.sqlite"))


def contents(folder, without=()):
    """Every row of a catalogue, and the names of its files."""
    file = folder / "catalogue.sqlite"
    with tempfile.TemporaryDirectory() as scratch:
        if (folder / "team.toml").exists():
            with Catalog.open(folder, postgres.OWNER) as team:
                team.database.copy_to(file := Path(scratch, "copy.sqlite"))
        with closing(sqlite3.connect(file)) as database:
            names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            found = {n: set(database.execute(f"SELECT * FROM {n}")) for (n,) in names.fetchall()}
    found.pop("claims", None)
    found["files"] = {path.relative_to(folder) for path in folder.rglob("*")}
    return {name: rows for name, rows in found.items() if name not in without}


class Bench:
    def __init__(self, folder, protocol="bowhead-2011", on_server=False, port=None):
        folder.mkdir(parents=True)
        self.folder = folder
        self.catalog = Catalog.create(folder / "catalogue", load_protocol(protocol), "Test", "TST")
        self.curator = join(self.catalog, "Curator")
        self.matcher = join(self.catalog, "Matcher 1")
        self.reviewers = [join(self.catalog, f"Reviewer {n}") for n in (1, 2, 3, 4)]
        self._pictures = 0
        if on_server:
            self.catalog = postgres.AsEachPerson.moved(
                self.catalog, self.curator, self.matcher, port
            )
            self.catalog.admit_everyone()

    @property
    def now(self):
        return self.catalog.snapshot()

    def load(self, *paths, overwrite=False, **options):
        return commit_import(self.catalog, "Curator", read_sources(paths, **options), overwrite)

    def add(self, *rows, pictures=True, overwrite=False):
        """Import rows. Each gets a picture of its own unless it names a file."""
        for row in rows:
            if pictures and "file" not in row:
                self._pictures += 1
                row["file"] = picture(self.folder / f"p{self._pictures}.png", self._pictures).name
        return self.load(write_rows(self.folder / "table.csv", rows), overwrite=overwrite)

    def match(self, image, other, *confidences):
        match = propose_match(self.catalog, self.matcher, image, other)
        self.review(match, *confidences)
        return match

    def review(self, match, *confidences):
        for reviewer, confidence in zip(self.reviewers, confidences, strict=False):
            give_confidence(self.catalog, reviewer, match, confidence)

    def whales(self):
        return sorted([image.id for image in own] for own in self.now.roster.whales.values())
