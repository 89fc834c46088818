"""The report on the models: which were kept, how well they fit, and what moves the answer."""

import re
from collections.abc import Iterator

from estimators.covariates import MEANINGS
from estimators.errors import counted, name_some
from workbench.analysis.analysis import Analysis
from workbench.analysis.occasions import period_name
from workbench.analysis.report import figures
from workbench.analysis.report.document import (
    Block,
    Heading,
    Number,
    Paragraph,
    Table,
    with_interval,
)

_PLOTTED = 12


def model_blocks(analysis: Analysis) -> Iterator[Block]:
    robust = analysis.robust
    if not robust.models:
        return
    best = robust.models[0].fit
    words = set(re.findall("[a-z]+", " ".join(model.name for model in robust.models)))
    key = "; ".join(f"{word} is {meaning}" for word, meaning in MEANINGS.items() if word in words)
    yield Heading("Models")
    yield Table(
        "Models",
        f"{counted(robust.tried, 'model')} tried, {len(robust.models)} kept. In each, capture "
        f"differs between surveys. Marked whales are those of {period_name(robust.periods[-1])}, "
        "and the bound is survival's lower 95% profile limit." + f" Here {key}." * bool(key),
        ["Model", "Parameters", "ΔBIC", "Weight", "Marked", "SE", "Survival", "Bound"],
        [
            [
                model.name,
                Number(model.fit.parameters),
                Number(model.fit.bic - best.bic, 2),
                Number(model.weight, 3),
                *with_interval(model.fit.abundance[-1])[:2],
                *with_interval(model.survival, 3)[::2],
            ]
            for model in robust.models
        ],
    )
    if len(robust.models) > 1 and robust.marked.upper:
        rows = [(m.name, m.fit.abundance[-1], figures.BLUE) for m in robust.models[:_PLOTTED]]
        rows.append(("Average", robust.marked, figures.ORANGE))
        caption = "The leading models' estimates with their 95% intervals, best first."
        yield figures.forest(rows, "Marked whales", caption, analysis.snapshot.simulated)
    if (goodness := analysis.checks.goodness) and goodness.c_hat is not None:
        verdict = "a poor fit" if goodness.warning else "no sign of a poor fit"
        yield Paragraph(
            f"Against {goodness.replicates:,} data sets simulated from it, the best model shows "
            f"{verdict}: deviance {goodness.deviance:.1f}, c-hat {goodness.c_hat:.2f}, p = "
            f"{goodness.p_value:.2f}. Standard errors are not scaled by c-hat."
        )


def sensitivity_blocks(analysis: Analysis) -> Iterator[Block]:
    if len(analysis.variants) > 1:
        yield Heading("How the answer moves with the choices")
        yield Table(
            "Sensitivity",
            f"The robust design for {period_name(analysis.robust.periods[-1])} with one choice "
            "changed at a time, and 95% limits for all whales.",
            ["Choice", "Survival", "Marked", "p*", "All", "SE", "Lower", "Upper"],
            [
                [
                    variant.choice,
                    Number(variant.survival, 3),
                    Number(variant.marked.estimate),
                    Number(variant.p_star.estimate, 3),
                    *with_interval(variant.total),
                ]
                for variant in analysis.variants
            ],
        )
    if (captures := analysis.robust.captures) and analysis.checks.influence:
        names = [survey.name for survey in captures.occasions]
        yield Heading("Matches to look at again")
        yield Table(
            "Influence",
            "The recaptures that move the best model most: what would change if one of these "
            "whales' matches to the survey named were false.",
            ["Whales", "Seen in", "Survey", "Abundance, %", "Survival"],
            [
                [
                    name_some(own.animals, 4),
                    ", ".join(n for n, mark in zip(names, own.history, strict=True) if mark == "1"),
                    names[own.occasion - 1],
                    Number(None if own.abundance_change is None else 100 * own.abundance_change, 1),
                    Number(own.survival_change, 4),
                ]
                for own in analysis.checks.influence
            ],
        )
