"""Commands that make, fill and inspect a catalogue."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console, safekeeping
from workbench.cli.console import Actor, AsJson, CataloguePath

Encoding = Annotated[
    str | None, typer.Option(help="Of a table that is not Unicode, such as cp1251 or mac_roman.")
]


def init(
    catalogue: CataloguePath,
    protocol: Annotated[
        str, typer.Option(help="bowhead-2011, bowhead-2004, unscored, or a TOML file.")
    ] = "bowhead-2011",
    actor: Actor = None,
) -> None:
    """Make an empty catalogue in a new or empty folder."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.protocol import load_protocol

    rules = load_protocol(protocol)
    with Catalog.create(catalogue, rules, console.actor_name(actor)) as catalog:
        print(f"Created {catalog.folder} with the protocol {rules.name}.")
        safekeeping.warn_of_hazards(catalog.folder)


def import_(
    catalogue: CataloguePath,
    paths: Annotated[list[Path], typer.Argument(help="Pictures, folders and tables.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show it; write nothing.")] = False,
    day_first: Annotated[bool, typer.Option("--day-first", help="03/04 is 3 April.")] = False,
    month_first: Annotated[bool, typer.Option("--month-first", help="03/04 is 4 March.")] = False,
    date: Annotated[str | None, typer.Option(help="For undated pictures, as 2011-04-19.")] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Let a table's values replace the catalogue's.")
    ] = False,
    map_: Annotated[
        list[str] | None,
        typer.Option("--map", help="What a column holds, as 'Whale no=whale_id'. Remembered."),
    ] = None,
    encoding: Encoding = None,
    lab: Annotated[
        str | None, typer.Option(help="MorphoMetriX: whose grades, LGL or NMML.")
    ] = None,
    grade: Annotated[int | None, typer.Option(help="MorphoMetriX: the lengths' grade.")] = None,
    id_is_name: Annotated[
        bool, typer.Option("--id-is-name", help="MorphoMetriX: Image ID is the whale's ID.")
    ] = False,
    image: Annotated[
        int | None, typer.Option(help="MorphoMetriX: the number of the image that it measured.")
    ] = None,
    length_object: Annotated[
        str | None, typer.Option(help="MorphoMetriX: the total length's name, if not TL.")
    ] = None,
    clock_offset: Annotated[
        str | None, typer.Option(help="Flight log: the camera's clock minus the log's, as -8:00.")
    ] = None,
    launch_height: Annotated[
        float | None, typer.Option(help="Flight log: metres from the water up to take-off.")
    ] = None,
    actor: Actor = None,
) -> None:
    """Import pictures, tables, MorphoMetriX files and flight logs: all or, on any fault, none."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.ingest import commit_import, preview_import, require_sound
    from workbench.catalog.ingest.batch import Answers
    from workbench.catalog.ingest.remembered import remembered_mappings
    from workbench.exchange.dates import DateOrder, parse_iso_date
    from workbench.exchange.mapping import Mappings, parse_choices
    from workbench.exchange.photogrammetry import parse_grade
    from workbench.exchange.sources import read_sources
    from workbench.exchange.tracks import parse_offset

    if day_first and month_first:
        raise InputError("Give --day-first or --month-first, not both.")
    order = DateOrder.DAY_FIRST if day_first else DateOrder.MONTH_FIRST if month_first else None
    ahead = None if clock_offset is None else parse_offset(clock_offset)
    answers = Answers(
        parse_grade(lab, grade), id_is_name, image, length_object, ahead, launch_height
    )
    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        mappings = Mappings(remembered_mappings(catalog), typed=parse_choices(map_ or ()))
        undated = parse_iso_date(date or "")
        batch = read_sources(paths, order, undated, progress, encoding, mappings, answers)
        if dry_run:
            require_sound(preview := preview_import(catalog, batch, overwrite))
        else:
            name = catalog.signed_in_name(console.actor_name(actor))
            safekeeping.before_import(catalog, batch, overwrite)
            preview = commit_import(catalog, name, batch, overwrite, progress)
    if preview.changes_something:
        print("Would import (nothing was written):" if dry_run else "Imported:")
    else:
        print("Nothing new: the catalogue is unchanged.")
    for line in preview.lines():
        print(f"  {line}")
    console.print_notes(preview.notes, "Note")


def status(catalogue: CataloguePath, as_json: AsJson = False) -> None:
    """Count what a catalogue holds, and the work that is waiting."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.status import status as status_of

    with Catalog.open(catalogue) as catalog:
        found = asdict(status_of(catalog.snapshot()))
    if as_json:
        console.print_json(found)
        return
    if found.pop("simulated"):
        print("These data are simulated.")
    found["surveys"] = ", ".join(found["surveys"]) or "none"
    for name, value in found.items():
        shown = value if isinstance(value, str) else f"{value:,}"
        print(f"{name.replace('_', ' ').capitalize():21}{shown}")


COMMANDS: dict[str, Callable[..., None]] = {
    "init": init,
    "import": import_,
    "status": status,
}
