"""A catalogue, and the one gate that every write to it goes through."""

import json
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from sqlalchemy import Connection

from catalog_schema import tables
from catalog_schema.database import FILE_NAME, TEAM_FILE, Database
from catalog_schema.single_file import SingleFile
from catalog_schema.team import members
from catalog_schema.team.address import Address, Login, SignInError
from catalog_schema.team.server import Server
from estimators.errors import InputError
from workbench.catalog.derivation import rederive, stored_protocol
from workbench.catalog.loading import SnapshotCache, latest_revision, load_people
from workbench.catalog.protocol import Protocol
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.touched import describe
from workbench.catalog.transaction import Change, Transaction
from workbench.vision.source import Source

_CODE_LETTERS = "BCDFGHJKLMNPQRSTVXZ"


@dataclass(frozen=True)
class Notice:
    """Sent to every listener after a write has been committed."""

    revision: int
    summary: str
    tables: frozenset[str]


class Catalog:
    """An open catalogue folder. It may be used from several threads."""

    def __init__(self, folder: Path, database: Database) -> None:
        self.folder = folder.resolve()
        self.database = database
        self.listeners: list[Callable[[Notice], None]] = []
        self._cache = SnapshotCache()

    @classmethod
    def open(cls, folder: Path, login: Login | None = None) -> Self:
        """`login` is for a team's catalogue; without it, whoever last signed in here is tried."""
        folder = catalog_folder(folder)
        if not (folder / TEAM_FILE).is_file():
            return cls(folder, SingleFile.open(folder))
        return cls(folder, Server.open(Address.read(folder), login or Login()))

    @classmethod
    def create(cls, folder: Path, protocol: Protocol, actor: str, code: str = "") -> Self:
        """`code` starts the label of each unnamed whale, so that no two catalogues' labels meet."""
        if is_catalog(folder):
            raise InputError(f"{folder} is already a catalogue.")
        building = folder / ".new"
        try:
            if folder.exists() and any(not p.name.startswith(".") for p in folder.iterdir()):
                raise InputError(f"{folder} is not empty. A new catalogue needs its own folder.")
            shutil.rmtree(building, ignore_errors=True)
            building.mkdir(parents=True)
            code = code or "".join(secrets.choice(_CODE_LETTERS) for _ in range(3))
            summary = f"Created the catalogue with the protocol {protocol.name}"
            with (
                cls(building, SingleFile.create(building / FILE_NAME)) as new,
                new.write(actor, "create", summary, undoable=False) as tx,
            ):
                tx.insert(tables.settings, key="protocol", value=protocol.text)
                tx.insert(tables.settings, key="code", value=code)
            (building / FILE_NAME).replace(folder / FILE_NAME)
            building.rmdir()
        except OSError as error:
            raise InputError(f"{folder} cannot be made a catalogue: {error.strerror}.") from error
        return cls.open(folder)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _transaction(self, writing: bool) -> AbstractContextManager[Connection]:
        return self.database.transaction(writing=writing)

    def read(self) -> AbstractContextManager[Connection]:
        return self._transaction(writing=False)

    def unlogged(self) -> AbstractContextManager[Connection]:
        """A writer's lock, for what is no part of the record: a rehearsal, or a claim on work."""
        return self._transaction(writing=True)

    @contextmanager
    def write(
        self,
        actor: str,
        action: str,
        summary: str = "",
        *,
        undoable: bool = True,
        reverts: int | None = None,
    ) -> Iterator[Transaction]:
        """One transaction, one entry in the log, one step to undo, one notice.

        Identity is derived anew before the commit. A write that changes nothing leaves no trace.
        """
        with self._transaction(writing=True) as connection:
            tx = Transaction(connection, summary)
            yield tx
            if not (tx.changes or tx.always_logged):
                return
            derived = rederive(connection, tx.changes)
            moved = {change.table for change in tx.changes} | derived.keys()
            notice = Notice(latest_revision(connection) + 1, tx.summary, frozenset(moved))
            entry = {
                "id": notice.revision,
                "at": datetime.now(UTC).isoformat(timespec="seconds"),
                "actor": actor,
                "action": action,
                "summary": tx.summary,
                "tables": " ".join(sorted(moved)),
                "undoable": undoable,
                "reverts": reverts,
                "changes": _to_json(tx.changes),
                "touched": describe(tx.changes, derived),
            }
            connection.execute(tables.log.insert(), entry)
        for listener in self.listeners:
            listener(notice)

    def snapshot(self, within: Connection | None = None) -> Snapshot:
        """The whole catalogue at one revision. A write must take it before changing anything."""
        if within is not None:
            return self._cache.get(within)
        with self.read() as connection:
            return self._cache.get(connection)

    def revision(self) -> int:
        with self.read() as connection:
            return latest_revision(connection)

    def protocol(self) -> Protocol:
        with self.read() as connection:
            return stored_protocol(connection)

    @property
    def is_team(self) -> bool:
        return isinstance(self.database, Server)

    def signed_in(self) -> Person | None:
        """Whom the server knows this user as. None on a single file, where names are on trust."""
        if not self.is_team:
            return None
        with self.read() as connection:
            person = load_people(connection).get(members.signed_in(connection) or 0)
        if person is None:
            raise SignInError("This user is retired, or is not tied to any of the team's people.")
        return person

    def signed_in_name(self, otherwise: str = "") -> str:
        return person.name if (person := self.signed_in()) else otherwise

    def is_simulated(self) -> bool:
        with self.read() as connection:
            return Transaction(connection, "").get(tables.settings, key="simulated") is not None

    def people(self) -> dict[int, Person]:
        """Quicker than a snapshot, where nothing else is wanted."""
        with self.read() as connection:
            return load_people(connection)

    def require_not_own_file(self, path: Path) -> None:
        """An export must never land on the database or a picture."""
        target = path.resolve()
        own = (self.folder / name for name in (FILE_NAME, TEAM_FILE, "pictures", "backups"))
        if any(target.is_relative_to(part) for part in own):
            raise InputError(f"{path} is part of the catalogue itself. Choose another file.")

    def picture_of(self, image: Image) -> Path | None:
        return self.folder / image.photograph.path if image.photograph else None

    def source_of(self, image: Image) -> Source | None:
        frame = image.photograph
        return Source(frame.sha256, self.folder / frame.path, image.crop) if frame else None


def _to_json(changes: list[Change]) -> str:
    """A piece at a time: one call for a whole import would hold every other thread up."""
    pieces = (changes[start : start + 2_000] for start in range(0, len(changes), 2_000))
    return f"[{','.join(json.dumps(piece, separators=(',', ':'))[1:-1] for piece in pieces)}]"


def is_catalog(folder: Path) -> bool:
    return (folder / FILE_NAME).is_file() or (folder / TEAM_FILE).is_file()


def catalog_folder(path: Path) -> Path:
    """People also choose the file inside."""
    return path.parent if path.name in (FILE_NAME, TEAM_FILE) else path
