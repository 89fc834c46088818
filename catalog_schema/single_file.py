"""A catalogue's tables in one SQLite file."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, QueuePool, create_engine, event
from sqlalchemy.exc import DBAPIError, DisconnectionError

from catalog_schema.database import (
    BUSY_SECONDS,
    FILE_NAME,
    FORMATS,
    TEAM_FILE,
    Database,
    format_of,
    stamp,
    upgrade,
)
from estimators.errors import InputError

_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program is keeping it locked",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_READONLY: "its folder or file is read-only, or the file has been moved",
    sqlite3.SQLITE_CANTOPEN: f"{FILE_NAME} cannot be opened, or its folder is read-only",
    sqlite3.SQLITE_IOERR: "the disk is full, failing or disconnected",
    sqlite3.SQLITE_CORRUPT: f"{FILE_NAME} is damaged",
    sqlite3.SQLITE_NOTADB: f"{FILE_NAME} is damaged, or is not a database",
}


class DamagedError(InputError):
    """The database of the catalogue in `folder` is unreadable or gone. A backup is the remedy."""

    def __init__(self, message: str, folder: Path | None = None) -> None:
        super().__init__(message)
        self.folder = folder


class SingleFile(Database):
    def __init__(self, file: Path, new: bool = False) -> None:
        def connect() -> sqlite3.Connection:
            if not new and not file.is_file():
                raise InputError(
                    f"{file} has gone: was the catalogue moved, or its disk unplugged?"
                )
            return sqlite3.connect(
                file, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
            )

        self.file, self.backups = file, file.parent / "backups"
        self.engine = create_engine(
            "sqlite://", creator=connect, poolclass=QueuePool, hide_parameters=True
        )
        event.listen(self.engine, "connect", _configure)
        event.listen(self.engine, "checkout", self._require_same_file)

    @classmethod
    def create(cls, file: Path) -> Self:
        database = cls(file, new=True)
        with database.transaction(writing=True) as connection:
            upgrade(connection)
        return database

    @classmethod
    def open(cls, folder: Path) -> Self:
        """An older format is backed up and upgraded; a newer one is left alone."""
        file = folder / FILE_NAME
        if not (file.is_file() and file.stat().st_size) and any(folder.glob("backups/*.sqlite")):
            raise DamagedError(
                f"{folder} has backups, but its {FILE_NAME} is missing or empty. Restore a backup.",
                folder,
            )
        if not file.is_file():
            cause = f"it has no {FILE_NAME}" if folder.is_dir() else "there is no such folder"
            raise InputError(f"{folder} is not a catalogue: {cause}.")
        database = cls(file)
        try:
            with database.transaction(writing=False) as connection:
                found = format_of(connection, folder)
            if found != FORMATS[-1]:
                database.copy_to(folder / "backups" / f"{stamp()}-format-{found}.sqlite")
                with database.transaction(writing=True) as connection:
                    upgrade(connection)
        except BaseException:
            database.close()
            raise
        return database

    @contextmanager
    def transaction(self, *, writing: bool) -> Iterator[Connection]:
        with explained(self.file.parent), self.engine.connect() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
            if writing and self.file.name == FILE_NAME and self.file.with_name(TEAM_FILE).exists():
                raise InputError("This catalogue has moved to a server. Open it again.")
            yield connection
            connection.commit()

    def copy_to(self, file: Path) -> None:
        def write(partial: Path) -> None:
            with (
                closing(sqlite3.connect(self.file, timeout=BUSY_SECONDS)) as source,
                closing(sqlite3.connect(partial)) as copy,
            ):
                source.execute("BEGIN")
                source.execute("PRAGMA schema_version")  # or `backup` would wait for ever on a lock
                source.backup(copy)

        write_whole(file, write)

    def damage(self, connection: Connection) -> list[str]:
        pages = connection.exec_driver_sql("PRAGMA integrity_check").scalars()
        return [f"The database is damaged: {line}" for line in pages if line != "ok"] or [
            f"A row of '{row[0]}' refers to one of '{row[2]}' that does not exist."
            for row in connection.exec_driver_sql("PRAGMA foreign_key_check")
        ]

    def _require_same_file(self, _: object, record: Any, __: object) -> None:
        """A restore or a sync program can replace the file, whose old self would be read on."""
        with suppress(OSError):
            if record.info.setdefault("inode", inode := self.file.stat().st_ino) != inode:
                raise DisconnectionError


def write_whole(file: Path, write: Callable[[Path], None]) -> None:
    """Have a database written beside `file`, which it replaces only once it is whole."""
    partial = file.with_suffix(".partial")

    def clear() -> None:
        for leftover in (partial, partial.with_name(f"{partial.name}-journal")):
            leftover.unlink(missing_ok=True)

    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        clear()
        with explained():
            write(partial)
        partial.replace(file)
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            clear()


@contextmanager
def explained(folder: Path | None = None) -> Iterator[None]:
    """Put SQLite's failures in plain words. `folder` is the catalogue's, if it is known."""
    try:
        yield
    except (DBAPIError, sqlite3.Error) as error:
        code = getattr(getattr(error, "orig", error), "sqlite_errorcode", 0) & 0xFF
        if code not in _CAUSES:
            raise
        message = f"The catalogue cannot be used: {_CAUSES[code]}. Nothing was changed."
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise DamagedError(f"{message} Restore a backup.", folder) from error
        raise InputError(message) from error


def _configure(connection: sqlite3.Connection, _: Any) -> None:
    # The rollback journal is kept, not WAL: the database is then one file at rest, so a folder
    # that is copied or synced is whole.
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
