"""Make backups of the database, and say what each holds."""

import re
import shutil
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from catalog_schema import tables
from catalog_schema.database import TEAM_FILE, format_of, stamp
from catalog_schema.single_file import SingleFile
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.loading import latest_revision
from workbench.catalog.records import day_text
from workbench.catalog.safekeeping.copying import copy_in_steps, first_damage
from workbench.catalog.safekeeping.thinning import thin
from workbench.files import clear_partials, replacing
from workbench.progress import Progress, silent

AUTOMATIC, REQUESTED = "automatic", "on-request"
_NAME = re.compile(r"(\d{8}T\d{6}Z)-(.+?)(-\d+)?\.sqlite")
_SPARE_BYTES = 20_000_000  # left on the disk, so that a backup is never why an answer fails


@dataclass(frozen=True)
class Holdings:
    """`origin` tells one catalogue from another: its code, and when it was made."""

    origin: str
    revision: int
    images: int
    whales: int
    matches: int
    reviews: int


@dataclass(frozen=True)
class Backup:
    """One that cannot be read has no `holdings`."""

    file: Path
    made: datetime
    kind: str
    holdings: Holdings | None

    @property
    def when(self) -> str:
        local = self.made.astimezone()
        return f"{day_text(local)} {local:%H:%M}"

    def cells(self) -> list[str]:
        """Under HEADINGS."""
        if (own := self.holdings) is None:
            return [self.when, f"{self.kind} (unreadable)", *"–" * 5]
        counts = own.revision, own.images, own.whales, own.matches, own.reviews
        return [self.when, self.kind, *(f"{count:,}" for count in counts)]


HEADINGS = ("Made", "Kind", "Revision", "Images", "Whales", "Matches", "Reviews")


def origin_of(connection: Connection) -> str:
    code = connection.scalar(select(tables.settings.c.value).filter_by(key="code"))
    made = connection.scalar(select(tables.log.c.at).order_by(tables.log.c.id).limit(1))
    return re.sub(r"[^\w ]", "", f"{code} {made}".removesuffix("+00:00"))


def read_backup(file: Path) -> Backup:
    if not file.is_file():
        raise InputError(f"{file}: there is no such backup.")
    made, kind, holdings = datetime.fromtimestamp(file.stat().st_mtime, UTC), file.stem, None
    if found := _NAME.fullmatch(file.name):
        with suppress(ValueError):
            made, kind = datetime.fromisoformat(found[1]), found[2].replace("-", " ")
    with (
        suppress(InputError, DBAPIError),
        closing(SingleFile(file)) as database,
        database.transaction(writing=False) as connection,
    ):
        format_of(connection, file)
        columns = tables.images.c.id, tables.identities.c.whale, tables.matches.c.id
        counts = (
            connection.execute(select(func.count(column.distinct()))).scalar_one()
            for column in (*columns, tables.reviews.c.id)
        )
        holdings = Holdings(origin_of(connection), latest_revision(connection), *counts)
    return Backup(file, made, "before an upgrade" if kind == "format" else kind, holdings)


def list_backups(backups: Path) -> list[Backup]:
    """Latest work first, whatever the clock said."""
    found = [read_backup(file) for file in backups.glob("[!.]*.sqlite") if file.is_file()]
    return sorted(found, key=lambda b: (b.holdings.revision if b.holdings else -1, b.made))[::-1]


def backups_of(catalog: Catalog) -> Path:
    if catalog.database.backups is None:
        raise InputError(
            "Only the catalogue's owner can back it up, because a backup holds everyone's reviews."
        )
    return catalog.database.backups


def is_due(catalog: Catalog) -> bool:
    """Whether there are images, and no backup of this revision."""
    if (backups := catalog.database.backups) is None:
        return False
    with catalog.read() as connection:
        revision = latest_revision(connection)
        if connection.scalar(select(tables.images.c.id).limit(1)) is None:
            return False
    held = (read_backup(file).holdings for file in backups.glob(f"[!.]*-{revision}.sqlite"))
    return not any(own and own.revision == revision for own in held)


def back_up(
    catalog: Catalog,
    kind: str = AUTOMATIC,
    progress: Progress = silent,
    *,
    into: Path | None = None,
    give_way: bool = False,
) -> Path:
    """A copy gets its name, and older ones are thinned, only once it has been found sound."""
    folder, database = backups_of(catalog), catalog.database
    file = (into or folder) / f"{stamp()}-{kind}-{catalog.revision()}.sqlite"
    clear_partials(file.parent)
    try:
        with replacing(file) as partial:
            if isinstance(database, SingleFile):
                _require_room(file.parent, database.file.stat().st_size)
                copy_in_steps(database.file, partial, progress, give_way)
            else:
                database.copy_to(partial)
            progress("Checking the backup", 0, 1)
            if damage := first_damage(partial):
                raise InputError(f"{damage} The earlier backups are kept: restore one of them.")
            progress("Checking the backup", 1, 1)
            if not catalog.is_team and (catalog.folder / TEAM_FILE).exists():
                raise InputError("The catalogue has moved to a server. Open it again.")
    except InputError as error:
        raise InputError(f"No backup was made. {error}") from error
    thin(file)
    return file


def _require_room(folder: Path, size: int) -> None:
    if (free := shutil.disk_usage(folder).free) < size + _SPARE_BYTES:
        raise InputError(
            f"The disk of {folder} is too full: it has {free / 1e6:,.0f} MB free, "
            f"and a backup needs {(size + _SPARE_BYTES) / 1e6:,.0f} MB."
        )
