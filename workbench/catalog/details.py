"""The columns of an image that only exports and its own page need."""

import json
from dataclasses import dataclass

from sqlalchemy import select

from catalog_schema.tables import images
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.batch import DETAILS
from workbench.catalog.snapshot import Snapshot


@dataclass(frozen=True)
class Details:
    known: dict[str, float | str | None]
    extra: dict[str, str]
    cow: str | None = None  # the key of its cow's image


def snapshot_with_details(catalog: Catalog) -> tuple[Snapshot, dict[int, Details]]:
    c = images.c
    query = select(c.id, c.extra, c.cow_image_id, *(c[name] for name in DETAILS))
    with catalog.read() as connection:
        details = {
            number: Details(dict(zip(DETAILS, values, strict=True)), json.loads(extra), cow)
            for number, extra, cow, *values in connection.execute(query)
        }
        return catalog.snapshot(connection), details
