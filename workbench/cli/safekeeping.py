"""Commands that keep a catalogue safe."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from estimators.errors import InputError, counted
from workbench.cli import console
from workbench.cli.console import Actor, CataloguePath

if TYPE_CHECKING:
    from workbench.catalog.gate import Catalog
    from workbench.catalog.ingest import Batch


def check(
    catalogue: CataloguePath,
    relink: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Copy back lost pictures that are under this folder."),
    ] = None,
    repair: Annotated[
        bool, typer.Option("--repair", help="Derive the whales again from their links.")
    ] = False,
    actor: Actor = None,
) -> None:
    """Check the database, the whales against their links, and every picture."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.integrity import examine
    from workbench.catalog.safekeeping import remedies
    from workbench.catalog.store import clear_strays

    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        warn_of_hazards(catalog.folder)
        if repair:
            name = catalog.signed_in_name(console.actor_name(actor))
            print(remedies.repair(catalog, name, progress))
        if relink:
            print(remedies.relink(catalog, relink, progress))
        if cleared := clear_strays(catalog.folder):
            print(f"Cleared {counted(cleared, 'half-written file')}.")
        found = examine(catalog, progress)
    if faults := found.faults:
        advice = [
            *["'bowhead restore' lists the backups to go back to."] * bool(found.restore),
            *["--repair mends the whales, counters and paths."] * bool(found.repair),
            *["--relink FOLDER finds lost pictures and copies them back."] * bool(found.relink),
        ]
        total = f"{catalogue} has {counted(len(faults), 'fault')}."
        raise InputError("\n".join([*faults, *advice, total]))
    print(f"{catalogue} is sound.")


def backup(
    catalogue: CataloguePath,
    to: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Back up the pictures too, to a folder elsewhere."),
    ] = None,
) -> None:
    """Back up the database or, with --to, everything."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.safekeeping.backups import REQUESTED, back_up
    from workbench.catalog.safekeeping.mirror import back_up_everything

    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        warn_of_hazards(catalog.folder)
        if to is None:
            print(f"Backed up to {back_up(catalog, REQUESTED, progress)}")
            return
        done = back_up_everything(catalog, to, progress)
    if done.lacking:
        raise InputError("\n".join(done.lines()))
    print("\n".join(done.lines()))


def restore(
    catalogue: CataloguePath,
    backup: Annotated[
        Path | None, typer.Argument(help="A name from the list, or a backup's file elsewhere.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do it, not only say what is lost.")] = False,
    actor: Actor = None,
) -> None:
    """List the backups, or go back to one. The present database is kept as a backup first."""
    from workbench.catalog.gate import catalog_folder
    from workbench.catalog.safekeeping import restoring
    from workbench.catalog.safekeeping.backups import HEADINGS, list_backups, read_backup

    folder = catalog_folder(catalogue)
    restoring.require_single_file(folder)
    if backup is None:
        if not (found := list_backups(folder / "backups")):
            raise InputError(f"There are no backups in {folder / 'backups'}.")
        rows = [[*HEADINGS, "Name"], *([*own.cells(), own.file.name] for own in found)]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        for cells in rows:
            print("  ".join(map(str.ljust, cells, widths)).rstrip())
        return
    chosen = read_backup(backup if backup.is_file() else folder / "backups" / backup)
    print("\n".join(restoring.work_lost(folder, chosen)))
    if not yes:
        print("Nothing was changed. Add --yes to restore it.")
        return
    warn_of_hazards(folder)
    with console.progress_bar() as progress:
        kept = restoring.restore(folder, chosen, console.actor_name(actor), progress)
    print(f"Restored the backup of {chosen.when}.")
    if kept:
        print(f"The database that it replaced is kept as {kept}")


def warn_of_hazards(folder: Path) -> None:
    from workbench.catalog.safekeeping.hazards import hazards

    for warning in hazards(folder):
        print(f"Warning: {warning}", file=sys.stderr)


def before_import(catalog: "Catalog", batch: "Batch", overwrite: bool) -> None:
    """Back up, unless the import will change nothing. If that fails, so does the import."""
    from workbench.catalog.ingest import preview_import
    from workbench.catalog.safekeeping.backups import back_up, is_due

    warn_of_hazards(catalog.folder)
    if is_due(catalog):
        preview = preview_import(catalog, batch, overwrite)
        if preview.changes_something and not preview.problems:
            try:
                back_up(catalog)
            except InputError as error:
                raise InputError(f"{error} Nothing was imported.") from error


COMMANDS: dict[str, Callable[..., None]] = {"check": check, "backup": backup, "restore": restore}
