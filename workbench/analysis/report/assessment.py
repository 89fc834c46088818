"""What the report says of the assessment and its projection."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import astuple, replace

from estimators.assessment.posterior import Summary
from estimators.assessment.prediction import slope_years
from estimators.assessment.priors import PARAMETERS, WORDS
from estimators.errors import counted
from workbench import __version__
from workbench.analysis.report import assessment_figures as figures
from workbench.analysis.report.document import (
    Block,
    Bullets,
    Heading,
    Number,
    Paragraph,
    Report,
    Table,
)
from workbench.analysis.report.parameter_figures import capitalised, hunt_figures, priors_figure
from workbench.analysis.stock.choices import SCENARIOS
from workbench.analysis.stock.running import Run
from workbench.catalog.records import day_text
from workbench.exchange.stock_tables import Kind

TITLE = "Stock assessment"
BANNER = "Simulated data were fed into this assessment: it says nothing of real whales."
_SUMMARY = ["Median", "Mean", "5%", "95%"]
_METHOD = (
    "The model is the age- and sex-structured one of Punt (2006), Journal of Cetacean Research and "
    "Management. It starts at its carrying capacity, K, which for each draw from the priors is "
    "found by the backwards method. The posterior is sampled by importance. MSYR is the harvest "
    "rate, and MSYL the share of K, that give the greatest sustainable yield."
)


def pages(run: Run) -> tuple[Report, Report]:
    """The assessment and the projection apart, as the window shows them."""
    banner, today = BANNER if run.inputs.simulated else None, day_text(dt.date.today())
    subtitle = f"{SCENARIOS[run.choices.scenario]}, seed {run.choices.seed}, {today}"
    (status, *more), (outlook, *rest) = plain_words(run), projection_words(run)
    if run.warnings:
        rest.append(f"It rests on an assessment with {counted(len(run.warnings), 'caution')}.")
    return (
        Report(TITLE, subtitle, banner, status, more, [*_fit_blocks(run)]),
        Report("Projection", subtitle, banner, outlook, rest, [*_projection_blocks(run)]),
    )


def assessment_report(run: Run) -> Report:
    fit, ahead = pages(run)
    words = Paragraph(" ".join([ahead.headline, *ahead.lead]))
    return replace(fit, blocks=[*fit.blocks, Heading(ahead.title), words, *ahead.blocks])


def assessment_section(run: Run) -> Iterator[Block]:
    """The same, inside the one-click report."""
    own = assessment_report(run)
    yield Heading(own.title)
    yield Paragraph(" ".join(own.summary()[1:]))
    for block in own.blocks:
        yield Heading(block.text, minor=True) if isinstance(block, Heading) else block


def plain_words(run: Run) -> list[str]:
    fit = run.fit
    depletion, capacity, surplus = (
        fit.quantities[name] for name in ("depletion", "carrying_capacity", "replacement_yield")
    )
    sentences = [
        f"In {fit.year} the stock was at about {depletion.median:.0%} of its unexploited size "
        f"(90% interval {depletion.lower:.0%} to {depletion.upper:.0%}).",
        f"That size was about {capacity.median:,.0f} whales. A catch of {surplus.median:,.0f} "
        f"({surplus.lower:,.0f} to {surplus.upper:,.0f}) would have left their number unchanged. "
        f"The effective sample size is {fit.effective_sample_size:,.0f}, from {fit.draws:,} draws.",
    ]
    if run.warnings:
        sentences.append(f"Before quoting this, read the {counted(len(run.warnings), 'caution')}.")
    return sentences


def projection_words(run: Run) -> list[str]:
    ahead = run.projection
    least, most, end = min(ahead.strikes), max(ahead.strikes), ahead.one_plus[-1]
    limit = f"{least:,g}" if least == most else f"{least:,g} to {most:,g}"
    chance = ahead.probability_of_decline
    shown = "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
    return [
        f"With {limit} strikes a year, the probability of decline from {ahead.years[0]} to "
        f"{ahead.years[-1]} is {shown}.",
        f"In {ahead.years[-1]} there would be about {end.median:,.0f} whales (90% interval "
        f"{end.lower:,.0f} to {end.upper:,.0f}), or {ahead.final_depletion.median:.0%} of K. A "
        "decline is ending with fewer whales than at the start, by however few. Every strike is "
        "taken to kill a whale, and the sea not to change.",
    ]


def quantities_table(run: Run) -> Table:
    year, (first, last) = run.fit.year, slope_years(run.fit.hunt)
    rows = {  # words, factor and decimals
        "carrying_capacity": ("Carrying capacity, K", 1, 0),
        "replacement_yield": (f"Replacement yield in {year}", 1, 0),
        "depletion": (f"Whales in {year}, % of K", 100, 1),
        "female_depletion": (f"Mature females in {year}, % of unexploited", 100, 1),
        "ratio_to_msyl": (f"Whales in {year}, % of MSYL", 100, 1),
        "msyr": ("MSYR, %", 100, 2),
        "slope": (f"Increase from {first} to {last}, % a year", 100, 2),
    }
    found = run.fit.quantities
    return Table(
        "Assessment",
        "The quantities of Punt's Table 8. Whales are those aged 1 and over.",
        ["Quantity", *_SUMMARY],
        [[words, *_cells(found[name], *form)] for name, (words, *form) in rows.items()],
    )


def _fit_blocks(run: Run) -> Iterator[Block]:
    if run.warnings:
        yield Heading("Cautions")
        yield Bullets(run.warnings)
    yield Heading("The stock")
    yield quantities_table(run)
    yield from figures.course_figures(run)
    yield from figures.composition_figures(run)
    yield Heading("Priors and posteriors")
    yield priors_figure(run)
    yield _parameters(run)
    yield Heading("Inputs and method")
    yield Paragraph(_METHOD)
    yield from hunt_figures(run)
    sources = run.inputs.sources
    yield Table(
        "Assessment record",
        "To run it again: bowhead assess --like FILE, with this report's JSON, which holds every "
        "table that was given.",
        ["Input", "Value"],
        [
            ["Scenario", SCENARIOS[run.choices.scenario]],
            *([kind.words, sources[kind]] for kind in Kind if kind in sources),
            ["Seed", str(run.choices.seed)],
            *([["Catalogue revision", str(run.revision)]] if run.revision is not None else []),
            ["Bowhead Workbench", __version__],
        ],
    )


def _projection_blocks(run: Run) -> Iterator[Block]:
    ahead = run.projection
    step = next(own for own in (1, 2, 5, 10, 20, 50) if len(ahead.strikes) <= 12 * own)
    strikes = dict(enumerate(ahead.strikes))
    yield figures.projection_figure(run)
    yield Table(
        "Projection",
        "Whales aged 1 and over at the start of the year, and that year's strike limit.",
        ["Year", "Strikes", *_SUMMARY],
        [
            [str(ahead.years[k]), Number(strikes.get(k)), *_cells(ahead.one_plus[k], 1, 0)]
            for k in (*range(0, len(strikes), step), len(strikes))
        ],
    )


def _parameters(run: Run) -> Table:
    def prior(name: str) -> str:
        if name not in PARAMETERS:
            return "solved for"
        own = getattr(run.fit.priors, name)
        shape = f"normal ({own.mean:,g}, SD {own.sd:,g})" if own.sd else "uniform"
        return f"{shape}, {own.lower:,.10g} to {own.upper:,.10g}"

    decimals = {"abundance": 0, "transition_age": 1, "maturity_age": 1, "calving_interval": 2}
    words = WORDS | {
        "abundance": f"abundance in {run.fit.priors.abundance_year}",
        "juvenile_survival": "juvenile survival",
    }
    return Table(
        "Assessment parameters",
        "Each parameter's prior and posterior.",
        ["Parameter", "Prior", *_SUMMARY],
        [
            [capitalised(words[name]), prior(name), *_cells(own, 1, decimals.get(name, 3))]
            for name, own in run.parameters().items()
        ],
    )


def _cells(summary: Summary, factor: int, decimals: int) -> list[Number]:
    return [Number(value * factor, decimals) for value in astuple(summary)]
