"""Put a backup in the place of a single-file catalogue's database, which may be damaged or gone."""

import secrets
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, select
from sqlalchemy.exc import DBAPIError

from catalog_schema import tables
from catalog_schema.database import FILE_NAME, FORMATS, TEAM_FILE, format_of, stamp, upgrade
from catalog_schema.single_file import DamagedError, SingleFile, explained
from estimators.errors import InputError, counted, name_some
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import NUMBERED, RESTORE
from workbench.catalog.safekeeping.backups import Backup, list_backups, origin_of
from workbench.catalog.safekeeping.copying import connect, first_damage
from workbench.files import replacing
from workbench.progress import Progress, silent

UNKNOWN_IDS = 100_000  # skipped where it cannot be read which were given out
_LOG = tables.log.name
_SHOWN = 8
Marks = Counter[str]
"""The last id that each table, and the log, has given out. `|` takes the higher of each."""


def require_single_file(folder: Path) -> None:
    if (folder / TEAM_FILE).exists():
        raise InputError(
            "A team's catalogue is restored by its owner, who first brings it back from the server "
            "(File, Team), then restores a backup, and then moves it to the server again."
        )


def work_lost(folder: Path, backup: Backup) -> list[str]:
    """What the catalogue's log has and the backup's lacks, in lines to show."""
    c = tables.log.c
    _require_readable(backup)
    with _reading(backup.file) as connection:
        held = set(connection.scalars(select(c.id)))
    lost = None
    with suppress(InputError, DBAPIError), _reading(folder / FILE_NAME) as connection:
        shared = max(held.intersection(connection.scalars(select(c.id))), default=0)
        later = select(c.actor, c.summary).where(c.id > shared).order_by(c.id.desc())
        lost = connection.execute(later).all()
    if lost is None:
        return [f"The present database cannot be read. Any work after {backup.when} will be lost."]
    if not lost:
        return ["No work will be lost: this backup has everything in the log."]
    people = [f"{name} ({n:,})" for name, n in Counter(row.actor for row in lost).most_common()]
    return [
        f"{counted(len(lost), 'action')} will be lost, by {name_some(people)}. Latest first:",
        *(f"  {row.actor}: {row.summary}" for row in lost[:_SHOWN]),
        *[f"  and {len(lost) - _SHOWN:,} more"] * (len(lost) > _SHOWN),
    ]


