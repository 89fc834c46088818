"""The command that writes a catalogue for other programs."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from estimators.errors import InputError
from workbench.cli.console import Actor, CataloguePath, actor_name, print_notes, progress_bar


class Format(StrEnum):
    SIGHTINGS = "sightings"
    INP = "inp"
    WILDBOOK = "wildbook"
    SOCPROG = "socprog"
    DARWIN_CORE = "darwin-core"


def export(
    catalogue: CataloguePath,
    format_: Annotated[Format, typer.Option("--format", help="What to write.")],
    out: Annotated[Path, typer.Option(help="The file: .xlsx or .csv, .inp, or .zip.")],
    species: Annotated[
        str | None, typer.Option(help="The scientific name, if the protocol is not a bowhead one.")
    ] = None,
    locality: Annotated[str | None, typer.Option(help="The study area, in words.")] = None,
    publisher: Annotated[
        str | None, typer.Option(help="Darwin Core: the organisation behind the data.")
    ] = None,
    coarsen: Annotated[
        float | None, typer.Option(help="Darwin Core: a grid's side in degrees; 0 for exact.")
    ] = None,
    every_whale: Annotated[
        bool | None,
        typer.Option(
            "--every-whale/--recognisable", help="SOCPROG: also unmarked whales with no ID."
        ),
    ] = None,
    actor: Actor = None,
) -> None:
    """Write the catalogue for another program. The catalogue remembers the options given."""
    from workbench.analysis.formats import export_as
    from workbench.catalog.gate import Catalog
    from workbench.exchange.outgoing import remember_choices, stored_choices

    if coarsen and format_ is not Format.DARWIN_CORE:
        raise InputError(f"Only darwin-core can be coarsened; {format_} would be exact.")
    given: dict[str, Any] = {
        "species": species,
        "locality": locality,
        "publisher": publisher,
        "coarsen": coarsen,
        "every_whale": every_whale,
    }
    with Catalog.open(catalogue) as catalog, progress_bar() as progress:
        stored = stored_choices(catalog.snapshot())
        choices = replace(stored, **{name: v for name, v in given.items() if v is not None})
        written = export_as(catalog, format_, out, choices, progress)
        remember_choices(catalog, actor_name(actor), choices)
    print(f"Wrote {written.what} to {out}.")
    print_notes(written.notes, "Note")


COMMANDS: dict[str, Callable[..., None]] = {"export": export}
