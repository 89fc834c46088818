"""The report's tables of estimates."""

from collections.abc import Iterator

from estimators.abundance import total_abundance
from workbench.analysis.analysis import Analysis
from workbench.analysis.occasions import period_name
from workbench.analysis.report.document import (
    Block,
    Number,
    Paragraph,
    Table,
    interval_text,
    with_interval,
)

_INTERVAL = ["SE", "Lower", "Upper"]


def p_star_blocks(analysis: Analysis) -> Iterator[Block]:
    p_star = analysis.p_star
    if p_star.estimate.estimate is None:
        yield Paragraph(f"There is no estimate. {' '.join(p_star.warnings)}")
        return
    images = sum(part.images for part in p_star.parts.values())
    yield Paragraph(
        f"The proportion marked, p*, is {p_star.estimate.estimate:.4f} (SE "
        f"{p_star.estimate.se:.4f}; 95% interval {interval_text(p_star.estimate, 4)}), from "
        f"{images:,} usable images of {', '.join(survey.name for survey in p_star.surveys)}."
        + " Each survey's own p* was pooled by inverse variance."
        * (len(p_star.parts) > 1)
        + " The same p* scales every total in this report. That published interval takes images as "
        "independent. Allowing for whales with several images, it is "
        f"{interval_text(p_star.by_whale, 4)}."
    )
    yield Table(
        "Proportion marked",
        "The usable images of each week of the migration, and the week's share in p*.",
        ["Survey", "Week", "Images", "Weight", "Marked weight", "Hours", "Share", "Proportion"],
        [
            [
                name,
                *map(Number, (week.number, week.images)),
                *(Number(value, 1) for value in (week.weight, week.marked_weight, week.hours)),
                *(Number(value, 3) for value in (week.share, week.marked_weight / week.weight)),
            ]
            for name, part in p_star.parts.items()
            for week in part.weeks
        ],
    )


def chapman_blocks(analysis: Analysis) -> Iterator[Block]:
    if not analysis.chapman:
        yield Paragraph("There is no estimate: no primary period has two surveys.")
        return
    yield Table(
        "Chapman",
        "Chapman's estimate from the marked whales of the first survey (n1), of the second (n2) "
        "and of both (m). The limits are 95% ones for all whales: log-normal, then by bootstrap.",
        [
            "Surveys",
            "n1",
            "n2",
            "m",
            "Marked",
            "SE",
            "All",
            *_INTERVAL,
            "Boot. lower",
            "Boot. upper",
        ],
        [
            [
                period_name(pair.occasions),
                *map(Number, (pair.n1, pair.n2, pair.m)),
                *with_interval(pair.marked)[:2],
                *with_interval(pair.total),
                *with_interval(pair.total_bootstrap)[2:],
            ]
            for pair in analysis.chapman
        ],
    )
    if pairs := [pair for pair in analysis.chapman if pair.m]:
        limits = (
            f"{period_name(p.occasions)}, {interval_text(p.marked_likelihood)}" for p in pairs
        )
        yield Paragraph(
            "The likelihood intervals for marked whales, which hold even with few recaptures: "
            f"{'; '.join(limits)}."
        )


def robust_blocks(analysis: Analysis) -> Iterator[Block]:
    robust = analysis.robust
    if not robust.by_period:
        yield Paragraph(" ".join(robust.warnings))
        return
    yield Table(
        "Robust design",
        "Abundance in each primary period, model-averaged, with 95% limits for all whales.",
        ["Primary period", "Marked", "SE", "All", *_INTERVAL],
        [
            [
                period_name(period),
                *with_interval(marked)[:2],
                *with_interval(total_abundance(marked, analysis.p_star.estimate)),
            ]
            for period, marked in zip(robust.periods, robust.by_period, strict=True)
        ],
    )
    if (bootstrap := analysis.checks.total_bootstrap).upper:
        yield Paragraph(
            f"By parametric bootstrap ({analysis.options.replicates:,} replicates), the 95% "
            f"interval for all whales in {period_name(robust.periods[-1])} is "
            f"{interval_text(bootstrap)}."
        )
    surveys = [survey for period in robust.periods for survey in period]
    real = robust.models[0].fit.probabilities
    rows: list[list[str | Number]] = [
        [f"Capture in {survey.name}", *with_interval(real[f"p:{number}"], 4)]
        for number, survey in enumerate(surveys, 1)
        if f"p:{number}" in real
    ]
    if len(robust.periods) > 1:
        rows.insert(0, ["Survival, a year", *with_interval(robust.models[0].survival, 4)])
    yield Table(
        "Probabilities",
        "The best model's probabilities for an average whale, with 95% limits. Those of survival "
        "are from the profile likelihood.",
        ["Probability", "Estimate", *_INTERVAL],
        rows,
    )
