"""p* from a catalogue's images, roles and effort."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from estimators.errors import InputError, counted, name_some
from estimators.estimate import Estimate, normal_proportion
from estimators.proportion_marked import (
    ProportionMarked,
    WeightedImage,
    cow_weights,
    pool_by_inverse_variance,
    proportion_marked,
    usable_for_p_star,
)
from workbench.analysis.options import Options
from workbench.catalog.marking import ScreenedWhale
from workbench.catalog.protocol import Weighting
from workbench.catalog.records import Image, Role, Survey
from workbench.catalog.snapshot import Snapshot

_FEW_IMAGES = 5
_SEASON_MARGIN = 21  # days; the last week has no end, so an autumn flight would dilute it


@dataclass(frozen=True)
class PStar:
    """`parts` has one entry, or one for each survey where they were pooled."""

    estimate: Estimate
    surveys: Sequence[Survey] = ()
    parts: Mapping[str, ProportionMarked] = field(default_factory=dict)
    weights: Mapping[Role, float] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    @property
    def by_whale(self) -> Estimate:
        """The same p*, with a variance that allows for whales with several images."""
        parts = list(self.parts.values())
        if len(parts) < 2 or self.estimate.estimate is None:
            return parts[0].by_whale if len(parts) == 1 else self.estimate
        shares = [((self.estimate.se or 0) / (part.p_star.se or 1)) ** 2 for part in parts]
        errors = [
            share * (part.by_whale.se or 0) for share, part in zip(shares, parts, strict=True)
        ]
        return normal_proportion(self.estimate.estimate, math.hypot(*errors))


def estimate_p_star(
    snapshot: Snapshot, screened: dict[int, ScreenedWhale], last: Survey, options: Options
) -> PStar:
    if (weighting := snapshot.protocol.weighting) is None:
        return PStar(Estimate(1.0, 0.0, 1.0, 1.0))
    chosen = {snapshot.roster.survey_named(name) for name in options.p_star_surveys} or {last}
    surveys = [survey for survey in snapshot.roster.surveys if survey in chosen]
    warnings: list[str] = []
    weights = weighting.weights
    if options.recompute_weights:
        weights = _recomputed(snapshot, surveys, weighting, warnings)

    usable: dict[int, list[WeightedImage]] = defaultdict(list)
    for whale in screened.values():
        for image in whale.images:
            if usable_for_p_star(image.scores, weighting.any_zone):
                weight = weights[image.role] if image.role else 1.0
                usable[image.survey].append(
                    WeightedImage(whale.marked, weight, weighting.week(image.date), image.whale)
                )
    if empty := [survey.name for survey in surveys if not usable[survey.id]]:
        warnings.append(
            f"No image of {name_some(empty)} has a midback scored well enough for the proportion "
            "marked. Score its images, or choose other surveys for p*."
        )
    if not (surveys := [survey for survey in surveys if usable[survey.id]]):
        return PStar(Estimate(), warnings=warnings)

    parts = {}
    for own in [[survey] for survey in surveys] if options.pool_p_star else [surveys]:
        images = [image for survey in own for image in usable[survey.id]]
        hours = _weekly_hours(snapshot, own, images, weighting, warnings)
        parts[", ".join(survey.name for survey in own)] = proportion_marked(images, hours)
    estimates = [part.p_star for part in parts.values()]
    try:
        pooled = pool_by_inverse_variance(estimates) if len(estimates) > 1 else estimates[0]
    except InputError:
        warnings.append(
            "The surveys' proportions marked cannot be pooled by inverse variance, because one "
            "has no variance: its usable images are all marked, or none is."
        )
        return PStar(Estimate(), surveys, parts, weights, warnings)
    if not pooled.se:
        warnings.append(
            "No usable image is of a marked whale, so marked whales cannot be scaled up to all."
            if not pooled.estimate
            else "The proportion marked has no measurable variance, so the interval is too narrow. "
            "Were the unmarked whales' images imported too?"
        )
    return PStar(pooled, surveys, parts, weights, warnings)


def _weekly_hours(
    snapshot: Snapshot,
    surveys: Sequence[Survey],
    images: Sequence[WeightedImage],
    weighting: Weighting,
    warnings: list[str],
) -> dict[int, float] | None:
    """Each week's effort, or None with a warning if it does not cover the images."""
    hours: dict[int, float] = defaultdict(float)
    flown, off_season = set(), []
    for day, length in snapshot.effort.items():
        survey = _nearest_survey(snapshot, day)
        if not length or survey is None or survey not in surveys:
            continue
        if _days_outside(survey, day) > _SEASON_MARGIN:
            off_season.append(day)
        else:
            hours[weighting.week(day)] += length
            flown.add(survey)
    if off_season:
        warnings.append(
            f"The effort of {name_some(sorted(off_season))} is not used for the proportion marked: "
            f"it lies over {_SEASON_MARGIN} days outside the span of its year's images."
        )
    per_week = Counter(image.week for image in images)
    names = name_some([survey.name for survey in surveys])
    if unflown := [survey.name for survey in surveys if survey not in flown]:
        cause = f"There is no effort table for {name_some(unflown)}"
    elif weeks := sorted(per_week.keys() - hours.keys()):
        cause = f"The effort table has no hours in week {name_some(weeks)}, which has images"
    else:
        days = {image.date for s in surveys for image in snapshot.roster.by_survey[s.id]}
        if bare := sorted(day for day in days if not snapshot.effort.get(day)):
            warnings.append(
                f"The effort table has no hours for {counted(len(bare), 'day')} with images "
                f"({name_some(bare)}), so their weeks count for too much in the proportion marked."
            )
        if thin := sorted(week for week, count in per_week.items() if count < _FEW_IMAGES):
            warnings.append(
                f"Week {name_some(thin)} of {names} has fewer than {_FEW_IMAGES} usable images, "
                "so the standard error of the proportion marked may be too small."
            )
        return dict(hours)
    warnings.append(
        f"{cause}, so the proportion marked in {names} is not weighted by week. "
        "Weeks that were flown more count for more."
    )
    return None


