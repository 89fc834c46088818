"""Commands for the ice-based census."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console
from workbench.cli.console import AsJson

if TYPE_CHECKING:
    from workbench.analysis.census.fitting import Census


def census(
    table: Annotated[
        Path | None,
        typer.Argument(help="N4 and P4 by year. Default: the catalogue's, or the published one."),
    ] = None,
    catalogue: Annotated[
        Path | None, typer.Option(help="A catalogue whose photo-ID estimates join the series.")
    ] = None,
    calf_share: Annotated[
        float | None, typer.Option(help="Calves as a fraction of all, to add to those estimates.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A CSV file for the series.")] = None,
    as_json: AsJson = False,
) -> None:
    """Abundance and its rate of increase from the ice-based census."""
    from workbench.analysis.census.choices import CensusChoices, stored_census
    from workbench.analysis.census.fitting import fit_census
    from workbench.exchange.census import read_census, write_series

    if calf_share is not None and not catalogue:
        raise InputError("--calf-share adjusts the photo-ID estimates, so it needs --catalogue.")
    if out and table and out.resolve() == table.resolve():
        raise InputError(f"--out would replace the census table {table}. Name another file.")
    notes: list[str] = []
    years, choices, photo_id = table and read_census(table, notes), CensusChoices(), None
    if catalogue:
        from workbench.analysis.census.photo_id import photo_id_of_catalogue
        from workbench.catalog.gate import Catalog

        with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
            if out:
                catalog.require_not_own_file(out)
            choices = replace(stored_census(catalog.snapshot()), photo_id=True)
            if calf_share is not None:
                choices = replace(choices, calf_share=calf_share)
            photo_id = photo_id_of_catalogue(catalog, progress)
    try:
        fitted = fit_census(choices.with_table(years) if years else choices, photo_id)
    except InputError as error:
        raise InputError(f"{table or catalogue}: {error}") from None
    fitted = replace(fitted, warnings=[*fitted.warnings, *notes])
    if out:
        write_series(out, fitted.series, fitted.labels)
    if as_json:
        console.print_json(fitted.as_dict())
    else:
        _print(fitted)


def _print(fitted: "Census") -> None:
    from workbench.analysis.census import wording

    if fitted.choices.rows is None:
        print("The census data are Zeh and Punt's (2005) Table 3.")
    print(wording.headline(fitted), *wording.findings(fitted), sep="\n")
    for table in (wording.abundance_table(fitted), wording.correlation_table(fitted)):
        rows = [[str(cell).replace("–", "-") for cell in r] for r in (table.headings, *table.rows)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(f"\n{table.caption}")
        for row in rows:
            print("  ".join(map(str.rjust, row, widths)).rstrip())
    if fitted.has_photo_id:
        print(f"\n{wording.photo_id_assumptions(fitted)}")
    console.print_notes(fitted.warnings)


def p4(
    distances: Annotated[Path, typer.Argument(help="One year's table of date and distance_km.")],
    method: Annotated[str, typer.Option(help="acoustic or aerial.")],
    block_days: Annotated[
        int | None, typer.Option(min=1, help="Of the bootstrap. Default: 3 if acoustic, else 1.")
    ] = None,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="For dates such as 04/05/2011.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="For the bootstrap.")] = 1,
    as_json: AsJson = False,
) -> None:
    """The proportion of whales that passed within 4 km, for the census table."""
    from workbench.analysis.census.distances import measure_p4
    from workbench.exchange.dates import DateOrder

    order = {None: None, True: DateOrder.DAY_FIRST, False: DateOrder.MONTH_FIRST}[day_first]
    measured = measure_p4(distances, method, block_days, order, seed)
    if as_json:
        console.print_json(measured.as_dict())
    else:
        print(measured.sentence())
        console.print_notes(measured.warnings)


COMMANDS: dict[str, Callable[..., None]] = {"census": census, "p4": p4}
