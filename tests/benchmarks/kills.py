"""Kill a writer at random moments: python -m tests.benchmarks.kills [--kills 200] [--seed 0].

Each writer is a forked child that reports a write through a pipe once it is confirmed. After the
SIGKILL the catalogue must pass `bowhead check` and hold every reported write.
`--aimed` holds each kill back until a commit is under way, which chance seldom hits.
`--without-transactions` is the control, which must fail. All data are simulated.
"""

import argparse
import io
import os
import random
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter, defaultdict
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path

from catalog_schema.single_file import SingleFile
from tests.support import MARKED, ROOT, Bench, contents, picture, sighting, write_rows
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest import commit_import
from workbench.catalog.merging import merge
from workbench.catalog.review import give_confidence
from workbench.catalog.safekeeping.backups import back_up, list_backups, read_backup
from workbench.catalog.safekeeping.restoring import restore
from workbench.cli.safekeeping import check
from workbench.exchange.sources import read_sources

PAIRS, TABLES, ROWS = 6, 3, 6
_HOT = bytes.fromhex("d9d505f920a163d7")  # a journal starts so once the database is being changed


class Work:
    """`run` yields after each confirmed write, and `verify` is told how many were reported."""

    def __init__(self, scratch):
        self.bench = Bench(scratch / type(self).__name__)
        self.bench.add(*(sighting(f"{y}-04-20", MARKED) for y in (2004, 2011) * PAIRS))
        self.pairs = [(n, n + 1) for n in range(1, 2 * PAIRS, 2)]
        self.prepare()
        self.bench.catalog.close()

    def prepare(self):
        pass

    def lay_out(self, folder, rng):
        shutil.copytree(self.bench.catalog.folder, folder)


class Importing(Work):
    def prepare(self):
        own = self.bench.folder
        files = [picture(own / f"new-{n}.png", 100 + n).name for n in range(TABLES * ROWS)]
        rows = [sighting("2018-04-20", MARKED, file=file) for file in files]
        self.files = sorted(files)
        self.tables = [write_rows(own / f"{n}.csv", rows[n::TABLES]) for n in range(TABLES)]

    def run(self, folder):
        with Catalog.open(folder) as catalog:
            for table in self.tables:
                yield commit_import(catalog, "Curator", read_sources([table]))

    def verify(self, folder, confirmed):
        added = len(contents(folder)["images"]) - 2 * PAIRS
        assert added in (confirmed * ROWS, (confirmed + 1) * ROWS), "an import is lost or partial"
        list(self.run(folder))
        with Catalog.open(folder) as catalog:
            new = list(catalog.snapshot().images.values())[2 * PAIRS :]
        assert sorted(image.photograph.file_name for image in new) == self.files
        check(folder)


class Reviewing(Work):
    def prepare(self):
        matches = [self.bench.match(*pair) for pair in self.pairs]
        self.answers = [(p, m, 95 + m % 5) for m in matches for p in self.bench.reviewers[:3]]

    def run(self, folder):
        with Catalog.open(folder) as catalog:
            for answer in self.answers:
                yield give_confidence(catalog, *answer)

    def verify(self, folder, confirmed):
        held = contents(folder)
        stored = [row[1:] for row in sorted(held["reviews"])]
        given = [(match, person.id, confidence) for person, match, confidence in self.answers]
        assert stored in (given[:confirmed], given[: confirmed + 1]), "a review is lost"
        assert sum(row[3] == "review" for row in held["log"]) == len(stored), "one is not logged"


class Merging(Work):
    def run(self, folder):
        with Catalog.open(folder) as catalog:
            for pair in self.pairs:
                yield merge(catalog, self.bench.curator, *pair, "The same scar")

    def verify(self, folder, confirmed):
        held = contents(folder)
        joined = sorted((whale, image) for image, whale, _ in held["identities"] if image != whale)
        assert joined in (self.pairs[:confirmed], self.pairs[: confirmed + 1]), "a merge is lost"
        assert sum(row[3] == "merge" for row in held["log"]) == len(joined), "one is not logged"


class Migrating:
    def __init__(self, scratch):
        pass

    def lay_out(self, folder, rng):
        shutil.unpack_archive(
            ROOT / f"tests/fixtures/catalogue-format-{rng.choice('12')}.zip", folder
        )
        self.before = contents(folder, without=("files", "alembic_version"))

    def run(self, folder):
        yield Catalog.open(folder).close()

    def verify(self, folder, confirmed):
        after = contents(folder)
        for table, rows in self.before.items():
            width = max(map(len, rows), default=0)
            assert {row[:width] for row in after[table]} == rows, f"{table} has changed"
        backups = list_backups(folder / "backups")
        assert backups and all(own.holdings for own in backups), "no sound backup was made"


