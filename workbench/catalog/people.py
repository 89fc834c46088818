"""The people who work on a catalogue. On a single-file catalogue, names are taken on trust."""

from sqlalchemy import func, select

from catalog_schema.tables import people
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Person, folded, tidy
from workbench.catalog.transaction import Transaction


def join(catalog: Catalog, name: str) -> Person:
    """The person of this name, however it is capitalised; a new one if there is none.

    The first to join a catalogue is its curator.
    """
    if not (name := tidy(name)):
        raise InputError("A person needs a name.")
    with catalog.write(name, "join", f"{name} joined", undoable=False) as tx:
        if (row := tx.get(people, folded=folded(name))) is not None:
            return Person(row.id, row.name, row.curator)
        curator = _curators(tx) == 0
        number = tx.insert(people, name=name, folded=folded(name), curator=curator)
    return Person(number, name, curator)


def set_curator(catalog: Catalog, by: Person, person: Person, curator: bool) -> None:
    summary = f"Made {person.name} {'a' if curator else 'no longer a'} curator"
    with catalog.write(by.name, "people", summary, undoable=False) as tx:
        require_curator(tx, by)
        tx.put(people, {"id": person.id}, curator=curator)
        if _curators(tx) == 0:
            raise InputError("A catalogue needs at least one curator.")


def require_curator(tx: Transaction, person: Person) -> None:
    if not tx.require(people, person.id).curator:
        raise InputError(f"Only a curator can do this, and {person.name} is not one.")


def _curators(tx: Transaction) -> int:
    return int(tx.connection.execute(select(func.count()).where(people.c.curator)).scalar_one())
