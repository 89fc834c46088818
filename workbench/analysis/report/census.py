"""The report's section on the ice-based census."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from workbench.analysis.analysis import Analysis
from workbench.analysis.census import wording
from workbench.analysis.census.choices import stored_census
from workbench.analysis.census.fitting import CENSUS, PHOTO_ID, Census, fit_census
from workbench.analysis.census.photo_id import photo_id_of_analysis
from workbench.analysis.report.document import (
    Block,
    Bullets,
    Figure,
    Heading,
    Number,
    Paragraph,
    Table,
)
from workbench.analysis.report.figures import BLUE, ORANGE, finished, new_axes
from workbench.exchange.census import TITLES

TITLE = "The ice-based census"
_ACROSS = 11  # columns of correlations that fit a page


def reported_census(analysis: Analysis) -> Census | None:
    """None, unless a curator has asked for it."""
    if not (choices := stored_census(analysis.snapshot)).in_report:
        return None
    return fit_census(choices, photo_id_of_analysis(analysis) if choices.photo_id else None)


def census_blocks(census: Census) -> Iterator[Block]:
    yield Heading(TITLE)
    yield Paragraph(" ".join([f"{wording.headline(census)}.", *wording.findings(census)]))
    if census.warnings:
        yield Bullets(census.warnings)
    yield _figure(census)
    yield wording.abundance_table(census)
    yield from map(Paragraph, wording.methods(census))
    for first in range(0, len(census.series.years), _ACROSS):
        yield wording.correlation_table(census, first, _ACROSS)
    yield _inputs(census)


def _inputs(census: Census) -> Table:
    rows: list[list[str | Number]] = []
    for year in census.table:
        values = [*astuple(year)[1:], year.p4.estimate, year.p4.se]
        rows.append([str(year.year), *(Number(v, 3 * (k > 1)) for k, v in enumerate(values))])
    source = "Zeh and Punt's Table 3" if census.choices.rows is None else "the curator's table"
    return Table("Census data", f"The data: {source}.", [*TITLES, "P4 used", "Its SE"], rows)


def _figure(census: Census) -> Figure:
    axes = new_axes(3.0)
    years = np.linspace(census.series.years[0], census.series.years[-1], 60)
    line, _, lower, upper = np.array([astuple(census.trend.at(year)) for year in years]).T
    axes.fill_between(years, lower, upper, color="0.9", linewidth=0)
    axes.plot(years, line, color="0.3", linewidth=1.2, label="Trend")
    for source, colour, marker, aside in ((CENSUS, BLUE, "o", 0), (PHOTO_ID, ORANGE, "s", 0.25)):
        if points := [point for point in census.points if point.source == source]:
            size, _, low, high = np.array([astuple(point.abundance) for point in points]).T
            places, name = [p.year + aside for p in points], wording.source_name(census, source)
            bars = [size - low, high - size]
            axes.errorbar(places, size, bars, fmt=marker, color=colour, markersize=4, label=name)
    axes.set_ylim(0, 1.08 * max(point.abundance.upper or 0 for point in census.points))
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set_ylabel("Whales", fontsize=9)
    axes.legend(frameon=False, fontsize=9, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))
    caption = "Each estimate with its 95% interval, and the trend with its 95% band."
    return finished(axes, caption, census.simulated)
