"""Mend what a check finds: lost pictures, and what is worked out from the record."""

import os
from pathlib import Path, PureWindowsPath

from sqlalchemy import select

from catalog_schema import tables
from estimators.errors import InputError, counted
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import counters_behind, link_faults, lost_pictures
from workbench.catalog.safekeeping.backups import back_up
from workbench.catalog.store import copy_sound, is_inside, path_for
from workbench.catalog.transaction import Change
from workbench.files import sha256_of
from workbench.progress import Progress, silent, tracked


def relink(catalog: Catalog, folder: Path, progress: Progress = silent) -> str:
    """Copy back each lost picture that is anywhere under `folder`, whatever it is now called."""
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder} to look for pictures in.")
    with catalog.read() as connection:
        photographs = connection.execute(select(tables.photographs)).all()
    lost = {row.sha256: row for row, _ in lost_pictures(catalog, photographs, progress)}
    if not (wanted := len(lost)):
        return "No picture is lost."
    files: list[Path] = []
    for parent, _, names in os.walk(folder):
        progress("Listing files", 0, 1)
        files += (Path(parent, name) for name in names)
    likely = {name for row in lost.values() for name in (row.file_name, Path(row.path).name)}
    files.sort(key=lambda file: file.name not in likely)
    for file in tracked(files, len(files), "Looking for the pictures", progress):
        row = lost.get(sha256_of(file)) if file.is_file() else None
        if row and copy_sound(file, catalog.folder / row.path, row.sha256):
            del lost[row.sha256]
        if not lost:
            break
    return f"Found and copied back {wanted - len(lost):,} of {counted(wanted, 'lost picture')}."


def repair(catalog: Catalog, actor: str, progress: Progress = silent) -> str:
    """Derive the whales again, and set counters and paths right. No link or review is touched."""
    with catalog.read() as connection:
        if catalog.database.damage(connection):
            raise InputError("The database itself is damaged. Restore a backup.")
        astray = [
            r for r in connection.execute(select(tables.photographs)) if not is_inside(r.path)
        ]
        count = len(link_faults(connection)) + len(counters_behind(connection)) + len(astray)
    if not count:
        return "Nothing needs repair."
    if catalog.database.backups:
        back_up(catalog, "before-a-repair", progress)
    summary = f"Repaired {counted(count, 'fault')}"
    with catalog.write(actor, "repair", summary, undoable=False) as tx:
        counters = tables.counters
        for name, last in counters_behind(tx.connection).items():
            tx.connection.execute(counters.delete().where(counters.c.name == name))
            tx.connection.execute(counters.insert().values(name=name, last=last))
        for row in astray:
            path = path_for(row.sha256, PureWindowsPath(row.path).suffix)
            tx.put(tables.photographs, {"id": row.id}, path=path)
        # Writing the protocol, even unchanged, has the gate derive everything.
        text = tx.connection.scalar(select(tables.settings.c.value).filter_by(key="protocol"))
        same = {"value": text}
        tx.apply([Change(tables.settings.name, {"key": "protocol"}, same, same)])
    return f"{summary}."
