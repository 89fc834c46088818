"""The people who work on a catalogue. On a single-file catalogue, names are taken on trust."""

import json

from sqlalchemy import Connection, select

from catalog_schema.tables import people, settings
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Person, folded, tidy
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import AnyRow, Change, Transaction

# The log knows people by name, so a name stays its bearer's after they are renamed.
_FORMER = "former_names_{}"  # a setting for each person who has any


def join(catalog: Catalog, name: str) -> Person:
    """The person who has or had this name, however it is capitalised; else a new one.

    The first to join a catalogue is its curator.
    """
    name = _checked(name)
    if person := catalog.signed_in():
        if folded(name) != folded(person.name):
            raise InputError(f"You are signed in as {person.name}, so cannot work as {name}.")
        return person
    with catalog.write(name, "join", f"{name} joined", undoable=False) as tx:
        if (row := _bearer(tx, name)) is not None:
            return Person(row.id, row.name, row.curator, bool(row.retired))
        curator = not _curators(tx)
        number = tx.insert(people, name=name, folded=folded(name), curator=curator)
    return Person(number, name, curator)


def add_person(catalog: Catalog, by: Person, name: str) -> None:
    name = _checked(name)
    with catalog.write(by.name, "people", f"Added {name}") as tx:
        require_curator(tx, by)
        _require_free(tx, name, None)
        tx.insert(people, name=name, folded=folded(name), curator=False)


def rename_person(catalog: Catalog, by: Person, person: Person, name: str) -> Remarks:
    name = _checked(name)
    # Whoever renames themselves will ask for Undo under the new name.
    with catalog.write(name if by.id == person.id else by.name, "people") as tx:
        require_curator(tx, by)
        _require_free(tx, name, person.id)
        if (old := tx.require(people, person.id).name) == name:
            return Remarks()
        tx.summary = f"Renamed {old} to {name}"
        tx.put(people, {"id": person.id}, name=name, folded=folded(name))
        former = json.dumps([*dict.fromkeys([*_former(tx, person.id), old])])
        tx.put(settings, {"key": _FORMER.format(person.id)}, value=former)
    return Remarks(
        [f"Earlier actions stay in the log under {old}; Undo and a search for {name} find them."]
    )


def set_curator(catalog: Catalog, by: Person, person: Person, curator: bool) -> None:
    summary = f"Made {person.name} {'a' if curator else 'no longer a'} curator"
    with catalog.write(by.name, "people", summary) as tx:
        require_curator(tx, by)
        _require_another(catalog, by, person)
        if curator and tx.require(people, person.id).retired:
            raise InputError(f"{person.name} is retired. Bring them back first.")
        tx.put(people, {"id": person.id}, curator=curator)
        _keep_a_curator(tx, by)


def set_retired(catalog: Catalog, by: Person, person: Person, retired: bool) -> None:
    """A retired person's work stands, but they no longer curate and their name is not offered."""
    summary = f"{'Retired' if retired else 'Brought back'} {person.name}"
    with catalog.write(by.name, "people", summary) as tx:
        require_curator(tx, by)
        _require_another(catalog, by, person)
        if bool(tx.require(people, person.id).retired) != retired:
            tx.put(people, {"id": person.id}, retired=retired, curator=False)
            _keep_a_curator(tx, by)


def former_names(snapshot: Snapshot, person: Person) -> list[str]:
    names = json.loads(snapshot.settings.get(_FORMER.format(person.id), "[]"))
    return [name for name in names if name != person.name]


def names_of(connection: Connection, name: str) -> list[str]:
    """All under which the log may know this person."""
    tx = Transaction(connection, "")
    row = tx.get(people, folded=folded(name))
    return [name, *(_former(tx, row.id) if row else ())]


def require_curator(tx: Transaction, person: Person) -> None:
    if not tx.require(people, person.id).curator:
        raise InputError(f"Only a curator can do this, and {person.name} is not one.")


def _require_another(catalog: Catalog, by: Person, person: Person) -> None:
    """The server would refuse the rest of the write, once the curator had stepped down."""
    if by.id == person.id and catalog.is_team and catalog.database.backups is None:
        raise InputError("On a server you cannot step down by yourself. Ask another curator.")


def _keep_a_curator(tx: Transaction, by: Person) -> None:
    """Make the write rest on someone who stays a curator, so no undo or redo can leave none."""
    if not (curators := _curators(tx)):
        raise InputError("A catalogue needs at least one curator.")
    if tx.changes:
        witness = {"id": by.id if by.id in curators else curators[0]}
        tx.apply([Change(people.name, witness, {"curator": True}, {"curator": True})])


def _curators(tx: Transaction) -> list[int]:
    query = select(people.c.id).where(people.c.curator).order_by(people.c.id)
    return list(tx.connection.execute(query).scalars())


def _former(tx: Transaction, person: int) -> list[str]:
    row = tx.get(settings, key=_FORMER.format(person))
    return json.loads(row.value) if row else []


def _bearer(tx: Transaction, name: str) -> AnyRow | None:
    everyone = tx.connection.execute(select(people)).all()
    earlier = (row for row in everyone if folded(name) in map(folded, _former(tx, row.id)))
    return tx.get(people, folded=folded(name)) or next(earlier, None)


def _require_free(tx: Transaction, name: str, for_person: int | None) -> None:
    if (row := _bearer(tx, name)) and row.id != for_person:
        raise InputError(
            f"There is already a person called {row.name}."
            if row.folded == folded(name)
            else f"{row.name} was once called {name}, and the log still uses that name."
        )


def _checked(name: str) -> str:
    if not (name := tidy(name)):
        raise InputError("A person needs a name.")
    return name
