"""Check that a catalogue is sound."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection, func, select

from catalog_schema import tables
from workbench.catalog.derivation import derive_everything, stored_protocol, verification_rows
from workbench.catalog.gate import Catalog
from workbench.catalog.store import is_inside
from workbench.catalog.transaction import AnyRow
from workbench.files import sha256_of
from workbench.progress import Progress, in_parallel, silent

RESTORE = "restore"  # the log's action for it, before which the numbers of lost entries are skipped
NUMBERED = [t for t in tables.metadata.sorted_tables if "id" in t.c and t is not tables.log]


@dataclass(frozen=True)
class Findings:
    """Faults, by what mends them."""

    restore: list[str] = field(default_factory=list)
    repair: list[str] = field(default_factory=list)
    relink: list[str] = field(default_factory=list)

    @property
    def faults(self) -> list[str]:
        return self.restore + self.repair + self.relink


def find_faults(catalog: Catalog, progress: Progress = silent) -> list[str]:
    return examine(catalog, progress).faults


def examine(catalog: Catalog, progress: Progress = silent) -> Findings:
    """Damage to the database, whales that do not follow from their links, and lost pictures."""
    progress("Checking the database", 0, 1)
    with catalog.read() as connection:
        if damage := catalog.database.damage(connection):
            return Findings(restore=damage)
    progress("Checking the links", 0, 1)
    with catalog.read() as connection:
        gaps = _log_gaps(connection)
        faults = link_faults(connection) + [
            f"The counter of {name} is behind number {last}, which could be given out again."
            for name, last in counters_behind(connection).items()
        ]
        photographs = connection.execute(select(tables.photographs)).all()
    faults += [
        f"The path of {row.file_name} leads out of the catalogue's pictures: {row.path}."
        for row in photographs
        if not is_inside(row.path)
    ]
    lost = [
        f"The picture {row.file_name} "
        + ("has been altered or damaged" if there else "is missing or cannot be read")
        + f" ({row.path})."
        for row, there in lost_pictures(catalog, photographs, progress)
    ]
    return Findings(gaps, faults, lost)


def lost_pictures(
    catalog: Catalog, photographs: Sequence[AnyRow], progress: Progress
) -> list[tuple[AnyRow, bool]]:
    """Each photograph that lacks a sound file, and whether some other file is in its place."""
    rows = [row for row in photographs if is_inside(row.path)]
    found = in_parallel(
        lambda row: sha256_of(catalog.folder / row.path), rows, "Checking pictures", progress
    )
    return [(row, bool(own)) for row, own in zip(rows, found, strict=True) if own != row.sha256]


def counters_behind(connection: Connection) -> dict[str, int]:
    """The highest id of each table whose counter has not reached it."""
    counters = {row.name: row.last for row in connection.execute(select(tables.counters))}
    highest = {t.name: connection.scalar(select(func.max(t.c.id))) or 0 for t in NUMBERED}
    return {name: last for name, last in highest.items() if last > counters.get(name, 0)}


def _log_gaps(connection: Connection) -> list[str]:
    c = tables.log.c
    steps = select(
        c.id, c.action, func.lag(c.id, 1, 0).over(order_by=c.id).label("last")
    ).subquery()
    gaps = select(steps.c.last, steps.c.id).where(
        steps.c.id != steps.c.last + 1, steps.c.action != RESTORE
    )
    return [
        f"The log lacks entry {last + 1}" + f" to {after - 1}" * (after > last + 2) + "."
        for last, after in connection.execute(gaps)
    ]


def link_faults(connection: Connection) -> list[str]:
    """Where the stored whales and verdicts are not those that the links and reviews give."""
    rule = {tuple(row) for row in connection.execute(select(tables.verification))}
    if rule != verification_rows(stored_protocol(connection)):
        return ["Reviews are being counted by another rule than the protocol's."]
    derived = derive_everything(connection)
    stored = connection.execute(select(tables.identities)).all()
    whales = {row.image_id: row.whale for row in stored}
    clashing = {row.image_id for row in stored if row.name_conflict}
    states = {row.match_id: row.state for row in connection.execute(select(tables.verdicts))}
    return (
        [
            f"Image {image} is stored as whale {whales.get(image)}, but its links make it {whale}."
            for image, whale in derived.whale_of.items()
            if whales.get(image) != whale
        ]
        + [
            f"Match {match} is stored as {states.get(match)}, but its reviews make it {state}."
            for match, state in derived.state_of.items()
            if states.get(match) != state
        ]
        + [
            f"Whether the imported ID of image {image} is held back does not follow from its links."
            for image in sorted(clashing ^ set(derived.name_conflicts))
        ]
    )
