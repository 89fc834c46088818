"""Check that a catalogue is sound."""

import hashlib

from sqlalchemy import Connection, select

from catalog_schema import tables
from workbench.catalog.derivation import derive_everything, stored_protocol, verification_rows
from workbench.catalog.gate import Catalog
from workbench.catalog.transaction import AnyRow
from workbench.progress import Progress, in_parallel, silent


def find_faults(catalog: Catalog, progress: Progress = silent) -> list[str]:
    """Damage to the database, whales that do not follow from their links, and lost pictures."""
    with catalog.read() as connection:
        if damage := catalog.database.damage(connection):
            return damage
        faults = link_faults(connection)
        photographs = connection.execute(select(tables.photographs)).all()

    def check(photograph: AnyRow) -> str | None:
        which = f"The picture {photograph.path} (imported as {photograph.file_name})"
        try:
            with (catalog.folder / photograph.path).open("rb") as file:
                whole = hashlib.file_digest(file, "sha256").hexdigest() == photograph.sha256
        except OSError:
            return f"{which} is missing. Importing the original again restores it."
        return None if whole else f"{which} has been altered or damaged."

    return faults + [f for f in in_parallel(check, photographs, "Checking pictures", progress) if f]


def link_faults(connection: Connection) -> list[str]:
    """Where the stored whales and verdicts are not those that the links and reviews give."""
    rule = {tuple(row) for row in connection.execute(select(tables.verification))}
    if rule != verification_rows(stored_protocol(connection)):
        return ["Reviews are being counted by another rule than the protocol's."]
    derived = derive_everything(connection)
    whales = {row.image_id: row.whale for row in connection.execute(select(tables.identities))}
    states = {row.match_id: row.state for row in connection.execute(select(tables.verdicts))}
    return [
        f"Image {image} is stored as whale {whales.get(image)}, but its links make it {whale}."
        for image, whale in derived.whale_of.items()
        if whales.get(image) != whale
    ] + [
        f"Match {match} is stored as {states.get(match)}, but its reviews make it {state}."
        for match, state in derived.state_of.items()
        if states.get(match) != state
    ]
