"""Kills, a full disk and a read-only folder."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pytest

from estimators.errors import InputError
from tests.benchmarks import kills
from tests.support import MARKED, ROOT, Bench, contents, picture, sighting, write_rows
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import find_faults
from workbench.catalog.protocol import load_protocol
from workbench.catalog.safekeeping.backups import back_up, read_backup
from workbench.catalog.safekeeping.restoring import restore

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
NOBODY = 65534


@pytest.mark.parametrize("work", [*kills.WORKS, *kills.OTHERS])
def test_a_kill_loses_no_confirmed_write(work, tmp_path):
    tallies, failures = kills.kill_often([work], 2, 0, tmp_path)
    assert (tallies[work]["kills"], failures) == (2, [])


def test_the_kills_notice_a_write_that_was_confirmed_but_not_stored(tmp_path, monkeypatch):
    def pretend(self, folder):
        yield from range(3)
        time.sleep(0.05)

    monkeypatch.setattr(kills.Merging, "run", pretend)
    assert "a merge is lost" in kills.kill_often(["merging"], 1, 0, tmp_path)[1][0]


def attempts(home):
    """A bench, an old catalogue beside it, and every way of writing to them."""
    bench = Bench(home / "bench")
    bench.add(sighting("2004-04-20", MARKED), sighting("2011-04-20", MARKED))
    backup, match = read_backup(back_up(bench.catalog)), bench.match(1, 2)
    picture(home / "new.png", 9)
    new = write_rows(home / "new.csv", [sighting("2011-04-20", file="new.png")])
    protocol = load_protocol("unscored")
    shutil.unpack_archive(ROOT / "tests/fixtures/catalogue-format-1.zip", home / "old")
    bench.catalog.close()
    return bench, [
        lambda: bench.review(match, 99),
        lambda: bench.load(new),
        lambda: back_up(bench.catalog),
        lambda: restore(bench.catalog.folder, backup, "Curator"),
        lambda: Catalog.open(home / "old"),
        lambda: Catalog.create(home / "another", protocol, "Curator"),
    ]


def refusal(attempt):
    try:
        attempt()
    except InputError as error:
        return str(error)
    return "It was not refused."


def rows(home):
    return [contents(home / own, without=("files",)) for own in ("bench/catalogue", "old")]


@pytest.fixture
def small_disk(tmp_path):
    command = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", tmp_path]
    if not shutil.which("mount") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_a_full_disk_is_named_and_harms_nothing(small_disk):
    bench, writes = attempts(small_disk)
    before = rows(small_disk)
    with suppress(OSError):
        (small_disk / "filler").write_bytes(bytes(25 << 20))
    for said in map(refusal, writes):
        assert "full" in said or "No space" in said
    assert (rows(small_disk), find_faults(bench.catalog)) == (before, [])
    (small_disk / "filler").unlink()
    assert set(map(refusal, writes)) == {"It was not refused."}


def test_a_read_only_folder_is_named_and_harms_nothing():
    with tempfile.TemporaryDirectory() as scratch:  # pytest's own is closed to other users
        bench, writes = attempts(home := Path(scratch))
        before = rows(home)
        for path in (home, *home.rglob("*")):
            path.chmod(0o555 if path.is_dir() else 0o444)
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                if os.getuid() == 0:
                    os.setuid(NOBODY)
                said = [*map(refusal, writes), f"Faults: {find_faults(bench.catalog)}"]
                os.write(writing, "\n".join(said).encode())
            except BaseException as error:
                os.write(writing, repr(error).encode())
            finally:
                os._exit(0)
        os.close(writing)
        with os.fdopen(reading) as pipe:
            *refusals, checked = pipe.read().splitlines()
        os.waitpid(child, 0)
        assert (checked, len(refusals), rows(home)) == ("Faults: []", len(writes), before)
        for said in refusals:
            assert "read-only" in said or "Permission denied" in said
