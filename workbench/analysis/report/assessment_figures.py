"""The figures of the assessment's fit to its data, and of its projection."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter
from numpy.typing import ArrayLike

from estimators.assessment.data import Proportions
from estimators.assessment.growth import Floats
from estimators.assessment.posterior import Summary
from workbench.analysis.report.document import Figure
from workbench.analysis.report.figures import BLUE, ORANGE, SKY, finished, new_axes
from workbench.analysis.stock.running import Run

_Z90 = 1.645
_BARS = "The model's bars hold 90%; the data's reach 1.645 SEs each way."
_BEFORE = 8  # years shown before the first abundance estimate


def course_figures(run: Run) -> Iterator[Figure]:
    course, simulated = run.course(), run.inputs.simulated
    axes = _population_axes(2.7)
    _band(axes, course, "Model")
    _counts(axes, run, bars=False)
    hunt = run.fit.hunt
    axes.bar(list(course)[:-1], hunt.catches, width=1, color="0.45", label="Catch")
    _legend(axes)
    caption = f"The population from {hunt.first_year}: its median and 90% band, and the catches."
    yield finished(axes, caption, simulated)

    axes, since = _population_axes(2.5), min(run.fit.data.abundances.years) - _BEFORE
    _band(axes, {year: own for year, own in course.items() if year >= since}, "Model")
    _counts(axes, run, bars=True)
    _legend(axes)
    yield finished(axes, "The fit to the abundances. Bars and band hold 90%.", simulated)


def projection_figure(run: Run) -> Figure:
    axes, ahead = _population_axes(2.9), run.projection
    since = min(run.fit.data.abundances.years) - _BEFORE
    _band(axes, {year: own for year, own in run.course().items() if year >= since}, "Model")
    _band(axes, dict(zip(ahead.years, ahead.one_plus, strict=True)), "Projected", ahead=True)
    _counts(axes, run, bars=False)
    capacity = run.fit.quantities["carrying_capacity"].median
    axes.axhline(capacity, color="0.3", linestyle=":", linewidth=1, label="Median K")
    _legend(axes)
    caption = "The population's course under the strike limit: its median and 90% band."
    return finished(axes, caption, run.inputs.simulated)


def composition_figures(run: Run) -> Iterator[Figure]:
    data, model = run.fit.data, run.fit.prediction
    if data.proportions:
        yield _proportions(run, data.proportions)
    if lengths := data.lengths:
        starts = [f"{edge:g}" for edge in lengths.edges[1:-1]]
        names, label = [f"<{starts[0]}", *starts[:-1], f"{starts[-1]}+"], "Length class, from (m)"
        seen = list(lengths.shares)
        sds = [(share * max(1 - share, 0) / lengths.sample_size) ** 0.5 for share in seen]
        drawn, years, what = model.lengths, lengths.years, "length frequency"
    elif ages := data.ages:
        firsts = ages.first_ages
        names = [f"{a}–{b - 1}" for a, b in pairwise(firsts)]
        names, label = [*names, f"{firsts[-1]}+"], "Age (years)"
        seen, sds = list(ages.shares), list(ages.sds)
        drawn, years, what = model.ages, ages.years, "ages of the catch"
    else:
        return
    axes = new_axes(2.4)
    _shares(axes, names, drawn, seen, sds)
    axes.set_xlabel(label, fontsize=9)
    caption = f"The fit to the {what}, {_span(years)}. {_BARS}"
    yield finished(axes, caption, run.inputs.simulated)


def _proportions(run: Run, seen: Proportions) -> Figure:
    """Each on a scale of its own, since calves are a tenth as many."""
    panels = Canvas(figsize=(6.6, 1.3), layout="constrained").subplots(1, 2)
    shares = ("Calves", seen.calves, seen.calves_sd), ("Mature whales", seen.mature, seen.mature_sd)
    modelled = map(Summary.of, run.fit.prediction.proportions)
    for axes, (name, share, sd), own in zip(panels, shares, modelled, strict=True):
        axes.errorbar(share, 1, xerr=_Z90 * sd, fmt="o", color=ORANGE)
        spread = [[own.median - own.lower], [own.upper - own.median]]
        axes.errorbar(own.median, 0, xerr=spread, fmt="s", color=BLUE)
        axes.set_yticks([0, 1], ["Model", "Data"])
        axes.set_ylim(-0.6, 1.6)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(PercentFormatter(1, 1))
        axes.set_xlabel(name, fontsize=9)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=9)
    caption = f"The fit to the proportions, {_span(seen.years)}. {_BARS}"
    return finished(panels[1], caption, run.inputs.simulated)


def _span(years: tuple[int, int]) -> str:
    return " to ".join(map(str, dict.fromkeys(years)))


def _population_axes(height: float) -> Axes:
    axes = new_axes(height)
    axes.set_ylabel("Whales aged 1 and over", fontsize=9)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.xaxis.set_major_locator(MaxNLocator(9, integer=True, steps=[1, 2, 5, 10]))
    return axes


def _band(axes: Axes, course: Mapping[int, Summary], label: str, ahead: bool = False) -> None:
    middle, lower, upper = np.array([(s.median, s.lower, s.upper) for s in course.values()]).T
    axes.fill_between(list(course), lower, upper, color=SKY, alpha=0.45 if ahead else 0.9, lw=0)
    axes.plot(list(course), middle, "--" if ahead else "-", color=BLUE, label=label)


def _counts(axes: Axes, run: Run, bars: bool) -> None:
    seen = run.fit.data.abundances
    years, counts, spread = np.array(
        [seen.years, seen.estimates, np.exp(_Z90 * np.array(seen.cvs))]
    )
    split = len(years) - run.inputs.own_abundance
    for part, mark, colour, label in (
        (slice(split), "o", ORANGE, "Estimates"),
        (slice(split, None), "D", "black", "Catalogue"),
    ):
        if len(years[part]):
            axes.plot(years[part], counts[part], mark, color=colour, markersize=4, label=label)
            if bars:
                axes.vlines(years[part], (counts / spread)[part], (counts * spread)[part], colour)


def _shares(
    axes: Axes, names: Sequence[str], drawn: Floats, seen: ArrayLike, sds: ArrayLike
) -> None:
    places, (lower, middle, upper) = (
        np.arange(len(names)),
        np.percentile(drawn, (5, 50, 95), axis=1),
    )
    for shift, values, errors, mark, colour, label in (
        (-0.1, seen, np.multiply(_Z90, sds), "o", ORANGE, "Data"),
        (0.1, middle, [middle - lower, upper - middle], "s", BLUE, "Model"),
    ):
        axes.errorbar(places + shift, values, errors, fmt=mark, color=colour, ms=4, label=label)
    step = len(names) // 14 + 1
    axes.set_xticks(places[::step], names[::step])
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _legend(axes)


def _legend(axes: Axes) -> None:
    axes.set_ylim(bottom=0)
    axes.legend(
        frameon=False,
        fontsize=9,
        ncols=5,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        columnspacing=0.9,
        handletextpad=0.4,
        handlelength=1.4,
        borderaxespad=0.1,
    )
