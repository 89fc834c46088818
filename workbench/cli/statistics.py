"""Commands that need no catalogue."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import InputError
from workbench.cli import console
from workbench.cli.console import AsJson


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


def fit(
    file: Annotated[Path, typer.Argument(help="Capture histories: .inp, or a table with 'ch'.")],
    model: Annotated[str, typer.Option(help="huggins, cjs or robust.")],
    p: Annotated[str, typer.Option("--p", help="The formula for capture.")] = "~1",
    survival: Annotated[str, typer.Option(help="The formula for survival.")] = "~1",
    emigration: Annotated[str, typer.Option(help="none, random or markov.")] = "none",
    gamma: Annotated[str, typer.Option(help="The formula for emigration.")] = "~time",
    intervals: Annotated[
        str | None, typer.Option(help="Between occasions; 0 inside a primary period.")
    ] = None,
    groups: Annotated[str | None, typer.Option(help="The .inp's frequency columns: a,b.")] = None,
    covariates: Annotated[str | None, typer.Option(help="The .inp's covariates: x,y.")] = None,
    as_json: AsJson = False,
) -> None:
    """Fit a Huggins, Cormack-Jolly-Seber or robust design model to capture histories."""
    from estimators import recapture
    from workbench.exchange.histories import read_histories

    wanted = recapture.Model(
        model.lower(),
        p=p,
        survival=survival,
        emigration=emigration.lower(),
        gamma=gamma,
        intervals=None if intervals is None else console.numbers(intervals, "--intervals"),
    )
    notes: list[str] = []
    histories = read_histories(file, notes, console.names(groups), console.names(covariates))
    try:
        fitted = recapture.fit(histories, wanted)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    if as_json:
        console.print_json(fitted.as_dict() | {"warnings": [*notes, *fitted.warnings]})
        return
    aicc = "undefined" if fitted.aicc is None else f"{fitted.aicc:.3f}"
    print(
        f"{fitted.animals:,} animals, {fitted.parameters} parameters, "
        f"-2 log L {fitted.neg2_log_likelihood:.3f}, AICc {aicc}, BIC {fitted.bic:.3f}\n"
    )
    console.print_estimates(
        [
            *((f"beta {name}", e, 5) for name, e in fitted.coefficients.items()),
            *((name, e, 5) for name, e in fitted.probabilities.items()),
            *((f"abundance:{k}", e, 1) for k, e in enumerate(fitted.abundance, 1)),
        ]
    )
    console.print_notes([*notes, *fitted.warnings])


COMMANDS: dict[str, Callable[..., None]] = {"chapman": chapman, "fit": fit}
