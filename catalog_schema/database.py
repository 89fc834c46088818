"""Create, open and upgrade a catalogue's database."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, QueuePool, create_engine, event
from sqlalchemy.exc import DBAPIError, IntegrityError

from estimators.errors import InputError

FILE_NAME = "catalogue.sqlite"
FORMATS = ("1", "2")  # every format there has been, oldest first; each is an Alembic revision
_BUSY_SECONDS = 30


def create_database(folder: Path) -> Engine:
    engine = _engine(folder / FILE_NAME, "rwc")
    _upgrade(engine)
    return engine


def open_database(folder: Path) -> Engine:
    """Open a catalogue. An older format is backed up and upgraded; a newer one is left alone."""
    file = folder / FILE_NAME
    if not file.is_file():
        cause = f"it has no {FILE_NAME}" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder} is not a catalogue: {cause}.")
    engine = _engine(file, "rw")
    try:
        found = _format(engine, folder)
        if found not in FORMATS:
            raise InputError(
                f"{folder} was written by a newer Bowhead Workbench (format {found}). "
                "Update the program to open it. Nothing was changed."
            )
        if found != FORMATS[-1]:
            stamp = datetime.now(UTC).strftime("%Y%m%dT%H%M%SZ")
            copy_database(file, folder / "backups" / f"{stamp}-format-{found}.sqlite")
            _upgrade(engine)
    except BaseException:
        engine.dispose()
        raise
    return engine


def copy_database(file: Path, target: Path) -> None:
    """A consistent copy, even while others write."""
    target.parent.mkdir(exist_ok=True)
    partial = target.with_suffix(".partial")
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(partial)) as copy:
        source.backup(copy)
    partial.replace(target)


@contextmanager
def transaction(engine: Engine, *, writing: bool) -> Iterator[Connection]:
    """All or nothing. A writer locks first, so that what it checks is still true as it commits."""
    try:
        with engine.connect() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
            yield connection
            connection.commit()
    except IntegrityError:
        raise
    except DBAPIError as error:
        if (cause := _cause(error)) is None:
            raise
        raise InputError(f"The catalogue cannot be used: {cause}. Nothing was changed.") from error


def _cause(error: DBAPIError) -> str | None:
    return {
        sqlite3.SQLITE_BUSY: "another program is keeping it locked",
        sqlite3.SQLITE_FULL: "the disk is full",
        sqlite3.SQLITE_READONLY: "its folder or file is read-only",
        sqlite3.SQLITE_CANTOPEN: f"{FILE_NAME} cannot be opened, or its folder is read-only",
        sqlite3.SQLITE_IOERR: "the disk is full, failing or disconnected",
        sqlite3.SQLITE_CORRUPT: f"{FILE_NAME} is damaged",
        sqlite3.SQLITE_NOTADB: f"{FILE_NAME} is damaged, or is not a database",
    }.get(getattr(error.orig, "sqlite_errorcode", 0) & 0xFF)


def _engine(file: Path, mode: str) -> Engine:
    def connect() -> sqlite3.Connection:
        if mode == "rw" and not file.is_file():
            raise InputError(f"{file} has gone: was the catalogue moved, or its disk unplugged?")
        return sqlite3.connect(
            file, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
        )

    engine = create_engine("sqlite://", creator=connect, poolclass=QueuePool)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        # The rollback journal is kept, not WAL: the database is then one file at rest, so a
        # folder that is copied or synced is whole.
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")

    return engine


def _format(engine: Engine, folder: Path) -> str:
    with transaction(engine, writing=False) as connection:
        names = connection.exec_driver_sql("SELECT name FROM sqlite_master").scalars().all()
        if "alembic_version" not in names:
            raise InputError(f"{folder} is not a catalogue: its {FILE_NAME} has no format number.")
        return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def _upgrade(engine: Engine) -> None:
    # Alembic is slow to import, and is needed only here.
    from alembic import command
    from alembic.config import Config

    config = Config()
    scripts = Path(__file__).parent / "migrations"
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    with transaction(engine, writing=True) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, FORMATS[-1])
