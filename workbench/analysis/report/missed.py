"""The report on missed matches: how many, how far down the lists, and what they change."""

from collections.abc import Iterator

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from estimators.abundance import total_abundance
from estimators.errors import counted
from estimators.estimate import Estimate
from estimators.missed_matches import ENOUGH
from workbench.analysis.analysis import Analysis
from workbench.analysis.missed import MissedMatches
from workbench.analysis.occasions import period_name
from workbench.analysis.report import figures
from workbench.analysis.report.document import (
    Block,
    Figure,
    Heading,
    Number,
    Paragraph,
    Table,
    interval_text,
    with_interval,
)


def in_plain_words(analysis: Analysis) -> list[str]:
    """A sentence to follow the uncorrected figures, if there is a correction."""
    missed, headline, parts = analysis.missed, analysis.headline, []
    if missed is None:
        return []
    if headline and (marked := missed.correction_of(headline.marked)).estimate:
        total = total_abundance(marked, analysis.p_star.estimate)
        name, own = ("abundance", total) if total.estimate else ("marked abundance", marked)
        parts.append(f"{name} is {own.estimate:,.0f} (95% interval {interval_text(own)})")
    if (own := missed.survival).estimate:
        parts.append(f"survival is {own.estimate:.3f} (95% interval {interval_text(own, 3)})")
    if not parts:
        return []
    return [
        f"That takes no account of missed matches. Audits show that about "
        f"{missed.miss.estimate:.0%} were missed; corrected for those, {' and '.join(parts)}."
    ]


def missed_blocks(analysis: Analysis) -> Iterator[Block]:
    if (missed := analysis.missed) is None:
        return
    yield Heading("Missed matches")
    yield Paragraph(
        f"Of {counted(missed.searches, 'search', 'searches')} between years, {missed.short:,} "
        f"stopped at the top of a ranked list and {missed.paired:,} had an audit: a second, full "
        f"search by another person. A first search viewed {missed.viewed / missed.searches:,.1f} "
        "candidates on average. "
        + (
            "The audits are too few to correct the estimates."
            if missed.miss.estimate is None
            else f"An estimated {missed.miss.estimate:.1%} of true matches were missed by every "
            f"search that looked for them (95% interval {missed.miss.lower:.1%} to "
            f"{missed.miss.upper:.1%})."
        )
    )
    if (table := _rates(missed)).rows:
        yield table
    if missed.ranks:
        yield _curve(analysis, missed)
    if (table := _corrections(analysis, missed)).rows:
        yield table


def _rates(missed: MissedMatches) -> Table:
    rows: list[list[str | Number]] = [
        [name, kind, Number(n.both), Number(n.first_only), Number(n.audit_only), *_cells(rate, 3)]
        for name, own in {"All": missed.rates, **missed.rates_by_class}.items()
        for kind, n, rate in (
            ("Top k", own.audits.short, own.short),
            ("Full", own.audits.full, own.full),
            ("Audit", own.audits.pooled, own.audit),
        )
        if rate.estimate is not None
    ]
    return Table(
        "Miss rates",
        "Verified matches by which of two searches found them, and the chance that a search of "
        "each kind misses a match, with 95% limits. A first search is either top k or full. A mark "
        f"class is shown once its audits have found {ENOUGH} matches.",
        ["Whales", "Search", "Both", "First only", "Audit only", "Miss rate", "Lower", "Upper"],
        rows,
    )


def _corrections(analysis: Analysis, missed: MissedMatches) -> Table:
    p_star = analysis.p_star.estimate
    rows: list[list[str | Number]] = []
    for own in missed.abundance:
        both = [own.plain, own.corrected]
        both = [total_abundance(marked, p_star) for marked in both] if p_star.estimate else both
        name = f"{period_name(own.period)}, {own.method}"
        rows.append([name, *_cells(both[0]), *_cells(both[1])])
    if missed.survival.estimate is not None:
        rows.append(["Survival", *_cells(analysis.robust.survival, 3), *_cells(missed.survival, 3)])
    return Table(
        "Missed matches",
        f"{'All' if p_star.estimate else 'Marked'} whales and survival, without and with the "
        "correction. The corrected 95% limits include the uncertainty of the miss rate.",
        ["Estimate", "Uncorrected", "Lower", "Upper", "Corrected", "Lower", "Upper"],
        rows,
    )


def _cells(estimate: Estimate, decimals: int = 0) -> list[Number]:
    value, _, lower, upper = with_interval(estimate, decimals)
    return [value, lower, upper]


def _curve(analysis: Analysis, missed: MissedMatches) -> Figure:
    top_k, axes = analysis.snapshot.protocol.top_k, figures.new_axes()
    viewed, found = zip(*missed.curve, strict=True)
    end = 1.5 * max(viewed[-1], top_k or 0, 10)
    axes.step([1, *viewed, end], [0, *found, found[-1]], where="post", color=figures.BLUE)
    caption = "The verified matches that audits in ranked order had found, by candidates viewed."
    if top_k:
        axes.axvline(top_k, color="0.3", linestyle="--", linewidth=1)
        caption += f" The dashed line is the protocol's top {top_k:,}."
    axes.set_xscale("log")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set_xlabel("Candidates viewed", fontsize=9)
    axes.set_ylabel("Matches found", fontsize=9)
    return figures.finished(axes, caption, analysis.snapshot.simulated)
