"""How importing and estimating grow with size: python -m tests.benchmarks.throughput."""

import hashlib
import io
import os
import shutil
import tempfile
import time
from pathlib import Path

from PIL import Image

from tests.benchmarks.large_catalogue import sightings, write_frames
from tests.support import bowhead, sighting, write_rows
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import commit_import
from workbench.catalog.protocol import load_protocol
from workbench.exchange.dates import parse_iso_date
from workbench.exchange.sources import read_sources
from workbench.progress import in_parallel, silent

SIZES, PICTURES = (11_000, 110_000), 160


def timed(work):
    """Seconds by the clock, and the cores that this process kept busy."""
    start, used = time.perf_counter(), time.process_time()
    work()
    seconds = time.perf_counter() - start
    return seconds, (time.process_time() - used) / seconds


def commands(folder, size):
    rows = [
        sighting(own.date, *map(str, own.scores.values()), image_id=own.key, whale_id=own.name)
        | {"time": own.time, **own.details}
        for own in sightings(size)[0]
    ]
    table, catalogue = write_rows(folder / f"{size}.csv", rows), folder / str(size)
    bowhead("init", catalogue)
    return {
        "Import a table": timed(lambda: bowhead("import", catalogue, table))[0],
        "Estimate": timed(lambda: bowhead("estimate", catalogue, "--out", catalogue / "report"))[0],
    }


def bare_minimum(path):
    data = path.read_bytes()
    hashlib.sha256(data).digest()
    Image.open(io.BytesIO(data)).thumbnail((160, 160), reducing_gap=1)


def pictures(folder):
    frames, card = write_frames(folder / "frames"), folder / "card"
    card.mkdir()
    for number in range(PICTURES):  # bytes after a JPEG's end make it another file
        with Path(shutil.copy(frames[number % len(frames)], card / f"{number}.jpg")).open("a") as f:
            f.write(str(number))
    os.sync()
    floor, _ = timed(lambda: in_parallel(bare_minimum, [*card.iterdir()], "", silent))
    with Catalog.create(folder / "pictures", load_protocol("unscored"), "Curator") as catalog:
        day = parse_iso_date("2011-04-19")
        seconds, cores = timed(
            lambda: commit_import(catalog, "Curator", read_sources([card], undated=day))
        )
    print(
        f"{PICTURES} pictures of 21 megapixels: {seconds:.1f} s on {cores:.1f} of {os.cpu_count()} "
        f"cores, {seconds / floor:.2f} times the {floor:.1f} s that all cores take to read them, "
        "hash them and decode their thumbnails."
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        pictures(Path(scratch))
        small, large = (commands(Path(scratch), size) for size in SIZES)
    for name in small:
        ratio = large[name] / small[name]
        print(f"{name}: {small[name]:.1f} s and {large[name]:.1f} s, {ratio:.1f} times as long.")
