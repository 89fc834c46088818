"""The command that reports how well scorers agree."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from workbench.cli import console
from workbench.cli.console import AsJson, CataloguePath

if TYPE_CHECKING:
    from workbench.catalog.agreement import AgreementReport, DriftRow, PairRow


def agreement(
    catalogue: CataloguePath,
    by: Annotated[str, typer.Option(help="The period of drift: month, quarter or year.")] = "month",
    as_json: AsJson = False,
) -> None:
    """Weighted kappa for each zone and pair of scorers, and each scorer's drift over time."""
    from workbench.analysis import agreement_tables as text
    from workbench.catalog.agreement import SCALES, measure_agreement
    from workbench.catalog.gate import Catalog

    with Catalog.open(catalogue) as catalog:
        report = measure_agreement(catalog, catalog.snapshot(), by)
    if as_json:
        console.print_json(_document(report))
        return
    print(text.summary(report))
    if not report.images:
        print("The curator sets the share on the window's Agreement screen.")
        return
    _print_table("By pair", [text.PAIR_HEADINGS, *map(text.pair_cells, report.pairs)])
    for scale in SCALES:
        rows = [text.drift_cells(r) for r in report.drift if r.scale == scale and r.zone is None]
        _print_table(f"Drift in {scale}, all zones", [text.DRIFT_HEADINGS, *rows])
    print(f"\nImages with a disagreement: {len(report.disagreements):,}. --json lists them.")


def _print_table(title: str, rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    print(f"\n{title}")
    for cells in rows:
        print("  ".join(map(str.ljust, cells, widths)).rstrip())


def _document(report: "AgreementReport") -> dict[str, object]:
    return {
        "share": report.share,
        "images": report.images,
        "pairs": [{"scorers": row.scorers, **_figures(row)} for row in report.pairs],
        "drift": [{"scorer": r.scorer, "period": r.period, **_figures(r)} for r in report.drift],
        "disagreements": [
            {
                "image": own.repeat.image.key,
                "first_scorer": own.repeat.first_scorer and own.repeat.first_scorer.name,
                "second_scorer": own.repeat.scorer.name,
                "causes": own.causes,
            }
            for own in report.disagreements
        ],
        "simulated": report.simulated,
    }


def _figures(row: "PairRow | DriftRow") -> dict[str, object]:
    kappa = row.agreement.kappa
    return {
        "zone": row.zone and row.zone.name.lower(),
        "scale": row.scale,
        "n": kappa.n,
        "same": kappa.same,
        "kappa": kappa.value.as_dict(),
        "difference": row.agreement.difference.as_dict(),
        "x_by_one": row.agreement.x_by_one,
        "x_by_both": row.agreement.x_by_both,
        "note": kappa.note or None,
    }


COMMANDS: dict[str, Callable[..., None]] = {"agreement": agreement}