class Restoring(Work):
    def prepare(self):
        self.backup = read_backup(back_up(self.bench.catalog))
        self.bench.match(1, 2, 99, 99, 99)

    def run(self, folder):
        yield restore(folder, self.backup, "Curator")

    def verify(self, folder, confirmed):
        held = contents(folder)
        restored = max(held["log"])[3] == "restore"
        assert restored or not confirmed, "the restore is lost"
        assert len(held["reviews"]) == (0 if restored else 3), "it is half restored"
        kept = [own.holdings.reviews for own in list_backups(folder / "backups")]
        assert 3 in kept or not restored, "the replaced database was not kept"


WORKS = {kind.__name__.lower(): kind for kind in (Importing, Reviewing, Merging, Migrating)}
OTHERS = {"restoring": Restoring}


@contextmanager
def _no_transaction(self, *, writing):
    with self.engine.connect() as connection:
        yield connection


def is_hot(folder):
    with suppress(FileNotFoundError), (folder / "catalogue.sqlite-journal").open("rb") as journal:
        return journal.read(len(_HOT)) == _HOT
    return False


def run_child(work, folder, kill_after, transactions=True, aimed=False):
    """Gives the writes confirmed, whether the child was killed, and the seconds that it ran."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            if not transactions:
                SingleFile.transaction = _no_transaction
            os.write(writing, b"!")
            for _ in work.run(folder):
                os.write(writing, b".")
            os._exit(0)
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading, "rb", buffering=0) as pipe:
        pipe.read(1)
        started = time.monotonic()
        if kill_after is not None:
            time.sleep(kill_after)
            peek = os.WEXITED | os.WNOHANG | os.WNOWAIT
            while aimed and not is_hot(folder) and not os.waitid(os.P_PID, child, peek):
                pass
            os.kill(child, signal.SIGKILL)
        confirmed = len(pipe.readall())
    seconds, status = time.monotonic() - started, os.waitpid(child, 0)[1]
    assert status == 0 or os.WIFSIGNALED(status), "the writer failed by itself"
    return confirmed, os.WIFSIGNALED(status), seconds


def kill_often(names, kills, seed, scratch, transactions=True, aimed=False):
    """`kills` of each work. A child that finished first is not counted, and is run again."""
    rng, tallies, failures = random.Random(seed), defaultdict(Counter), []
    folder = scratch / "victim"
    for name in names:
        work, tally, span = (WORKS | OTHERS)[name](scratch), tallies[name], None
        while tally["kills"] < kills:
            shutil.rmtree(folder, ignore_errors=True)
            work.lay_out(folder, rng)
            delay = span and rng.uniform(0, span)
            confirmed, killed, seconds = run_child(work, folder, delay, transactions, aimed)
            if not killed:  # the first run may have been slowed by something else
                span = min(span, 2 * seconds) if span else seconds
            journal = folder / "catalogue.sqlite-journal"
            tally["kills"] += killed
            if killed:
                tally["confirmed writes"] += confirmed
                tally["inside a transaction"] += journal.exists()
                tally["hot journal"] += is_hot(folder)
            try:
                with redirect_stdout(io.StringIO()):
                    check(folder)
                    work.verify(folder, confirmed)
            except Exception as error:
                tally["failures"] += 1
                failures.append(f"{name}: {str(error).splitlines()[:1]}")
    return tallies, failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--work", nargs="+", choices=[*WORKS, *OTHERS], default=[*WORKS])
    parser.add_argument("--without-transactions", action="store_true")
    parser.add_argument("--aimed", action="store_true")
    given = parser.parse_args()
    each = -(-given.kills // len(given.work))
    with tempfile.TemporaryDirectory() as own:
        found, failed = kill_often(
            given.work, each, given.seed, Path(own), not given.without_transactions, given.aimed
        )
    columns = "kills", "inside a transaction", "hot journal", "confirmed writes", "failures"
    print(*failed[:10], f"{'':10}  {'  '.join(columns)}", sep="\n")
    for title, counts in {**found, "all": sum(found.values(), Counter())}.items():
        print(f"{title:10}", *(f"{counts[column]:{len(column)}}" for column in columns), sep="  ")
    sys.exit(bool(failed))
