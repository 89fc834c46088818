"""Change a catalogue's protocol. Every verdict and whale is then derived anew by it."""

import json
from difflib import ndiff

from catalog_schema.tables import settings
from estimators.errors import name_some
from workbench.catalog.derivation import stored_protocol
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.protocol import parse_protocol
from workbench.catalog.records import Person
from workbench.catalog.rehearsal import Remarks
from workbench.catalog.surveys import ANALYSIS


def change_protocol(catalog: Catalog, curator: Person, text: str, seen: str = "") -> Remarks:
    """`seen` is the stored text from which the editing began."""
    new = parse_protocol(text)
    with catalog.write(curator.name, "protocol") as tx:
        require_curator(tx, curator)
        old = stored_protocol(tx.connection)
        tx.summary = f"Edited the protocol {new.name}"
        if old.name != new.name:
            tx.summary = f"Changed the protocol from {old.name} to {new.name}"
        tx.put(settings, {"key": "protocol"}, value=text)
        # A stored screening order must name exactly the protocol's zones, or no report would run.
        if old.zones != new.zones and (row := tx.get(settings, key=ANALYSIS)):
            choices = json.loads(row.value) | {"screening_order": []}
            tx.put(settings, {"key": ANALYSIS}, value=json.dumps(choices))
    added = [zone.label for zone in new.zones if zone not in old.zones]
    unscored = f"Images with no score for the {', '.join(added)} go back to the scorers."
    remarks = [unscored] if added else []
    if seen and (lost := _differences(seen, old.text) & _differences(text, old.text)):
        remarks.append(
            "Someone changed the protocol after you began editing. Your text takes back their "
            f"change: {name_some(sorted(lost))}."
        )
    return Remarks(remarks)


def _differences(before: str, after: str) -> set[str]:
    verbs = {"+": "added", "-": "removed"}
    diff = ndiff(before.splitlines(), after.splitlines())
    return {f"{verbs[line[0]]} '{line[2:]}'" for line in diff if line[0] in verbs}
