"""Back up everything, pictures included, to another folder or disk."""

from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from catalog_schema.single_file import SingleFile
from catalog_schema.tables import photographs
from estimators.errors import InputError, counted, name_some
from workbench.catalog.gate import Catalog, is_catalog
from workbench.catalog.safekeeping.backups import back_up, backups_of, origin_of
from workbench.catalog.store import clear_strays, copy_sound, is_inside
from workbench.catalog.transaction import AnyRow
from workbench.files import write_text
from workbench.progress import Progress, in_parallel, silent

_NOTE = """A backup of a Bowhead Workbench catalogue: its pictures, and its database by date.
If the catalogue is lost, copy this folder and open the copy. The program offers to restore it.
"""


@dataclass(frozen=True)
class Mirrored:
    """`lacking` names the pictures of which neither the catalogue nor the backup has a copy."""

    folder: Path
    copied: int
    present: int
    lacking: list[str]
    same_disk: bool

    def lines(self) -> list[str]:
        lines = [
            f"Backed up the database and {counted(self.copied, 'new picture')} to {self.folder}. "
            f"It already had {counted(self.present, 'picture')}."
        ]
        if self.same_disk:
            lines.append("That folder is on the catalogue's own disk, so both can fail together.")
        if self.lacking:
            lines.append(
                f"The backup lacks {counted(len(self.lacking), 'picture')}, missing or damaged in "
                f"the catalogue: {name_some(self.lacking)}. Check the catalogue."
            )
        return lines


def back_up_everything(catalog: Catalog, place: Path, progress: Progress = silent) -> Mirrored:
    """Into a folder of its own within `place`. No picture there is ever removed.

    That folder has no database in use, so nobody can work in the backup by mistake.
    """
    backups_of(catalog)
    if not place.is_dir():
        raise InputError(f"There is no folder {place}. Is its disk plugged in?")
    if (place := place.resolve()).is_relative_to(catalog.folder):
        raise InputError(f"{place} is inside the catalogue. Choose a folder on another disk.")
    with catalog.read() as connection:
        name = f"Bowhead backup {origin_of(connection)}"
    folder = place if place.name == name else place / name
    if is_catalog(folder):
        raise InputError(f"{folder} is now a catalogue in use. Rename it, or choose another place.")
    file = back_up(catalog, progress=progress, into=folder / "backups")
    write_text(folder / "README.txt", _NOTE)
    clear_strays(folder)
    with closing(SingleFile(file)) as copy, copy.transaction(writing=False) as connection:
        rows = connection.execute(select(photographs)).all()

    def bring(row: AnyRow) -> str:
        source, target = catalog.folder / row.path, folder / row.path
        if not is_inside(row.path):
            return "lacking"
        with suppress(OSError):
            if target.stat().st_size == source.stat().st_size:
                return "present"
        if source.is_file() and copy_sound(source, target, row.sha256):
            return "copied"
        return "present" if target.is_file() else "lacking"

    done = in_parallel(bring, rows, "Copying pictures", progress)
    lacking = [row.file_name for row, own in zip(rows, done, strict=True) if own == "lacking"]
    same_disk = folder.stat().st_dev == catalog.folder.stat().st_dev
    return Mirrored(folder, done.count("copied"), done.count("present"), lacking, same_disk)
