"""What the report says, in order."""

import datetime as dt
from collections.abc import Iterator, Sequence

from estimators.errors import counted
from workbench import __version__
from workbench.analysis.analysis import Analysis
from workbench.analysis.occasions import period_name
from workbench.analysis.report import counts, estimates, figures, lengths, methods, missed, models
from workbench.analysis.report.document import (
    Block,
    Bullets,
    Heading,
    Paragraph,
    Report,
    Table,
    interval_text,
)
from workbench.analysis.truth import simulated_truth
from workbench.catalog.records import day_text

_CAVEATS = "What bears on the number"


def report_of(analysis: Analysis, name: str, context: Sequence[Block] = ()) -> Report:
    """`context` has the sections on the census and the assessment."""
    banner = None
    if truth := simulated_truth(analysis.snapshot):
        banner = (
            f"Simulated data: these numbers say nothing of real whales. The true values are "
            f"{truth.total:,} whales in {truth.year} and a survival of {truth.survival}."
        )
    headline, *lead = plain_words(analysis)
    return Report(
        title="Abundance and survival from photo-identification",
        subtitle=f"{name}, revision {analysis.snapshot.revision}, {day_text(dt.date.today())}",
        banner=banner,
        headline=headline,
        lead=lead,
        blocks=list(_blocks(analysis, context)),
    )


def plain_words(analysis: Analysis) -> list[str]:
    """The result in a few sentences; the first stands alone."""
    headline, captures = analysis.headline, analysis.captures
    noun = "whales" if analysis.snapshot.protocol.zones else "identifiable animals"
    basis = (
        f"{counted(len(captures.whales), 'marked whale')} and "
        f"{counted(captures.recaptures, 'recapture')} "
        f"in {counted(len(captures.occasions), 'survey')}"
    )
    if headline is None:
        why = analysis.robust.warnings or analysis.cautions
        sentences = [
            "These data cannot give an estimate of abundance yet.",
            f"There are {basis}. {why[0]}",
        ]
    else:
        scaled = headline.total.estimate is not None
        number = headline.total if scaled else headline.marked
        sentences = [
            f"About {number.estimate:,.0f} {noun if scaled else 'marked whales'} in "
            f"{period_name(headline.period)} (95% interval {interval_text(number)}).",
            f"This comes from {basis}, by {headline.method}; its CV is {number.cv:.2f}. Calves are "
            "not counted. " + _scaling(analysis, headline.marked.estimate or 0, scaled),
        ]
        if headline.period[-1] != captures.occasions[-1]:
            sentences.append(
                f"The data cannot support an estimate for {captures.occasions[-1].name}."
            )
    if (survival := analysis.robust.survival).estimate is not None:
        sentences.append(
            f"Survival from one year to the next is {survival.estimate:.3f} (95% interval "
            f"{interval_text(survival, 3)})."
        )
    sentences += missed.in_plain_words(analysis)
    caveats = [
        *([counted(n, "piece") + " of unfinished work"] if (n := len(analysis.unfinished)) else []),
        *([counted(n, "statistical caution")] if (n := len(analysis.cautions)) else []),
    ]
    if caveats:
        sentences.append(f"Before quoting this, read “{_CAVEATS}”: {' and '.join(caveats)}.")
    sentences += lengths.in_plain_words(analysis.lengths)
    return [sentence.strip() for sentence in sentences]


def _scaling(analysis: Analysis, marked: float, scaled: bool) -> str:
    if not scaled:
        return "The proportion marked is not known, so there is no figure for all whales."
    if not analysis.snapshot.protocol.zones:
        return ""
    return (
        f"An estimated {marked:,.0f} whales are marked well enough to be recognised, and they are "
        f"{analysis.p_star.estimate.estimate:.1%} of the population."
    )


def _blocks(analysis: Analysis, context: Sequence[Block]) -> Iterator[Block]:
    yield from figures.abundance_figure(analysis)
    yield Heading("How images became marked whales")
    yield from counts.screening_tables(analysis)
    yield Heading("Recaptures")
    yield counts.recapture_table(analysis)
    yield from figures.captures_figure(analysis)
    if analysis.snapshot.protocol.zones:
        yield Heading("Proportion marked")
        yield from estimates.p_star_blocks(analysis)
    yield Heading("Chapman's estimator")
    yield from estimates.chapman_blocks(analysis)
    yield Heading("Robust design")
    yield from estimates.robust_blocks(analysis)
    yield from missed.missed_blocks(analysis)
    yield from models.model_blocks(analysis)
    yield from models.sensitivity_blocks(analysis)

    yield Heading(_CAVEATS)
    for title, items in (
        ("Unfinished work", analysis.unfinished),
        ("Statistical cautions", analysis.cautions),
        ("Assumptions", list(methods.assumptions(analysis))),
    ):
        yield Heading(title, minor=True)
        yield Bullets(items) if items else Paragraph("None.")
    yield from lengths.length_blocks(analysis.lengths, analysis.snapshot.simulated)
    yield from context
    yield Heading("Methods")
    yield from map(Paragraph, methods.methods(analysis))
    yield Heading("Sources", minor=True)
    yield Bullets([*methods.REFERENCES, *[lengths.REFERENCE] * bool(analysis.lengths)])
    yield Heading("Record of this run")
    yield _record(analysis)


def _record(analysis: Analysis) -> Table:
    def shown(value: object) -> str:
        if isinstance(value, tuple):
            nested = any(isinstance(part, tuple) for part in value)
            return ("; " if nested else ", ").join(map(shown, value)) or "default"
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)

    options = [own for own in analysis.options.as_dict().items() if own[0] != "lengths"]
    return Table(
        "Record",
        "To run it again: bowhead estimate CATALOGUE --like results.json --out FOLDER",
        ["Setting", "Value"],
        [
            ["Catalogue revision", str(analysis.snapshot.revision)],
            ["Protocol", analysis.snapshot.protocol.name],
            ["Bowhead Workbench", __version__],
            *(
                [
                    name.replace("_", " ").replace("p star", "p*").capitalize().replace("P*", "p*"),
                    shown(v),
                ]
                for name, v in options
            ),
        ],
    )
