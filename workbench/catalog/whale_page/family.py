"""The cows, calves and other whales that a whale was seen with."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from catalog_schema.tables import images
from workbench.catalog.records import Image, Role
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import rows_among

_YOUNG_OF = {Role.COW_WITH_CALF: Role.CALF, Role.COW_WITH_YEARLING: Role.YEARLING}


@dataclass(frozen=True)
class Companion:
    relation: str
    image: Image
    because: str


def companions(connection: Connection, snapshot: Snapshot, whale: int) -> list[Companion]:
    """Each whale once a year. A recorded cow stands; a shared frame only suggests one."""
    own, c = snapshot.roster.whales[whale], images.c
    found: dict[tuple[int, int], Companion] = {}

    def add(relation: str, image: Image, because: str) -> None:
        found.setdefault((image.date.year, image.whale), Companion(relation, image, because))

    recorded = select(c.id, c.cow_image_id).where(c.cow_image_id.is_not(None))
    cow_of = {row.id: row.cow_image_id for row in connection.execute(recorded)}
    keys = {image.key for image in own}
    cows = {cow_of[image.id] for image in own if image.id in cow_of}
    for (number,) in rows_among(connection, select(c.id), c.key, cows):
        if number in snapshot.images:
            add("Cow", snapshot.images[number], "recorded")
    for number, key in cow_of.items():
        if key in keys and (young := snapshot.images.get(number)):
            add("Yearling" if young.role is Role.YEARLING else "Calf", young, "recorded")
    for image in own:
        frame = [snapshot.images[n] for n in snapshot.roster.frame_mates.get(image.id, ())]
        for mate in frame:
            if mate.whale != whale:
                unsaid = image.id not in cow_of and mate.id not in cow_of
                add((unsaid and _kinship(image, mate, frame)) or "Beside", mate, "same frame")
    return [found[key] for key in sorted(found)]


def _kinship(image: Image, mate: Image, frame: list[Image]) -> str | None:
    """With two cows or two calves in the frame, nothing says whose calf is whose."""
    roles = [own.role for own in frame]
    for cow, young in _YOUNG_OF.items():
        if {image.role, mate.role} == {cow, young} and roles.count(cow) == roles.count(young) == 1:
            return "Cow" if mate.role is cow else young.label.capitalize()
    return None
