"""The report's section on lengths."""

from collections.abc import Iterator
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from estimators.lengths.frequency import LengthFrequency
from estimators.lengths.settings import Settings
from workbench.analysis import length_tables as tables
from workbench.analysis.lengths import LengthStudy
from workbench.analysis.report.document import Block, Bullets, Figure, Heading, Paragraph
from workbench.analysis.report.figures import BLUE, SKY, finished, new_axes

REFERENCE = (
    "Koski, Rugh, Punt and Zeh (2006). An approach to minimise bias in estimation of the "
    "length-frequency distribution of bowhead whales from aerial photogrammetric data."
)
_METHOD = (
    "The method is that of Koski, Rugh, Punt and Zeh (2006). Each good or fair image in the study "
    "area takes its whale's best length of that year, and repeats count once. A cow and her calf "
    "are one unit, which is thinned because pairs are photographed more often; calves are then "
    "raised for those born later. Each week's distribution is scaled to sum to 1 and weighted by "
    "its share of the migration. The intervals come from resampling images within weeks, so they "
    "leave out any error in those weights, in the two corrections and in the altimeter."
)


def in_plain_words(study: LengthStudy | None) -> list[str]:
    if study is None:
        return []
    if study.result is None:
        return ["The lengths give no distribution yet; the section “Lengths” says why."]
    calves, subadults, adults = (f"{share.estimate:.1%}" for share in study.result.shares)
    read = " Read the cautions under “Lengths”." * bool(study.warnings)
    return [f"By length, {calves} are calves, {subadults} subadults and {adults} adults.{read}"]


def length_blocks(study: LengthStudy | None, simulated: bool) -> Iterator[Block]:
    if study is None:
        return
    yield Heading("Lengths")
    result, settings = study.result, study.settings
    if result and settings:
        yield tables.shares_table(result, settings)
    else:
        yield Paragraph(f"There is no length-frequency distribution. {study.problem}")
        yield Paragraph("Abundance and survival do not depend on it.")
    if remarks := [*study.warnings, *study.notes]:
        yield Bullets(remarks)
    if result and settings:
        yield _histogram(result, settings, simulated)
        yield _by_week(result, settings, simulated)
        yield tables.weeks_table(result)
        yield tables.steps_table(result)
        yield tables.cases_table(study)
        if failed := tables.failed_cases(study):
            yield Bullets(failed)
        yield Paragraph(_METHOD)
    yield tables.settings_table(study)


def _histogram(result: LengthFrequency, settings: Settings, simulated: bool) -> Figure:
    axes = new_axes()
    for (low, high), share in zip(pairwise(result.edges), result.histogram, strict=True):
        if share.estimate:
            axes.bar(low, share.estimate, high - low, align="edge", color=SKY, edgecolor="white")
            axes.vlines((low + high) / 2, share.lower or 0, share.upper or 0, color=BLUE)
    for limit in (settings.calf_below_m, settings.adult_from_m):
        axes.axvline(limit, color="0.3", linestyle="--", linewidth=1)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _name(axes, "Length (m)", "Share of the population")
    caption = "The length-frequency distribution, with 95% intervals. Dashes part the classes."
    return finished(axes, caption, simulated)


def _by_week(result: LengthFrequency, settings: Settings, simulated: bool) -> Figure:
    axes = new_axes()
    for number, week in enumerate(result.weeks, 1):
        if week.quantiles:
            least, lower, median, upper, most = week.quantiles
            axes.vlines(number, least, most, color=BLUE, zorder=0)
            axes.bar(number, upper - lower, 0.5, lower, color=SKY)
            axes.hlines(median, number - 0.25, number + 0.25, color=BLUE, linewidth=2)
    axes.axhline(settings.adult_from_m, color="0.3", linestyle="--", linewidth=1)
    axes.set_xticks(range(1, len(result.weeks) + 1))
    axes.use_sticky_edges = False
    _name(axes, "Week", "Length (m)")
    caption = "Length by week, calves apart: the median, the middle half and the middle 90%."
    return finished(axes, caption, simulated)


def _name(axes: Axes, across: str, up: str) -> None:
    axes.set_xlabel(across, fontsize=9)
    axes.set_ylabel(up, fontsize=9)
