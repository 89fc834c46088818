"""What tells this catalogue from every other, wherever it is copied or moved."""

import uuid

from sqlalchemy import select

from catalog_schema.tables import log
from workbench.catalog.gate import Catalog

_NAMESPACE = uuid.UUID("6b1f0c52-8f0e-4b6d-9a57-3c2e7d41b0a9")


def catalogue_uuid(catalog: Catalog) -> uuid.UUID:
    """From its random code and the second at which it was made. Published IDs rest on this."""
    with catalog.read() as connection:
        made = connection.execute(select(log.c.at).order_by(log.c.id).limit(1)).scalar_one()
        return uuid.uuid5(_NAMESPACE, f"{catalog.snapshot(connection).settings['code']} {made}")
