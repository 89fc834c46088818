"""The command that gives the length-frequency distribution."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from estimators.errors import InputError, counted
from estimators.lengths.choices import FIELDS, choices_of
from estimators.lengths.settings import Settings
from workbench.cli import console
from workbench.cli.console import AsJson

if TYPE_CHECKING:
    from workbench.analysis.lengths import LengthStudy
    from workbench.analysis.report.document import Table


def _flag(name: str) -> Any:
    return typer.Option(help=FIELDS[name].tip, rich_help_panel="Settings")


def lengths(
    context: typer.Context,
    source: Annotated[
        Path, typer.Argument(metavar="CATALOGUE|TABLE", help="A catalogue, or a sighting table.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="Also write each image's length, as CSV or xlsx.")
    ] = None,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="For a table's dates.")
    ] = None,
    grade: Annotated[
        str | None,
        typer.Option(help="For a table's lengths with no length_grade: a number, good or fair."),
    ] = None,
    lab: Annotated[
        str | None, typer.Option(help="LGL or NMML: for --grade, and a table's rows with no lab.")
    ] = None,
    as_json: AsJson = False,
    area: Annotated[str | None, _flag("area")] = None,
    worst_grlen: Annotated[str | None, _flag("worst_grlen")] = None,
    repeat_seconds: Annotated[str | None, _flag("repeat_seconds")] = None,
    without_years: Annotated[str | None, _flag("without_years")] = None,
    year_divisors: Annotated[str | None, _flag("year_divisors")] = None,
    week_starts: Annotated[str | None, _flag("week_starts")] = None,
    week_shift_days: Annotated[str | None, _flag("week_shift_days")] = None,
    migration: Annotated[str | None, _flag("migration")] = None,
    fill_empty_weeks: Annotated[
        bool | None,
        typer.Option(help="Let the nearest weeks stand in.", rich_help_panel="Settings"),
    ] = None,
    pair_probability: Annotated[str | None, _flag("pair_probability")] = None,
    calves_born_before: Annotated[str | None, _flag("calves_born_before")] = None,
    calf_below_m: Annotated[str | None, _flag("calf_below_m")] = None,
    adult_from_m: Annotated[str | None, _flag("adult_from_m")] = None,
    longest_m: Annotated[str | None, _flag("longest_m")] = None,
    bin_m: Annotated[str | None, _flag("bin_m")] = None,
    replicates: Annotated[str | None, _flag("replicates")] = None,
    seed: Annotated[str | None, _flag("seed")] = None,
) -> None:
    """The shares of calves, subadults and adults. Unset settings are the catalogue's."""
    from workbench.analysis.length_results import export_lengths, length_results, write_lengths
    from workbench.analysis.lengths import study_lengths, with_cases
    from workbench.catalog.gate import Catalog, catalog_folder
    from workbench.catalog.lengths.choices import stored_choices
    from workbench.catalog.lengths.reading import NO_GRADE
    from workbench.catalog.lengths.sighted import sighted_in
    from workbench.exchange.dates import DateOrder
    from workbench.exchange.length_table import read_length_table

    given = {name: text for name in FIELDS if isinstance(text := context.params[name], str)}
    if fill_empty_weeks is not None:
        given["fill_empty_weeks"] = FIELDS["fill_empty_weeks"].show(fill_empty_weeks)
    if not source.exists():
        raise InputError(f"{source} was not found. Name a catalogue or a sighting table.")
    if out and out.resolve() == source.resolve():
        raise InputError(f"{out} is what the lengths are read from. Choose another file.")
    with console.progress_bar() as progress:
        if catalog_folder(source).is_dir():
            if grade or lab:
                raise InputError(
                    "--grade and --lab are for a table. For a catalogue, import the table again "
                    "with length_grade and lab, or grade MorphoMetriX's files on the Scale screen."
                )
            with Catalog.open(source) as catalog:
                with catalog.read() as connection:
                    snapshot = catalog.snapshot(connection)
                    sighted = sighted_in(connection, snapshot)
                if not sighted:
                    raise InputError("No image has a length. Measure some, or import length_m.")
                choices, simulated, read = stored_choices(snapshot) | given, snapshot.simulated, []
                rows = export_lengths(catalog, out, choices) if out else 0
        else:
            orders = {True: DateOrder.DAY_FIRST, False: DateOrder.MONTH_FIRST, None: None}
            table = read_length_table(source, orders[day_first], progress, lab, grade)
            sighted, simulated, read = table.sighted, table.simulated, table.notes
            if any(own.reading and own.reading.cause == NO_GRADE for own in sighted):
                read.append("To use lengths that have no length_grade, give them one with --grade.")
            choices = choices_of(Settings()) | given
            rows = write_lengths(sighted, _whale_id, out, choices, simulated) if out else 0
        study = with_cases(study_lengths(sighted, choices), progress)
    written = [f"The lengths of {counted(rows, 'image')} are in {out}."] if out else []
    notes = [*study.notes, *read, *written]
    if study.problem:
        raise InputError("\n".join([study.problem, *notes]))
    if as_json:
        console.print_json(length_results(study) | {"notes": notes, "simulated": simulated})
        return
    print("These data are simulated.\n" * simulated, end="")
    _print(study)
    console.print_notes(notes, "Note")
    console.print_notes(study.warnings)


def _whale_id(whale: object) -> str | None:
    return whale if isinstance(whale, str) else None


def _print(study: "LengthStudy") -> None:
    from workbench.analysis import length_tables as tables

    result = study.result
    assert result and study.settings
    _print_table(tables.shares_table(result, study.settings))
    bars = [
        (low, bar.estimate or 0) for low, bar in zip(result.edges, result.histogram, strict=False)
    ]
    seen, tallest = [low for low, share in bars if share], max(share for _, share in bars)
    print("The share of the population in each bin, by its lower edge.")
    for low, share in bars:
        if seen[0] <= low <= seen[-1]:
            print(f"{low:6g} m {share:7.4f} {'#' * round(40 * share / tallest)}".rstrip())
    print()
    for table in (
        tables.weeks_table(result),
        tables.steps_table(result),
        tables.cases_table(study),
    ):
        _print_table(table)
    console.print_notes(tables.failed_cases(study), "No result")


def _print_table(table: "Table") -> None:
    rows = [[str(cell) for cell in row] for row in (table.headings, *table.rows)]
    first, *widths = (max(map(len, cells)) for cells in zip(*rows, strict=True))
    print(table.caption)
    for name, *cells in rows:
        print(name.ljust(first), *map(str.rjust, cells, widths), sep="  ")
    print()


COMMANDS: dict[str, Callable[..., None]] = {"lengths": lengths}
