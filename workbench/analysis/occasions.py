"""Surveys as capture occasions, grouped into primary periods; whales as capture histories."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from estimators.errors import InputError
from estimators.periods import group_years
from estimators.recapture import CaptureHistories
from workbench.analysis.options import Options
from workbench.catalog.marking import ScreenedWhale
from workbench.catalog.records import Survey
from workbench.catalog.snapshot import Snapshot

Period = Sequence[Survey]


@dataclass(frozen=True)
class Captures:
    """The marked whales that were seen on any of the occasions, and when."""

    occasions: Sequence[Survey]
    whales: Sequence[ScreenedWhale]
    histories: CaptureHistories

    def marked(self, survey: Survey) -> int:
        return self.in_both(survey, survey)

    def in_both(self, one: Survey, other: Survey) -> int:
        seen, index = self.histories.seen, self.occasions.index
        return int((seen[:, index(one)] & seen[:, index(other)]).sum())

    def first_seen(self, survey: Survey) -> int:
        return int((self.histories.seen.argmax(axis=1) == self.occasions.index(survey)).sum())

    @property
    def recaptures(self) -> int:
        return int(self.histories.seen.sum()) - len(self.whales)


def captures_of(
    snapshot: Snapshot, screened: dict[int, ScreenedWhale], occasions: Sequence[Survey]
) -> Captures:
    column = {survey.id: index for index, survey in enumerate(occasions)}
    whales = [
        whale
        for whale in screened.values()
        if whale.marked and any(image.survey in column for image in whale.images)
    ]
    seen = np.zeros((len(whales), len(occasions)), bool)
    for row, whale in enumerate(whales):
        seen[row, [column[image.survey] for image in whale.images if image.survey in column]] = True
    labels = [snapshot.label(whale.composite.whale) for whale in whales]
    ones, lost = np.ones(len(whales)), np.zeros(len(whales), bool)
    histories = CaptureHistories(seen, np.ones_like(seen), ones, lost, labels=labels)
    return Captures(occasions, whales, histories)


def primary_periods(snapshot: Snapshot, options: Options) -> list[Period]:
    named = snapshot.roster.survey_named
    left_out = {named(name) for name in options.leave_out}
    surveys = [survey for survey in snapshot.roster.surveys if survey not in left_out]
    if not options.periods:
        return default_periods(surveys)
    chosen = [{named(name) for name in names} - left_out for names in options.periods]
    periods: list[Period] = [[s for s in surveys if s in own] for own in chosen if own]
    if missing := [s.name for s in surveys if not any(s in own for own in chosen)]:
        raise InputError(
            f"The survey {missing[0]} is in no primary period. Put it in one, or leave it out."
        )
    if [survey for period in periods for survey in period] != surveys:
        raise InputError("Primary periods must follow one another in time, and share no survey.")
    return periods


def default_periods(surveys: Sequence[Survey]) -> list[Period]:
    groups = group_years([survey.first_day.year for survey in surveys])
    return [[surveys[index] for index in group] for group in groups]


def intervals(periods: Sequence[Period]) -> list[float]:
    """MARK's intervals: 0 inside a period, and years from one period's end to the next's start.

    They are whole years, as in the papers, unless two periods meet within one year.
    """
    meetings = [(before[-1].first_day, after[0].first_day) for before, after in pairwise(periods)]
    whole = all(end.year < start.year for end, start in meetings)
    gaps = [b.year - a.year if whole else max((b - a).days, 1) / 365.25 for a, b in meetings]
    return [
        length for gap, own in zip([0, *gaps], periods, strict=False) for length in _of(gap, own)
    ][1:]


def _of(gap: float, period: Period) -> list[float]:
    return [gap] + [0] * (len(period) - 1)


def period_name(period: Period) -> str:
    return period[0].name if len(period) == 1 else f"{period[0].name}–{period[-1].name}"
