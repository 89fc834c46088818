"""The images that the curator has chosen to show what each grade looks like in each zone."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy import select

from catalog_schema import tables
from estimators.agreement import Grade
from estimators.errors import InputError
from estimators.scores import Zone
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Values

Examples = Mapping[tuple[Zone, Grade], Sequence[Image]]


def load_examples(catalog: Catalog, snapshot: Snapshot) -> Examples:
    """An image whose score has since been changed no longer stands for the old one."""
    with catalog.read() as connection:
        rows = connection.execute(select(tables.examples).order_by("image_id")).all()
    found = defaultdict(list)
    for row in rows:
        if image := snapshot.images.get(row.image_id):
            for grade in _grades(image, zone := Zone(row.zone)):
                if grade.value == row.grade:
                    found[zone, grade].append(image)
    return dict(found)


def add_example(catalog: Catalog, curator: Person, image: int, zone: Zone, grade: Grade) -> str:
    summary = f"Made image {image} an example of {zone.label} {grade.value}"
    with catalog.write(curator.name, "example", summary) as tx:
        require_curator(tx, curator)
        tx.require(tables.images, image)
        stored = catalog.snapshot(tx.connection).images[image]
        if stored.photograph is None:
            raise InputError(f"Image {image} has no picture, so it cannot be an example.")
        if grade not in _grades(stored, zone):
            raise InputError(f"The {zone.label} of image {image} is not scored {grade.value}.")
        tx.put(tables.examples, example_row(image, zone, grade))
    return f"{summary}."


def remove_example(catalog: Catalog, curator: Person, image: int, zone: Zone, grade: Grade) -> str:
    summary = f"Removed image {image} from the examples of {zone.label} {grade.value}"
    with catalog.write(curator.name, "example", summary) as tx:
        require_curator(tx, curator)
        tx.delete(tables.examples, **example_row(image, zone, grade))
    return f"{summary}."


def example_row(image: int, zone: Zone, grade: Grade) -> Values:
    return {"zone": zone.value, "grade": grade.value, "image_id": image}


def _grades(image: Image, zone: Zone) -> tuple[Grade, ...]:
    score = image.scores.get(zone)
    return (score.quality, score.identifiability) if score else ()
