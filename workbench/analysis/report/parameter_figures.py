"""The figures of the assessment's parameters: priors and posteriors, growth and selectivity."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from estimators.assessment.diagnostics import parameter
from estimators.assessment.priors import PARAMETERS, WORDS
from workbench.analysis.report.document import Figure
from workbench.analysis.report.figures import BLUE, ORANGE, SKY, finished, new_axes
from workbench.analysis.stock.running import Run


def capitalised(words: str) -> str:
    return words[0].upper() + words[1:]


def priors_figure(run: Run) -> Figure:
    canvas = Canvas(figsize=(6.6, 3.5), layout="constrained")
    panels: list[Axes] = list(canvas.subplots(2, 4).flat)
    for axes, name in zip(panels, PARAMETERS, strict=False):
        before, after = (parameter(own, name) for own in (run.fit.prior, run.fit.biology))
        both = np.append(before, after)
        low, high = np.percentile(both, (0.05, 99.95))
        bins = np.histogram_bin_edges(both, 24, (low, high))
        if name.endswith("_age"):
            bins = np.arange(both.min() - 0.5, both.max() + 1)
        for values, label, colour in ((after, "Posterior", SKY), (before, "Prior", ORANGE)):
            weights = np.full(len(values), 1 / max(len(values), 1))
            axes.stairs(
                np.histogram(values, bins, weights=weights)[0],
                bins,
                fill=values is after,
                color=colour,
                linewidth=1.2,
                label=label,
            )
        year = f" in {run.fit.priors.abundance_year}" * (name == "abundance")
        axes.set_xlabel(capitalised(WORDS[name]) + year, fontsize=9)
        axes.xaxis.set_major_locator(MaxNLocator(3, integer=name.endswith("_age")))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.set_yticks([])
        axes.tick_params(labelsize=8)
    panels[-1].axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), frameon=False, fontsize=9, loc=10)
    caption = (
        "Priors against posteriors. The priors are of the draws that a population can live by."
    )
    return finished(panels[3], caption, run.inputs.simulated)


def hunt_figures(run: Run) -> Iterator[Figure]:
    """Growth and selectivity, where the model uses them."""
    hunt, aged = run.fit.hunt, run.inputs.aged
    if run.fit.data.lengths or hunt.selectivity:
        axes = new_axes(2.4)
        for sex, colour, line, mark in (("females", ORANGE, "-", "o"), ("males", BLUE, "--", "^")):
            whales = np.array(aged.by_sex[sex] if aged else []).reshape(-1, 2)
            ages = np.arange(1, whales[:, 0].max(initial=100) + 1)
            metres = getattr(hunt.growth, sex).length(ages)
            axes.plot(ages, metres, line, color=colour, label=sex.capitalize())
            axes.plot(*whales.T, mark, color=colour, markersize=3, alpha=0.5)
        axes.set_xlabel("Age (years)", fontsize=9)
        axes.set_ylabel("Length in the water (m)", fontsize=9)
        axes.legend(frameon=False, fontsize=9, loc="lower right")
        caption = "The growth curves" + (
            ", fitted to the whales shown." if aged else " of Table 7."
        )
        yield finished(axes, caption, False)
    if favour := hunt.selectivity:
        axes, edges = new_axes(1.9), list(favour.edges)
        edges[0], edges[-1] = max(edges[0], edges[1] - 2), min(edges[-1], edges[-2] + 2)
        axes.stairs(np.divide(favour.values, max(favour.values)), edges, color=BLUE, linewidth=2)
        axes.set_xlabel("Length (m)", fontsize=9)
        axes.set_ylabel("Selectivity", fontsize=9)
        caption = f"Selectivity from {favour.from_year}. The first and last classes are open-ended."
        yield finished(axes, caption, False)
