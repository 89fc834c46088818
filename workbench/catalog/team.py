"""Move a catalogue to a PostgreSQL server and back, and say who may sign in to it."""

import shutil
from contextlib import closing, suppress
from pathlib import Path

from sqlalchemy import Connection, text

from catalog_schema.database import FILE_NAME, TEAM_FILE, copy_rows, stamp, upgrade
from catalog_schema.single_file import SingleFile
from catalog_schema.tables import people
from catalog_schema.team import members, rights
from catalog_schema.team.address import Address, Login
from catalog_schema.team.server import Server
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Person, folded, tidy
from workbench.catalog.transaction import Transaction
from workbench.files import write_text
from workbench.progress import Progress, silent


def move_to_server(
    catalog: Catalog, curator: Person, address: Address, login: Login, progress: Progress = silent
) -> Path:
    """Whoever signs in becomes the owner, as `curator`. The catalogue must then be opened anew.

    The old file and its backups hold everyone's confidences, so they leave the folder that is to
    be shared. This returns where they went.
    """
    if not isinstance(catalog.database, SingleFile):
        raise InputError("This catalogue is already on a server.")
    kept = address.own_folder() / "backups"
    catalog.database.copy_to(kept / f"{stamp()}-before-the-move.sqlite")
    with closing(Server(address, login)) as server, catalog.unlogged() as source:
        require_curator(Transaction(source, ""), curator)
        with server.transaction(writing=True) as target:
            _make_schema(target, address)
            upgrade(target)
            copy_rows(source, target, progress)
            rights.enforce(target)
            own = text("INSERT INTO logins VALUES (current_user, :person)")
            target.execute(own, {"person": curator.id})
            rights.run(
                target, f"ANALYZE {', '.join(t.name for t in people.metadata.sorted_tables)}"
            )
        write_text(catalog.folder / TEAM_FILE, address.toml())
    catalog.close()
    try:
        for old in (catalog.folder / "backups").glob("*.sqlite"):
            shutil.move(old, kept / old.name)
        (catalog.folder / FILE_NAME).unlink()
    except OSError as error:
        raise InputError(
            f"The catalogue is on the server, but {error.filename} could not be moved "
            f"({error.strerror}). It shows the reviewers' confidences: move it before sharing."
        ) from error
    return kept


def bring_back(catalog: Catalog) -> str:
    """Make it a single file again. Returns the new name of the server's copy, which is kept."""
    server = _owned(catalog)
    old = server.address.schema
    retired = f"{old}_until_{stamp().lower()}"
    with catalog.unlogged() as source:
        server.copy_from(source, catalog.folder / FILE_NAME)
        for person in members.logins(source).keys() - {members.signed_in(source)}:
            members.dismiss(source, person)
        # Whoever still has it open then fails, rather than writing where nobody will look.
        rights.run(source, f"ALTER SCHEMA {old} RENAME TO {retired}")
        rights.run(source, f"SET LOCAL search_path = {retired}")
        try:
            (catalog.folder / TEAM_FILE).unlink()
        except OSError as error:
            raise InputError(f"{TEAM_FILE} cannot be removed: {error.strerror}.") from error
    catalog.close()
    with suppress(OSError):  # they then stay on this computer, where Restore can be pointed
        shutil.copytree(
            server.address.own_folder() / "backups", catalog.folder / "backups", dirs_exist_ok=True
        )
    return retired


def add_member(catalog: Catalog, name: str, user: str, password: str | None = None) -> None:
    """Let a person, who may be new, sign in as `user`. A password makes that user on the server."""
    _owned(catalog)
    if not (name := tidy(name)):
        raise InputError("A person needs a name.")
    with catalog.write(catalog.signed_in_name(), "people", f"Added {name}", undoable=False) as tx:
        row = tx.get(people, folded=folded(name))
        person = row.id if row else tx.insert(people, name=name, folded=folded(name), curator=False)
        members.admit(tx.connection, person, user.strip(), password)
        tx.summary, tx.always_logged = f"Let {name} sign in as {user.strip()}", True


def remove_member(catalog: Catalog, name: str) -> None:
    _owned(catalog)
    with catalog.write(catalog.signed_in_name(), "people", undoable=False) as tx:
        if (row := tx.get(people, folded=folded(name))) is None:
            raise InputError(f"The catalogue has nobody called {name}.")
        members.dismiss(tx.connection, row.id)
        tx.summary, tx.always_logged = f"Stopped {row.name} from signing in", True


def logins(catalog: Catalog) -> dict[int, str]:
    """Each person's user on the server, by their id; nothing for a single file."""
    with catalog.read() as connection:
        return members.logins(connection) if catalog.is_team else {}


def _owned(catalog: Catalog) -> Server:
    if not isinstance(server := catalog.database, Server):
        raise InputError(f"{catalog.folder} is a single-file catalogue, not one on a server.")
    if server.backups is None:
        raise InputError("Only the catalogue's owner, who moved it to the server, can do this.")
    return server


def _make_schema(connection: Connection, address: Address) -> None:
    facts = (
        "SELECT current_user, current_setting('server_version_num')::int, "
        "current_setting('server_encoding'), has_database_privilege(current_database(), 'CREATE'), "
        "EXISTS (SELECT FROM pg_namespace WHERE nspname = :schema)"
    )
    row = connection.execute(text(facts), {"schema": address.schema}).one()
    user, version, encoding, may_create, exists = row
    if version < 140_000 or encoding != "UTF8":
        raise InputError(f"{address} must be PostgreSQL 14 or newer, with the encoding UTF8.")
    if exists:
        raise InputError(f"{address} already has a schema '{address.schema}'. Choose another name.")
    if not may_create:
        raise InputError(f"The user {user} may not create anything in the database {address}.")
    rights.run(connection, f"CREATE SCHEMA {address.schema}")
