"""What the columns of other people's sheets were said to hold, kept for the next such sheet."""

import json

from sqlalchemy import select

from catalog_schema.tables import settings
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.batch import Batch
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import Transaction

_KEY = "columns "


def remembered_mappings(catalog: Catalog) -> dict[str, dict[str, str]]:
    """By the signature of a sheet's headings."""
    with catalog.read() as connection:
        rows = connection.execute(select(settings).where(settings.c.key.startswith(_KEY)))
        return {row.key.removeprefix(_KEY): json.loads(row.value) for row in rows}


def may_remember(catalog: Catalog, snapshot: Snapshot, actor: str) -> bool:
    """A team's server lets only curators write settings."""
    return not catalog.is_team or any(
        p.curator for p in snapshot.people.values() if p.name == actor
    )


def remember_mappings(tx: Transaction, batch: Batch) -> None:
    for signature, choices in batch.mappings.items():
        tx.put(settings, {"key": _KEY + signature}, value=json.dumps(choices, sort_keys=True))
