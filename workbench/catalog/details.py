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


def snapshot_with_details(catalog: Catalog) -> tuple[Snapshot, dict[int, Details]]:
    query = select(images.c.id, images.c.extra, *(images.c[name] for name in DETAILS))
    with catalog.read() as connection:
        details = {
            number: Details(dict(zip(DETAILS, values, strict=True)), json.loads(extra))
            for number, extra, *values in connection.execute(query)
        }
        return catalog.snapshot(connection), details
