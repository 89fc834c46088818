"""Copy and verify SQLite files without keeping anyone who works on them waiting."""

import os
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from catalog_schema.database import BUSY_SECONDS
from catalog_schema.single_file import DamagedError, SingleFile, explained
from estimators.errors import InputError
from workbench.progress import Progress

PAGES_A_STEP = 256  # a megabyte, which is all that a writer can have to wait for
_STEPS_A_FLUSH = 8
_RESTARTS = 3


class DisturbedError(Exception):
    """The catalogue was written while it was being copied."""


def copy_in_steps(file: Path, copy: Path, progress: Progress, give_way: bool) -> None:
    """A reader locks writers out, so the lock is let go after each step.

    A write between two steps spoils the copy. With `give_way` that raises DisturbedError;
    without, it is tried again, and at last made in one step, for which writers must wait.
    """
    for _ in range(_RESTARTS):
        try:
            return _copy(file, copy, progress, PAGES_A_STEP)
        except DisturbedError:
            if give_way:
                raise
    return _copy(file, copy, progress, -1)


def _copy(file: Path, copy: Path, progress: Progress, pages: int) -> None:
    left, steps, moved_at = float("inf"), 0, time.monotonic()

    def stepped(status: int, remaining: int, total: int) -> None:
        nonlocal left, steps, moved_at
        progress("Backing up", total - remaining, total)
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            if time.monotonic() - moved_at > BUSY_SECONDS:
                raise InputError("Another program is keeping the catalogue locked.")
        elif status == sqlite3.SQLITE_OK:
            if remaining >= left:
                raise DisturbedError
            left, steps, moved_at = remaining, steps + 1, time.monotonic()
            if steps % _STEPS_A_FLUSH == 0:  # or an answer's flush could queue behind all of this
                os.fsync(written.fileno())
            time.sleep(0.002)  # in which a waiting writer gets its turn

    with (
        explained(file.parent),
        copy.open("wb") as written,
        closing(connect(file, timeout=0)) as source,
        closing(sqlite3.connect(copy)) as target,
    ):
        # The last step would otherwise flush the copy while it still held the lock.
        target.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        source.backup(target, pages=pages, progress=stepped, sleep=0.05)


def connect(file: Path, timeout: float = BUSY_SECONDS) -> sqlite3.Connection:
    if not file.is_file():
        raise InputError(f"{file} has gone: was it moved, or its disk unplugged?")
    return sqlite3.connect(file, timeout=timeout, isolation_level=None)


def first_damage(file: Path) -> str | None:
    try:
        with closing(SingleFile(file)) as database, database.transaction(writing=False) as reading:
            return next(iter(database.damage(reading)), None)
    except DamagedError:
        return "The database is damaged."
