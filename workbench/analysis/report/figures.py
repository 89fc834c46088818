"""The report's figures."""

import io
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from estimators.abundance import total_abundance
from estimators.estimate import Estimate
from workbench.analysis.analysis import Analysis
from workbench.analysis.occasions import period_name
from workbench.analysis.report.document import Figure
from workbench.analysis.truth import simulated_truth

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, SKY = "#0072B2", "#D55E00", "#9ACDEB"


def new_axes(height: float = 2.6) -> Axes:
    axes = Canvas(figsize=(6.6, height), layout="constrained").add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    return axes


def finished(axes: Axes, caption: str, simulated: bool) -> Figure:
    if simulated:
        axes.set_title("Simulated data", loc="right", fontsize=9, color=ORANGE)
    png = io.BytesIO()
    canvas = axes.get_figure(root=True)
    assert canvas
    canvas.savefig(png, format="png", dpi=170)
    return Figure(caption, png.getvalue())


def _short(name: str, most: int) -> str:
    """A long label would leave no room for the plot. The tables have it whole."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def forest(
    rows: Sequence[tuple[str, Estimate, str]],
    label: str,
    caption: str,
    simulated: bool,
    line: float | None = None,
) -> Figure:
    """One line for each estimate and its interval, in the given colour, first on top."""
    axes = new_axes(1.0 + 0.27 * len(rows))
    if line is not None:
        axes.axvline(line, color="0.3", linestyle="--", linewidth=1)
    for y, (_, estimate, colour) in enumerate(rows):
        axes.plot([estimate.lower or 0, estimate.upper or 0], [y, y], color=colour, linewidth=2)
        axes.plot(estimate.estimate or 0, y, "o", color=colour)
    axes.set_yticks(range(len(rows)), [_short(name, 44) for name, _, _ in rows], parse_math=False)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(axis="x", color="0.9")
    axes.set_xlabel(label, fontsize=9)
    return finished(axes, caption, simulated)


def abundance_figure(analysis: Analysis) -> Iterator[Figure]:
    robust, p_star = analysis.robust, analysis.p_star.estimate
    found = [(pair.occasions, "Chapman", pair.marked, ORANGE) for pair in analysis.chapman]
    fitted = zip(robust.periods, robust.by_period, strict=False)
    found += [(period, "robust design", marked, BLUE) for period, marked in fitted]
    rows = [
        (f"{period_name(period)}, {method}", total, colour)
        for period, method, marked, colour in sorted(found, key=lambda row: row[0][-1].first_day)
        if (total := total_abundance(marked, p_star) if p_star.estimate else marked).upper
    ]
    if rows:
        label = "All whales, calves apart" if p_star.estimate else "Marked whales"
        caption = "Each estimate with its 95% interval."
        if truth := simulated_truth(analysis.snapshot):
            caption += f" The dashed line is the simulation's true abundance in {truth.year}."
        yield forest(rows, label, caption, truth is not None, truth.total if truth else None)


def captures_figure(analysis: Analysis) -> Iterator[Figure]:
    captures = analysis.captures
    if not captures.whales:
        return
    new = [captures.first_seen(survey) for survey in captures.occasions]
    known = [captures.marked(s) - count for s, count in zip(captures.occasions, new, strict=True)]
    axes, places = new_axes(), range(len(new))
    axes.bar(places, known, color=BLUE, width=0.6, label="Seen in an earlier survey")
    axes.bar(places, new, bottom=known, color=SKY, width=0.6, label="New")
    names = [_short(survey.name, 18) for survey in captures.occasions]
    axes.set_xticks(places, names, parse_math=False, rotation=60 * (len("".join(names)) > 60))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylabel("Marked whales", fontsize=9)
    axes.legend(frameon=False, fontsize=9, ncols=2, loc="lower left", bbox_to_anchor=(0, 1))
    yield finished(axes, "Marked whales in each survey.", analysis.snapshot.simulated)
