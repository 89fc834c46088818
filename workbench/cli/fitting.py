"""`bowhead fit`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from estimators.errors import InputError, name_some
from estimators.estimate import Estimate
from workbench.cli import console
from workbench.cli.catalogue import Encoding
from workbench.cli.console import AsJson
from workbench.progress import ticking

if TYPE_CHECKING:
    from estimators.recapture import CaptureHistories, Fit

Several = list[str] | None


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
    occasion_covariate: Annotated[Several, typer.Option(help="Such as flood=0,1,1,0,0,0.")] = None,
    fix: Annotated[Several, typer.Option(help="Such as p:3=0 or survival=1.")] = None,
    equal: Annotated[Several, typer.Option(help="Such as p:5,p:6.")] = None,
    profile: Annotated[
        bool, typer.Option("--profile", help="Profile intervals for survival.")
    ] = False,
    gof: Annotated[int, typer.Option(min=0, help="Replicates for goodness of fit.")] = 0,
    influence: Annotated[
        bool, typer.Option("--influence", help="List the weightiest recaptures.")
    ] = False,
    seed: Annotated[int, typer.Option(min=0, help="For goodness of fit.")] = 1,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Fit a Huggins, Cormack-Jolly-Seber or robust design model to capture histories."""
    from estimators import recapture
    from workbench.exchange.histories import read_histories
    from workbench.exchange.values import number_list

    wanted = recapture.Model(
        model.lower(),
        p=p,
        survival=survival,
        emigration=emigration.lower(),
        gamma=gamma,
        intervals=None if intervals is None else number_list(intervals, "--intervals"),
        occasion_covariates=_assignments(occasion_covariate, "--occasion-covariate", single=False),
        fixed={name: values[0] for name, values in _assignments(fix, "--fix", single=True).items()},
        equal=[console.names(names.replace("=", ",")) for names in equal or ()],
    )
    notes: list[str] = []
    histories = read_histories(
        file, notes, console.names(groups), console.names(covariates), encoding
    )
    try:
        fitted = recapture.fit(histories, wanted, profile=profile)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    by_group = _by_group(fitted, histories, console.names(groups))
    extras: dict[str, Any] = {"warnings": [*notes, *fitted.warnings]}
    with console.progress_bar() as progress:
        if gof:
            on_fit = ticking("Testing the fit", gof, progress)
            goodness = recapture.goodness_of_fit(fitted, gof, seed=seed, on_fit=on_fit)
            extras["goodness_of_fit"] = asdict(goodness)
            extras["warnings"] += filter(None, [goodness.warning])
        if influence:
            extras["influence"] = [asdict(own) for own in recapture.influential_recaptures(fitted)]
    if as_json:
        extras["by_group"] = {name: estimate.as_dict() for name, estimate in by_group.items()}
        console.print_json(fitted.as_dict() | extras)
    else:
        _print(fitted, by_group, extras)


def _assignments(given: Several, option: str, single: bool) -> dict[str, list[float]]:
    from workbench.exchange.values import number_list

    found = {}
    for text in given or ():
        name, _, values = text.partition("=")
        found[name.strip()] = numbers = number_list(values, option)
        if not numbers or (single and numbers[1:]):
            raise InputError(
                f"{option} needs name={'number' if single else 'numbers'}, not '{text}'."
            )
    return found


def _by_group(
    fitted: "Fit", histories: "CaptureHistories", groups: tuple[str, ...]
) -> dict[str, Estimate]:
    """Survival and abundance at each level of the factors that --groups named."""
    factors = [name for name in groups if name in histories.covariates]
    found = {}
    for factor in factors or (["group"] if groups[1:] else []):
        for level in dict.fromkeys(
            histories.covariates[factor][histories.seen.any(axis=1)].tolist()
        ):
            for k in range(1, len(fitted.survival) + 1):
                found[f"survival:{k} {factor}={level}"] = fitted.probability(
                    f"survival:{k}", {factor: level}
                )
            for k, estimate in enumerate(fitted.abundance_of(factor, level), 1):
                found[f"abundance:{k} {factor}={level}"] = estimate
    return found


def _print(fitted: "Fit", by_group: dict[str, Estimate], extras: dict[str, Any]) -> None:
    def shown(value: float | None, form: str) -> str:
        return "undefined" if value is None else format(value, form)

    print(
        f"{fitted.animals:,} animals, {fitted.parameters} parameters, "
        f"-2 log L {fitted.neg2_log_likelihood:.3f}, "
        f"AICc {shown(fitted.aicc, '.3f')}, BIC {fitted.bic:.3f}\n"
    )
    rows = {f"beta {name}": e for name, e in fitted.coefficients.items()} | dict(
        fitted.probabilities
    )
    rows |= {f"abundance:{k}": e for k, e in enumerate(fitted.abundance, 1)} | by_group
    console.print_estimates(
        [(n, e, 1 if n.startswith("abundance") else 5) for n, e in rows.items()]
    )
    if goodness := extras.get("goodness_of_fit"):
        print(
            f"\nDeviance {goodness['deviance']:.2f}, c-hat {shown(goodness['c_hat'], '.2f')}, "
            f"p = {goodness['p_value']:.3f} from {goodness['replicates']:,} replicates"
        )
    for own in extras.get("influence", ()):
        changes = [f"abundance {shown(own['abundance_change'], '+.1%')}"] * bool(fitted.abundance)
        changes += [f"survival {shown(own['survival_change'], '+.4f')}"] * bool(fitted.survival)
        print(
            f"If occasion {own['occasion']} of {own['history']} ({name_some(own['animals'], 3)}) "
            f"were false: {', '.join(changes)}"
        )
    console.print_notes(extras["warnings"])
