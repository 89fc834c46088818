"""The command that assesses the stock."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from estimators.errors import InputError
from workbench.cli import console

if TYPE_CHECKING:
    from workbench.analysis.stock.running import Run


def _table(what: str) -> Any:
    return typer.Option(help=what, metavar="FILE", rich_help_panel="Your own tables")


def assess(
    scenario: Annotated[
        str | None,
        typer.Option(help="koski-proportions (the default), 1998-proportions, length or age."),
    ] = None,
    catches: Annotated[Path | None, _table("year, catch. Every year needs a row.")] = None,
    abundances: Annotated[Path | None, _table("year, estimate, cv; r_1978 and so on.")] = None,
    priors: Annotated[Path | None, _table("parameter, lower, upper, mean, sd, year.")] = None,
    proportions: Annotated[Path | None, _table("calves, calves_se, mature, mature_se.")] = None,
    length_frequency: Annotated[Path | None, _table("from_m, to_m, share. No calves.")] = None,
    catch_ages: Annotated[Path | None, _table("first_age, share, se; r_0 and so on.")] = None,
    selectivity: Annotated[
        Path | None, _table("from_m, to_m, and selectivity or caught and seen. Default: uniform.")
    ] = None,
    length_at_age: Annotated[
        Path | None, _table("sex, age, and landed_length_m (times 0.918) or water_length_m.")
    ] = None,
    strike_schedule: Annotated[Path | None, _table("year, strikes.")] = None,
    examples: Annotated[
        Path | None, typer.Option(help="Only write every table to this folder, for editing.")
    ] = None,
    catalogue: Annotated[
        Path | None, typer.Option(help="Feed in this catalogue, and start from its stored choices.")
    ] = None,
    feed: Annotated[
        str | None, typer.Option(help="What of the catalogue: both, abundance, lengths or none.")
    ] = None,
    census_series: Annotated[
        bool | None, typer.Option(help="Take the abundances from the fitted census.")
    ] = None,
    length_sample_size: Annotated[
        float | None, typer.Option(help="The lengths' effective sample size. The paper's is 2000.")
    ] = None,
    age_se_multiplier: Annotated[float | None, typer.Option(help="Of the ages' SEs.")] = None,
    year: Annotated[
        int | None, typer.Option(help="Of the stock's status. Default: the last with a catch.")
    ] = None,
    strike_limit: Annotated[float | None, typer.Option(help="Each year. Default: 68.")] = None,
    projection_years: Annotated[int | None, typer.Option(help="Default: 50.")] = None,
    sample_size: Annotated[
        int | None, typer.Option(help="The effective sample size to reach. Default: 2000.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Default: 1.")] = None,
    like: Annotated[
        Path | None, typer.Option(help="An earlier run's JSON, whose choices and tables to use.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for a report.")] = None,
    as_json: console.AsJson = False,
) -> None:
    """Assess the stock as Punt (2006) did, and project it under a strike limit."""
    from workbench.analysis.stock.choices import (
        SETTING,
        Choices,
        Feed,
        choices_of_results,
        stored_choices,
    )
    from workbench.analysis.stock.feeding import Feeder
    from workbench.analysis.stock.running import run_assessment
    from workbench.catalog.gate import Catalog
    from workbench.exchange.stock_tables import Kind, read_content, write_examples

    if examples:
        print(*write_examples(examples), sep="\n")
        return
    if feed not in (None, *Feed):
        raise InputError(f"--feed takes {', '.join(Feed)}, not '{feed}'.")
    if strike_schedule and strike_limit is not None:
        raise InputError("Give either --strike-limit or --strike-schedule.")
    if abundances and census_series:
        raise InputError("Give either --abundances or --census-series.")
    paths = {
        Kind.CATCHES: catches,
        Kind.ABUNDANCES: abundances,
        Kind.PRIORS: priors,
        Kind.PROPORTIONS: proportions,
        Kind.LENGTHS: length_frequency,
        Kind.AGES: catch_ages,
        Kind.SELECTIVITY: selectivity,
        Kind.GROWTH: length_at_age,
        Kind.STRIKES: strike_schedule,
    }
    given: dict[str, Any] = {
        "scenario": scenario,
        "feed": Feed(feed) if feed else None,
        "census_series": False if abundances else census_series,
        "length_sample_size": length_sample_size,
        "age_se_multiplier": age_se_multiplier,
        "year": year,
        "strike_limit": strike_limit,
        "projection_years": projection_years,
        "sample_size": sample_size,
        "seed": seed,
    }
    notes: list[str] = []
    with (
        Catalog.open(catalogue) if catalogue else nullcontext() as catalog,
        console.progress_bar() as progress,
    ):
        choices, revision = choices_of_results(like) if like else (Choices(), None)
        if catalog and not like:
            stored = SETTING in (snapshot := catalog.snapshot()).settings
            choices = stored_choices(snapshot) if stored else Choices(feed=Feed.BOTH)
            if choices.feed is Feed.NONE and not feed:
                notes.append("The catalogue's stored choices feed nothing in; --feed changes that.")
        choices = replace(choices, **{k: value for k, value in given.items() if value is not None})
        if choices.uses_catalogue and revision is not None and not catalog:
            raise InputError(f"{like} drew on a catalogue. Name it with --catalogue.")
        if strike_limit is not None:
            choices = choices.with_table(Kind.STRIKES, None)
        for kind, path in paths.items():
            choices = choices.with_table(kind, read_content(path, kind, notes)) if path else choices
        run = run_assessment(choices, Feeder(catalog, progress), progress)
    if choices.uses_catalogue and revision not in (None, run.revision):
        notes.append(f"{like} used a catalogue at revision {revision}, which this run did not.")
    _deliver(replace(run, warnings=[*run.warnings, *notes]), out, as_json)


def _deliver(run: "Run", out: Path | None, as_json: bool) -> None:
    if out:
        from workbench.analysis.stock.export import write_assessment

        path = write_assessment(run, out)
    if as_json:
        console.print_json(run.as_dict())
        return
    from workbench.analysis.report import assessment as report

    if run.inputs.simulated:
        print(report.BANNER)
    table = report.quantities_table(run)
    print(*report.plain_words(run)[:2], "", sep="\n")
    for name, *cells in (table.headings, *table.rows):
        print(f"{name!s:42}" + "".join(f" {cell!s:>8}" for cell in cells))
    print("", *report.projection_words(run), "", sep="\n")
    print(*(f"{kind.words}: {source}." for kind, source in run.inputs.sources.items()), sep="\n")
    console.print_notes(run.warnings)
    if out:
        print(f"The report is in {path.resolve()}")


COMMANDS: dict[str, Callable[..., None]] = {"assess": assess}
