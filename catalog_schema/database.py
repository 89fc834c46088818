"""What both kinds of database offer: transactions, formats, and copies."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect, select

from catalog_schema import tables
from estimators.errors import InputError

FILE_NAME = "catalogue.sqlite"
TEAM_FILE = "team.toml"  # says where the server is; a folder that has one has no FILE_NAME in use
FORMATS = ("1", "2", "3", "4")  # every one there has been, oldest first; each an Alembic revision
BUSY_SECONDS = 30


class Database(ABC):
    """`backups` is the folder for copies; None for someone who may not read everything."""

    engine: Engine
    backups: Path | None

    @abstractmethod
    def transaction(self, *, writing: bool) -> AbstractContextManager[Connection]:
        """All or nothing. Writers take turns, so what one checks is still true as it commits."""

    @abstractmethod
    def copy_to(self, file: Path) -> None:
        """Write a consistent single-file copy, even while others work. It is whole or absent."""

    @abstractmethod
    def damage(self, connection: Connection) -> list[str]:
        """What the database's own checks find."""

    def stop_waiting(self) -> None:  # noqa: B027
        """From now on, fail at once rather than wait for a server to come back."""

    def close(self) -> None:
        self.engine.dispose()


def stamp() -> str:
    """The start of a backup's name."""
    return datetime.now(UTC).strftime("%Y%m%dT%H%M%SZ")


def format_of(connection: Connection, name: object) -> str:
    """A format that this program knows. A newer one is refused before anything is touched."""
    if not inspect(connection).has_table("alembic_version"):
        raise InputError(f"{name} is not a catalogue: its database has no format number.")
    found = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
    if found not in FORMATS:
        raise InputError(
            f"{name} was written by a newer Bowhead Workbench (format {found}). "
            "Update the program to open it. Nothing was changed."
        )
    return found


def upgrade(connection: Connection, to: str = "") -> None:
    """Within the caller's transaction, so that a crash leaves the old format whole."""
    # Alembic is slow to import, and is needed only here.
    from alembic import command
    from alembic.config import Config

    config = Config()
    scripts = Path(__file__).parent / "migrations"
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, to or FORMATS[-1])


def copy_rows(
    source: Connection, target: Connection, tick: Callable[[str, int, int], None] | None = None
) -> None:
    """Fill an empty database of the source's format, which need not be the current one."""
    names = set(inspect(target).get_table_names()) - {tables.claims.name}
    own = [table for table in tables.metadata.sorted_tables if table.name in names]
    for done, table in enumerate(own):
        columns = [table.c[column["name"]] for column in inspect(target).get_columns(table.name)]
        rows = source.execute(select(*columns).order_by(*table.primary_key))
        for some in rows.mappings().partitions(2_000):
            if tick:
                tick("Copying the catalogue", done, len(own))
            target.execute(table.insert(), [dict(row) for row in some])
