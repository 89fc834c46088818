"""How long writes wait during backups: python -m tests.benchmarks.backup_delay CATALOGUE.

It works on a copy of the database, and writes once a second while backups are tried without pause.
"""

import shutil
import statistics
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

from workbench.catalog.gate import Catalog
from workbench.catalog.safekeeping.backups import back_up
from workbench.catalog.safekeeping.copying import DisturbedError
from workbench.catalog.settings import store_setting


def report_writes(catalog, title):
    waits = []
    for number in range(15):
        time.sleep(1)
        started = time.perf_counter()
        store_setting(catalog, "Benchmark", "benchmark", f"{title} {number}", "Timed a write")
        waits.append(1000 * (time.perf_counter() - started))
    print(f"{title}: median {statistics.median(waits):.0f} ms, longest {max(waits):.0f} ms")


def keep_trying(catalog, stop):
    while not stop.is_set():
        with suppress(DisturbedError):
            back_up(catalog, give_way=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(shutil.copy(Path(sys.argv[1], "catalogue.sqlite"), scratch))
        with Catalog.open(file) as catalog:
            started = time.perf_counter()
            back_up(catalog)
            print(f"{file.stat().st_size / 1e6:.0f} MB in {time.perf_counter() - started:.1f} s")
            report_writes(catalog, "Alone")
            stop = threading.Event()
            (thread := threading.Thread(target=keep_trying, args=(catalog, stop))).start()
            report_writes(catalog, "During backups")
            stop.set()
            thread.join()
