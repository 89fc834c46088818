"""Roles, and the link from a calf or yearling to its cow's image."""

from collections.abc import Collection

from sqlalchemy import select

from catalog_schema.tables import images
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.cows import COW_OF
from workbench.catalog.records import Person, Role
from workbench.catalog.transaction import AnyRow, Transaction, rows_among


def give_role(
    catalog: Catalog,
    person: Person,
    image: int,
    role: Role | None,
    nearby: Collection[int] = (),
    seen: Collection[Role | None] = (None, *Role),
) -> None:
    """Set a role, and link a pair that leaves no doubt: in the frame, or else among `nearby`.

    A role that is not among those `seen` was given meanwhile, and is not overwritten.
    """
    with catalog.write(person.name, "role") as tx:
        tx.summary = f"Gave image {image} {f'the role {role.label}' if role else 'no role'}"
        if (row := tx.require(images, image)).role != role:
            if row.role not in seen:
                now = Role(row.role).label if row.role else "none"
                raise InputError(f"Someone set the role of image {image} to {now} meanwhile.")
            unlink_young(tx, row.key)
            tx.put(images, {"id": image}, role=role and role.value, cow_image_id=None)
        young_role = next((young for young, cow in COW_OF.items() if role in (young, cow)), None)
        if young_role is None:
            return
        around = _around(tx, row, nearby)
        for group in ([r for r in around if r.photograph_id == row.photograph_id], around):
            taken = {r.cow_image_id for r in group}
            young = [r for r in group if r.role == young_role and not r.cow_image_id]
            cows = [r for r in group if r.role == COW_OF[young_role] and r.key not in taken]
            if len(young) == len(cows) == 1 and image in (young[0].id, cows[0].id):
                tx.put(images, {"id": young[0].id}, cow_image_id=cows[0].key)
                return


def link_next_cow(catalog: Catalog, person: Person, image: int, nearby: Collection[int]) -> None:
    """Link a calf or yearling to the next of the cows around it; after the last, to none."""
    with catalog.write(person.name, "link cow") as tx:
        row = tx.require(images, image)
        if row.role not in COW_OF:
            raise InputError(
                "Only a calf or a yearling is linked to a cow. Give it its role first."
            )
        wanted = COW_OF[row.role]
        cows = [r.key for r in _around(tx, row, nearby) if r.role == wanted]
        if not cows:
            raise InputError(f"No whale of this pass has the role {wanted.label} yet.")
        place = cows.index(row.cow_image_id) + 1 if row.cow_image_id in cows else 0
        tx.put(images, {"id": image}, cow_image_id=[*cows, None][place])
        tx.summary = f"Changed the cow of image {image}"


def unlink_young(tx: Transaction, cow: str) -> None:
    own = select(images.c.id).where(images.c.cow_image_id == cow)
    for young in tx.connection.execute(own).scalars().all():
        tx.put(images, {"id": young}, cow_image_id=None)


def _around(tx: Transaction, row: AnyRow, nearby: Collection[int]) -> list[AnyRow]:
    found = {
        *rows_among(tx.connection, select(images), images.c.photograph_id, [row.photograph_id]),
        *rows_among(tx.connection, select(images), images.c.id, nearby),
    }
    return sorted(found, key=lambda other: other.id)