def restore(folder: Path, backup: Backup, actor: str, progress: Progress = silent) -> Path | None:
    """All or nothing. Returns where the database that was replaced is kept, if there was one."""
    require_single_file(folder)
    _require_readable(backup)
    _require_same_catalogue(folder, backup)
    file, backups = folder / FILE_NAME, folder / "backups"
    staged = backups / f".{secrets.token_hex(4)}-{FILE_NAME}"
    summary = f"Restored the backup of {backup.when}"
    try:
        progress("Checking the backup", 0, 1)
        backups.mkdir(exist_ok=True)
        shutil.copyfile(backup.file, staged)
        if damage := first_damage(staged):
            raise InputError(f"{backup.file.name} cannot be restored. {damage} Choose another.")
        with closing(SingleFile(staged)) as new, new.transaction(writing=True) as connection:
            if format_of(connection, backup.file) != FORMATS[-1]:
                upgrade(connection)
        marks = Marks()
        for other in (staged, *(own.file for own in list_backups(backups) if own.holdings)):
            with closing(connect(other)) as source:
                marks |= _marks(source) or Marks()
        progress("Restoring", 0, 1)
        with suppress(DamagedError):
            if file.is_file():
                return _write_over(file, staged, marks, actor, summary)
        _continue_from(staged, _with_margin(marks), actor, summary)
        return _replace(file, staged)
    except OSError as error:
        raise InputError(f"Nothing was restored in {folder}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            staged.unlink()


def restore_since(catalog: Catalog, after: int, through: int) -> str | None:
    """Who restored what between two revisions, if anyone did."""
    if through <= after:
        return None
    c = tables.log.c
    query = select(c.actor, c.summary).where(c.id.between(after + 1, through), c.action == RESTORE)
    with catalog.read() as connection:
        row = connection.execute(query.order_by(c.id.desc())).first()
    return f"{row.summary} ({row.actor})." if row else None


def _write_over(file: Path, staged: Path, marks: Marks, actor: str, summary: str) -> Path:
    """As one of SQLite's own transactions, so that other programs' connections stay good."""
    with explained(file.parent), closing(connect(file)) as present:
        # The lock is kept until the end: no write can fall between the copy and the restore.
        present.executescript("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; COMMIT")
        if (own := _marks(present)) is None:
            raise DamagedError(f"{file} is damaged.")
        kept = _unused(file, f"before-a-restore-{own[_LOG]}")
        with replacing(kept) as partial, closing(sqlite3.connect(partial)) as copy:
            present.backup(copy)
        _continue_from(staged, marks | own, actor, summary)
        with closing(connect(staged)) as source:
            source.backup(present)
    return kept


def _replace(file: Path, staged: Path) -> Path | None:
    kept = _unused(file, "damaged") if file.is_file() else None
    if kept:
        with replacing(kept) as partial:
            shutil.copyfile(file, partial)
    # SQLite would play an old journal back into the new file, and ruin it.
    for ending in ("-journal", "-wal", "-shm"):
        file.with_name(file.name + ending).unlink(missing_ok=True)
    staged.replace(file)
    return kept


def _continue_from(staged: Path, marks: Marks, actor: str, summary: str) -> None:
    """Number on from the present. A higher revision that names every table reloads all readers."""
    entry = {
        "id": marks[_LOG] + 1,
        "at": datetime.now(UTC).isoformat(timespec="seconds"),
        "actor": actor,
        "action": RESTORE,
        "summary": summary,
        "tables": " ".join(sorted(tables.metadata.tables)),
        "undoable": False,
        "changes": "[]",
    }
    with closing(SingleFile(staged)) as new, new.transaction(writing=True) as connection:
        connection.execute(tables.claims.delete())
        connection.execute(tables.counters.delete())
        if rows := [{"name": name, "last": n} for name, n in marks.items() if name != _LOG]:
            connection.execute(tables.counters.insert(), rows)
        connection.execute(tables.log.insert(), entry)


def _marks(database: sqlite3.Connection) -> Marks | None:
    query = f"SELECT name, last FROM counters UNION ALL SELECT '{_LOG}', max(id) FROM {_LOG}"
    try:
        return Marks({name: int(last) for name, last in database.execute(query)})
    except (sqlite3.DatabaseError, TypeError, ValueError):
        return None


def _with_margin(marks: Marks) -> Marks:
    return Marks({t.name: marks[t.name] + UNKNOWN_IDS for t in (*NUMBERED, tables.log)})


def _unused(file: Path, kind: str) -> Path:
    kept = file.parent / "backups" / f"{stamp()}-{kind}.sqlite"
    return kept.with_stem(f"{kept.stem}-{secrets.randbelow(10**6)}") if kept.exists() else kept


def _require_readable(backup: Backup) -> None:
    if backup.holdings is None:
        raise InputError(
            f"{backup.file.name} cannot be restored: it is damaged, is no backup of a catalogue, "
            "or was written by a newer Bowhead Workbench."
        )


def _require_same_catalogue(folder: Path, backup: Backup) -> None:
    """Also leaves a catalogue of a newer format alone."""
    if not (file := folder / FILE_NAME).is_file():
        if not ((folder / "backups").is_dir() or (folder / "pictures").is_dir()):
            raise InputError(f"{folder} is not a catalogue's folder.")
        return
    with suppress(DamagedError, DBAPIError), _reading(file) as connection:
        origin = origin_of(connection)
        format_of(connection, folder)
        if backup.holdings and origin != backup.holdings.origin:
            raise InputError(f"{backup.file} is a backup of another catalogue.")


@contextmanager
def _reading(file: Path) -> Iterator[Connection]:
    with closing(SingleFile(file)) as database, database.transaction(writing=False) as connection:
        yield connection
