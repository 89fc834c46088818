"""Stop ranked searches between years at the top k, and send a random share to a second person."""

import hashlib
import re

from catalog_schema import tables
from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.protocol import parse_protocol
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot

# From the table's heading to the next heading, or to the end.
_TABLE = re.compile(r"(?ms)^[ \t]*\[[ \t]*shortcut[ \t]*\].*?(?=^[ \t]*\[|\Z)")


def is_audited(snapshot: Snapshot, query: Image, against: int) -> bool:
    """Whether this query's search of a survey is made twice.

    Each draws its own lot, seeded by the catalogue's code. So the choice owes nothing to what was
    found, and neither new images nor a larger share take a query out of the audit.
    """
    seed = f"{snapshot.settings['code']} {query.id} {against}".encode()
    lot = int.from_bytes(hashlib.sha256(seed).digest()[:6]) / 2**48
    return lot < snapshot.protocol.audit_share


def set_shortcut(catalog: Catalog, curator: Person, top_k: int | None, audit_share: float) -> str:
    """Write both values into the catalogue's protocol. None and 0 turn them off."""
    lines = [f"top_k = {top_k}"] * (top_k is not None)
    lines += [f"audit_share = {audit_share}"] * (audit_share != 0)
    with catalog.write(curator.name, "setting") as tx:
        require_curator(tx, curator)
        text = _TABLE.sub("", catalog.snapshot(tx.connection).protocol.text).rstrip() + "\n"
        text += "\n".join(["", "[shortcut]", *lines, ""]) if lines else ""
        try:
            protocol = parse_protocol(text)
            if (protocol.top_k, protocol.audit_share) != (top_k, audit_share):
                raise InputError("the protocol sets it outside a [shortcut] table.")
        except InputError as error:
            raise InputError(f"The shortcut was not changed: {error}") from None
        depth = "go to the end" if top_k is None else f"stop at the top {top_k:,}"
        tx.summary = f"Set ranked searches to {depth}, with {audit_share * 100:g}% audited"
        tx.put(tables.settings, {"key": "protocol"}, value=text)
    return f"{tx.summary}."
