"""Agreement between scorers as rows of text, for the screen and the command alike."""

from estimators.agreement import Agreement
from estimators.estimate import Estimate
from workbench.catalog.agreement import AgreementReport, DriftRow, PairRow

_FIGURES = ("n", "Same", "Kappa (95%)", "Difference (95%)", "X: one, both", "Note")
PAIR_HEADINGS = ("Scorers", "Zone", "Scale", *_FIGURES)
DRIFT_HEADINGS = ("Scorer", "Period", *_FIGURES)


def summary(report: AgreementReport) -> str:
    share = f"{report.share * 100:g}% of images are drawn" if report.share else "No more are drawn"
    return (
        f"{'Simulated data. ' * report.simulated}Scored twice so far: {report.images:,}. "
        f"{share} for a blind second score."
    )


def pair_cells(row: PairRow) -> list[str]:
    zone = row.zone.label if row.zone else "whole image"
    return [" and ".join(row.scorers), zone, row.scale, *_figures(row.agreement)]


def drift_cells(row: DriftRow) -> list[str]:
    return [row.scorer, row.period, *_figures(row.agreement)]


def _figures(agreement: Agreement) -> list[str]:
    kappa, xs = agreement.kappa, (agreement.x_by_one, agreement.x_by_both)
    return [
        f"{kappa.n:,}",
        f"{kappa.same / kappa.n:.0%}" if kappa.n else "",
        _with_interval(kappa.value, "z.2f"),
        _with_interval(agreement.difference, "+z.2f"),
        f"{xs[0]:,}, {xs[1]:,}" * any(xs),
        kappa.note,
    ]


def _with_interval(value: Estimate, style: str) -> str:
    if value.estimate is None:
        return "undefined"
    interval = "" if value.lower is None else f" ({value.lower:{style}} to {value.upper:{style}})"
    return f"{value.estimate:{style}}{interval}"
