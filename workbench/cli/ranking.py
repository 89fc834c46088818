"""Commands for computer-assisted matching."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from estimators.errors import counted
from workbench.cli import console
from workbench.cli.console import AsJson, CataloguePath


def rank(
    catalogue: CataloguePath,
    query: Annotated[str, typer.Option(help="The survey whose whales are sought.")],
    against: Annotated[str, typer.Option(help="The survey of the candidates.")],
    out: Annotated[Path, typer.Option(help="The CSV file to write.")],
) -> None:
    """List every candidate for every query, likeliest first. Known links play no part."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.ranking import lists
    from workbench.exchange.tables import write_csv

    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        catalog.require_not_own_file(out)
        snapshot = catalog.snapshot()
        whales = lists.whales_by_survey(snapshot)
        queries, candidates = (whales[snapshot.roster.survey_named(n).id] for n in (query, against))
        ranking = lists.rank(catalog, queries, candidates, progress)
    names = [snapshot.label(candidate[0].whale) for candidate in candidates]

    def rows() -> Iterator[list[str | float]]:
        yield ["query", "candidate", "rank", "score"]
        for subject, scores in ranking.rows():
            name = snapshot.label(subject[0].whale)
            others = (j for j in (-scores).argsort(kind="stable") if candidates[j] is not subject)
            for place, j in enumerate(others, 1):
                yield [name, names[j], place, round(float(scores[j]), 4)]

    write_csv(out, rows(), for_excel=False)
    print(f"Wrote {counted(len(queries), 'list')} of {counted(len(candidates), 'whale')} to {out}.")
    console.print_notes(filter(None, [ranking.note]))


def learn(
    catalogue: CataloguePath,
    model: Annotated[str | None, typer.Option(help="A DINOv2 model's name or folder.")] = None,
    as_json: AsJson = False,
) -> None:
    """Fit the ranker to this catalogue's own confirmed matches, and keep it if it is better."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.ranking import learning
    from workbench.vision.backbone import DEFAULT_MODEL

    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        outcome = learning.learn(catalog, model or DEFAULT_MODEL, progress)
        simulated = catalog.snapshot().simulated
    if as_json:
        console.print_json(asdict(outcome) | {"simulated": simulated})
    else:
        print(*["These data are simulated."] * simulated, *outcome.sentences(), sep="\n")


COMMANDS: dict[str, Callable[..., None]] = {"rank": rank, "learn": learn}
