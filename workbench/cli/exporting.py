"""The command that writes a catalogue for other programs."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import counted
from workbench.cli.console import CataloguePath


class Format(StrEnum):
    SIGHTINGS = "sightings"
    INP = "inp"


def export(
    catalogue: CataloguePath,
    format_: Annotated[Format, typer.Option("--format", help="What to write.")],
    out: Annotated[Path, typer.Option(help="The file; sightings go to .csv or .xlsx.")],
) -> None:
    """Write the sighting table, or the marked whales' capture histories."""
    from workbench.analysis.histories_file import export_histories
    from workbench.catalog.gate import Catalog
    from workbench.exchange.sightings import write_sightings

    with Catalog.open(catalogue) as catalog:
        catalog.require_not_own_file(out)
        if format_ is Format.INP:
            written = counted(export_histories(catalog, out), "history", "histories")
        else:
            written = counted(write_sightings(catalog, out), "image")
    print(f"Wrote {written} to {out}.")


COMMANDS: dict[str, Callable[..., None]] = {"export": export}
