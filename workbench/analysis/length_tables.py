"""The distribution's tables, which the report, the command and the window all show."""

from estimators.errors import counted
from estimators.lengths.choices import FIELDS
from estimators.lengths.frequency import LengthFrequency
from estimators.lengths.settings import Settings
from workbench.analysis.lengths import LengthStudy
from workbench.analysis.report.document import Number, Table, with_interval


def class_names(settings: Settings) -> list[str]:
    calf, adult = settings.calf_below_m, settings.adult_from_m
    return [
        f"Calves (under {calf:g} m)",
        f"Subadults ({calf:g} to under {adult:g} m)",
        f"Adults ({adult:g} m and over)",
    ]


def shares_table(result: LengthFrequency, settings: Settings) -> Table:
    named = zip(class_names(settings), result.shares, strict=True)
    return Table(
        "Length classes",
        f"Shares of the population, from {counted(result.images, 'image')}, "
        "with 95% bootstrap intervals.",
        ["Class", "Share", "SE", "Lower", "Upper"],
        [[name, *with_interval(share, 4)] for name, share in named],
    )


def steps_table(result: LengthFrequency) -> Table:
    return Table(
        "Length filters",
        "Images left after each filter, in all and by week.",
        ["Filter", "All", *(f"Week {week}" for week in range(1, len(result.weeks) + 1))],
        [
            [step, Number(sum(counts)), *map(Number, counts)]
            for step, counts in result.sample.steps.items()
        ],
    )


def weeks_table(result: LengthFrequency) -> Table:
    return Table(
        "Lengths by week",
        "Each week's shares, and its weight: the share of the migration that it stands for.",
        ["Week", "Images", "Weight", "Median (m)", "Calves", "Subadults", "Adults"],
        [
            [
                *(f"{number}: {week.name}", Number(week.images), Number(week.weight, 4)),
                Number(week.quantiles[2] if week.quantiles else None, 1),
                *(Number(share, 3) for share in week.shares or (None, None, None)),
            ]
            for number, week in enumerate(result.weeks, 1)
        ],
    )


def cases_table(study: LengthStudy) -> Table:
    rows: list[list[str | Number]] = []
    for name, case in [("As set", study.result or ""), *study.cases]:
        if isinstance(case, str):
            rows.append([name, *[Number(None)] * 7])
        else:
            figures = (Number(v, 4) for share in case.shares for v in (share.estimate, share.se))
            rows.append([name, Number(case.images), *figures])
    return Table(
        "Length sensitivity",
        "The shares with one setting changed at a time.",
        ["Case", "Images", "Calves", "SE", "Subadults", "SE", "Adults", "SE"],
        rows,
    )


def failed_cases(study: LengthStudy) -> list[str]:
    return [f"{name}: {case}" for name, case in study.cases if isinstance(case, str)]


def settings_table(study: LengthStudy) -> Table:
    rows = [[FIELDS[n].label if n in FIELDS else n, str(text)] for n, text in study.choices.items()]
    return Table("Length settings", "The settings for lengths.", ["Setting", "Value"], rows)
