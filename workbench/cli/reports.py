"""Commands that write the report."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from workbench.cli import console
from workbench.cli.console import CataloguePath

if TYPE_CHECKING:
    from workbench.analysis.analysis import Analysis


def demo(
    folder: Annotated[Path | None, typer.Argument(help="Default: your data folder.")] = None,
    no_gui: Annotated[bool, typer.Option("--no-gui", help="Only write the report.")] = False,
) -> None:
    """Build a simulated catalogue, write its report, and open it."""
    from workbench.analysis import export
    from workbench.cli.window import has_screen, show_window
    from workbench.demo.build import CURATOR, default_folder, open_demo

    with (
        console.progress_bar() as progress,
        open_demo(folder or default_folder(), progress) as catalog,
    ):
        analysis = export.estimate(catalog, catalog.folder / "report", progress=progress)
    _summarise(analysis, catalog.folder / "report")
    if not no_gui and has_screen():
        show_window(catalog.folder, CURATOR)
    elif not no_gui:
        print("There is no screen here, so the window was not opened.")


def estimate(
    catalogue: CataloguePath,
    out: Annotated[Path, typer.Option(help="The folder for the report.")],
    leave_out: Annotated[str | None, typer.Option(help="Surveys to omit: 2005,2006.")] = None,
    periods: Annotated[
        str | None, typer.Option(help="Primary periods: '1985,1986;2003,2004,2005;2011'.")
    ] = None,
    p_star_surveys: Annotated[
        str | None, typer.Option(help="Surveys behind p*. Default: the last.")
    ] = None,
    pool_p_star: Annotated[
        bool | None, typer.Option(help="Pool those surveys' p* by inverse variance.")
    ] = None,
    recompute_weights: Annotated[
        bool | None, typer.Option(help="Weight cows by this catalogue's images per whale.")
    ] = None,
    screening_order: Annotated[str | None, typer.Option(help="Such as mb,r,f,lb.")] = None,
    covariates: Annotated[
        str | None, typer.Option(help="The periods in which they act: earlier, all or none.")
    ] = None,
    replicates: Annotated[int | None, typer.Option(help="Of each bootstrap; 0 for none.")] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="For the bootstraps.")] = None,
    like: Annotated[
        Path | None, typer.Option(help="An earlier results.json, whose choices to use.")
    ] = None,
) -> None:
    """Estimate abundance and survival, and write the report. Unset choices are the catalogue's."""
    from workbench.analysis import export
    from workbench.analysis.options import options_of_results, stored_options
    from workbench.catalog.gate import Catalog

    given: dict[str, Any] = {
        "leave_out": leave_out and console.names(leave_out),
        "periods": periods and tuple(map(console.names, periods.split(";"))),
        "p_star_surveys": p_star_surveys and console.names(p_star_surveys),
        "pool_p_star": pool_p_star,
        "recompute_weights": recompute_weights,
        "screening_order": screening_order and console.names(screening_order.lower()),
        "covariates": covariates,
        "replicates": replicates,
        "seed": seed,
    }
    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        snapshot = catalog.snapshot()
        options, revision = options_of_results(like) if like else (stored_options(snapshot), None)
        chosen: dict[str, Any] = {
            name: () if value == "" else value for name, value in given.items() if value is not None
        }
        analysis = export.estimate(catalog, out, replace(options, **chosen), progress)
    if revision not in (None, analysis.snapshot.revision):
        print(f"Note: {like} was written at revision {revision}; the catalogue has changed since.")
    _summarise(analysis, out)


def _summarise(analysis: "Analysis", folder: Path) -> None:
    from workbench.analysis.report.outline import plain_words

    if analysis.snapshot.simulated:
        print("These data are simulated.")
    print(*plain_words(analysis), sep="\n")
    print(f"The report is in {folder.resolve() / 'report.pdf'}", flush=True)


COMMANDS: dict[str, Callable[..., None]] = {"estimate": estimate, "demo": demo}