def _days_outside(survey: Survey, day: dt.date) -> int:
    return max(survey.first_day - day, day - survey.last_day).days


def _nearest_survey(snapshot: Snapshot, day: dt.date) -> Survey | None:
    """A flight belongs to the nearest survey of its year, even if it found no whale."""
    near = [s for s in snapshot.roster.surveys if s.first_day.year <= day.year <= s.last_day.year]
    return min(near, key=lambda s: _days_outside(s, day), default=None)


def _recomputed(
    snapshot: Snapshot, surveys: Sequence[Survey], weighting: Weighting, warnings: list[str]
) -> Mapping[Role, float]:
    images = [image for survey in surveys for image in snapshot.roster.by_survey[survey.id]]
    if (ratio := images_per_whale_ratio(images)) is None:
        warnings.append(
            "The cows' weights cannot be recomputed without both cows with calves and lone whales "
            "on the same days, so the protocol's weights are used."
        )
        return weighting.weights
    with_calf, together = cow_weights(ratio, weighting.calf_surface_ratio)
    return {
        Role.COW_WITH_CALF: with_calf,
        Role.COW_WITH_YEARLING: together,
        Role.YEARLING: together,
    }


def images_per_whale_ratio(images: Sequence[Image]) -> float | None:
    """Images per cow with a calf over images per lone whale, while calves were being seen."""
    calf_days = defaultdict(list)
    for image in images:
        if image.role in (Role.COW_WITH_CALF, Role.CALF):
            calf_days[image.survey].append(image.date)
    spans = {survey: (min(days), max(days)) for survey, days in calf_days.items()}
    roles: dict[tuple[int, int], list[Role | None]] = defaultdict(list)
    for image in images:
        if (span := spans.get(image.survey)) and span[0] <= image.date <= span[1]:
            roles[image.whale, image.survey].append(image.role)
    cows = [len(own) for own in roles.values() if Role.COW_WITH_CALF in own]
    lone = [len(own) for own in roles.values() if not any(own)]
    return (sum(cows) / len(cows)) / (sum(lone) / len(lone)) if cows and lone else None
