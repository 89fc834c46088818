"""Commands that need no catalogue."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console
from workbench.cli.console import AsJson
from workbench.cli.fitting import fit


def chapman(
    n1: Annotated[int, typer.Argument(help="Marked whales on the first occasion.")],
    n2: Annotated[int, typer.Argument(help="Marked whales on the second.")],
    m: Annotated[int, typer.Argument(help="Marked whales on both.")],
    p_star: Annotated[float | None, typer.Option(help="The proportion marked.")] = None,
    images: Annotated[int | None, typer.Option(help="How many images p* rests on.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="For the bootstrap.")] = 1,
    as_json: AsJson = False,
) -> None:
    """Chapman's estimate of the marked whales and, given p*, of all whales."""
    from estimators import chapman as two_sample
    from estimators.abundance import bootstrap_chapman_total, total_abundance
    from estimators.estimate import Estimate
    from estimators.proportion_marked import binomial_p_star

    if (p_star is None) != (images is None):
        raise InputError("--p-star and --images go together: the images give p* its variance.")
    proportion = Estimate() if p_star is None or images is None else binomial_p_star(p_star, images)
    marked = two_sample.chapman(n1, n2, m)
    found = {
        "marked": marked,
        "marked_likelihood": two_sample.chapman_likelihood_interval(n1, n2, m),
        "total": total_abundance(marked, proportion),
        "total_bootstrap": bootstrap_chapman_total(n1, n2, m, proportion, seed=seed),
    }
    warnings = list(filter(None, [two_sample.few_recaptures_warning(n1, n2, m)]))
    if as_json:
        console.print_json(
            {name: e.as_dict() for name, e in found.items()} | {"warnings": warnings}
        )
        return
    console.print_estimates(
        [
            (n.replace("_", ", ").capitalize(), e, 0)
            for n, e in found.items()
            if e.estimate is not None
        ]
    )
    console.print_notes(warnings)


def plan(
    abundance: Annotated[float, typer.Option(help="All whales, calves apart.")],
    p_star: Annotated[float, typer.Option(help="The proportion marked.")],
    images: Annotated[str, typer.Option(help="In each survey: one number, or one a survey.")],
    survival: Annotated[float, typer.Option(help="From one year to the next.")] = 0.99,
    years: Annotated[str, typer.Option(help="The surveys' years, in order.")] = "1,2",
    flown: Annotated[int, typer.Option(help="How many of them are already past.")] = 0,
    images_per_whale: Annotated[float, typer.Option(help="Within one survey.")] = 1.36,
    target_cv: Annotated[float | None, typer.Option(help="Find the images that it needs.")] = None,
    as_json: AsJson = False,
) -> None:
    """Plan surveys: the expected recaptures and CV, and the effort that a target CV needs."""
    from workbench.analysis import planning

    wanted = planning.read_plan(abundance, p_star, survival, years, images, images_per_whale, flown)
    outlook = planning.outlook(wanted, target_cv)
    if as_json:
        console.print_json(asdict(outlook.forecast) | {"images_needed": outlook.images_needed})
    else:
        print(*outlook.sentences(), sep="\n")


COMMANDS: dict[str, Callable[..., None]] = {"chapman": chapman, "fit": fit, "plan": plan}
