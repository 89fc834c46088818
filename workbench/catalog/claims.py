"""Who is at work on what, so that two people are not given the same.

A claim lapses unless it is renewed, so a closed laptop holds nothing for long. Claims are no part
of the record: they are not logged, and losing them loses no work.
"""

import datetime as dt
from collections.abc import Callable, Collection

from sqlalchemy import Connection, extract, func, select

from catalog_schema.tables import claims, packet_items, packets
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Person
from workbench.catalog.search_plan import Cell

LEASE_SECONDS = 30 * 60
_NOW = extract("epoch", func.now())  # by the database's clock, since laptops' clocks differ
SCORING_DAY, SCORING_IMAGE = "score day", "score image"


def search_kind(cell: Cell) -> str:
    return f"search {cell.phase} against {cell.against}"


def work_name(kind: str, item: int | dt.date) -> str:
    """The item is the id of an image or of a query's first image, or else a day."""
    return f"{kind}: {item.toordinal() if isinstance(item, dt.date) else item}"


def taken(connection: Connection, person: Person | None, kind: str) -> set[int]:
    """The items of one kind that others have claimed, or that are out in a packet."""
    claimed = select(claims.c.work).where(
        claims.c.person_id != (person.id if person else 0), claims.c.until >= _NOW
    )
    sent = select(packet_items.c.work).join(packets).where(packets.c.reserves, ~packet_items.c.done)
    names = (name.rpartition(": ") for name in connection.scalars(claimed.union_all(sent)))
    return {int(item) for own, _, item in names if own == kind}


def claim(
    catalog: Catalog,
    person: Person,
    kind: str,
    item: int,
    keeping: Collection[int] = (),
    still_wanted: Callable[[Connection], bool] = lambda _: True,
) -> bool:
    """Take one item, unless someone was quicker, and let go of all others but `keeping`."""
    with catalog.unlogged() as connection:
        if item in taken(connection, person, kind) or not still_wanted(connection):
            return False
        kept = [work_name(kind, other) for other in keeping if other != item]
        mine = (claims.c.person_id == person.id) & claims.c.work.not_in(kept)
        connection.execute(claims.delete().where(mine | (claims.c.until < _NOW)))
        own = {"work": work_name(kind, item), "person_id": person.id}
        connection.execute(claims.insert().values(**own, until=_NOW + LEASE_SECONDS))
    return True


def renew(connection: Connection, person: Person, kind: str, item: int) -> int | None:
    """Extend this person's claims. Gives the id of anyone else who has taken this item over."""
    mine = claims.update().where(claims.c.person_id == person.id)
    connection.execute(mine.values(until=_NOW + LEASE_SECONDS))
    holder = select(claims.c.person_id).where(claims.c.work == work_name(kind, item))
    others = holder.where(claims.c.person_id != person.id, claims.c.until >= _NOW)
    return next(iter(connection.scalars(others).all()), None)


def release(catalog: Catalog, person: Person) -> None:
    mine = claims.c.person_id == person.id
    with catalog.read() as connection:
        if connection.execute(select(claims).where(mine)).first() is None:
            return
    with catalog.unlogged() as connection:
        connection.execute(claims.delete().where(mine))
