"""The census, fitted, and its JSON, whose keys are only ever added to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from estimators.census.cooke import CookeFit, fit_cooke
from estimators.census.photo_id import photo_id_series
from estimators.census.series import Series
from estimators.census.trend import Trend, fit_trend, ratio_of_methods
from estimators.census.years import CensusYear
from estimators.errors import name_some
from estimators.estimate import Estimate
from workbench import __version__
from workbench.analysis.census.choices import CensusChoices, stored_census
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent

if TYPE_CHECKING:
    from workbench.analysis.census.photo_id import PhotoId

CENSUS, PHOTO_ID = "census", "photo-ID"


@dataclass(frozen=True)
class Point:
    """One estimate of the series. `proportion` is a census year's fitted p."""

    year: int
    source: str
    abundance: Estimate
    proportion: float | None = None


@dataclass(frozen=True, eq=False)
class Census:
    """`series` has one estimate a year, for the assessment; `points` has every estimate.

    `census_trend` and `ratio`, of photo-ID to census, are there only if photo-ID has joined.
    """

    choices: CensusChoices
    table: Sequence[CensusYear]
    cooke: CookeFit
    points: Sequence[Point]
    series: Series
    trend: Trend
    census_trend: Trend | None
    ratio: Estimate | None
    simulated: bool
    warnings: Sequence[str]

    @property
    def has_photo_id(self) -> bool:
        return any(point.source == PHOTO_ID for point in self.points)

    @property
    def labels(self) -> dict[int, str]:
        """What a reader of the series must know of each year's estimate."""
        words = PHOTO_ID + " with calves" * bool(self.choices.calf_share)
        joined = {point.year: words for point in self.points if point.source == PHOTO_ID}
        return {
            year: f"{'simulated' * self.simulated} {joined.get(year, '')}".strip()
            for year in self.series.years
        }

    def as_dict(self) -> dict[str, Any]:
        def with_cv(estimate: Estimate) -> dict[str, float | None]:
            return {**estimate.as_dict(), "cv": estimate.cv}

        years, (lower, upper) = map(str, self.series.years), self.cooke.process_sd_limits
        return {
            "abundance": dict(zip(years, map(with_cv, self.series.estimates), strict=True)),
            "correlation": self.series.correlation.tolist(),
            "mean_proportion": self.cooke.mean_proportion,
            "process_sd": self.cooke.process_sd,
            "rate_of_increase": self.trend.rate.as_dict(),
            "process_sd_interval": {"lower": lower, "upper": upper},
            "rate_with_known_cvs": self.trend.rate_with_known_cvs.as_dict(),
            "residual_variance": self.trend.dispersion,
            "p4": {str(row.year): row.p4.as_dict() for row in self.table if row.p4.estimate},
            "estimates": [
                {"year": p.year, "source": p.source, "proportion": p.proportion}
                | with_cv(p.abundance)
                for p in self.points
            ],
            "rate_of_census_alone": self.census_trend and self.census_trend.rate.as_dict(),
            "photo_id_over_census": self.ratio and self.ratio.as_dict(),
            "simulated": self.simulated,
            "warnings": [
                *["The photo-ID estimates are simulated."] * self.simulated,
                *self.warnings,
            ],
            "choices": self.choices.as_dict(),
            "version": __version__,
        }


def census_of(snapshot: Snapshot, progress: Progress = silent) -> Census:
    """Under the catalogue's stored choices."""
    from workbench.analysis.census.photo_id import photo_id_of

    choices = stored_census(snapshot)
    return fit_census(choices, photo_id_of(snapshot, progress) if choices.photo_id else None)


def fit_census(choices: CensusChoices, photo_id: "PhotoId | None" = None) -> Census:
    table = choices.table()
    cooke = fit_cooke(table)
    series, census_trend, ratio = cooke.series, None, None
    rows = zip(series.years, series.estimates, cooke.proportions, strict=True)
    points = [Point(year, CENSUS, abundance, p) for year, abundance, p in rows]
    warnings = list(cooke.warnings)
    if empty := [row.year for row in table if not (row.n4 or row.p4.estimate)]:
        warnings.append(f"There is neither an N4 nor a P4 for {name_some(empty)}.")
    if photo_id and photo_id.marked:
        own = photo_id_series(
            photo_id.years,
            photo_id.marked,
            photo_id.correlation,
            photo_id.p_star,
            choices.calf_share,
        )
        points += [Point(y, PHOTO_ID, e) for y, e in zip(own.years, own.estimates, strict=True)]
        series = series.joined(own)
        if len(cooke.series.years) >= 3:
            census_trend = fit_trend(cooke.series)
            ratio = ratio_of_methods(series, [point.source == PHOTO_ID for point in points])
            warnings += _disagreement(ratio)
    trend = fit_trend(series)
    points.sort(key=lambda point: point.year)
    warnings += [*_outliers(points, trend), *(photo_id.notes if photo_id else ())]
    simulated = bool(photo_id and photo_id.simulated)
    return Census(
        choices,
        table,
        cooke,
        points,
        series.by_year(),
        trend,
        census_trend,
        ratio,
        simulated,
        warnings,
    )


def _disagreement(ratio: Estimate) -> list[str]:
    if (ratio.lower or 0) <= 1 <= (ratio.upper or 1):
        return []
    return [
        f"The two methods disagree: allowing for the trend, photo-ID gives {ratio.estimate:.2f} "
        f"times the census ({ratio.lower:.2f} to {ratio.upper:.2f}). Do not rely on their joint "
        "rate of increase."
    ]


def _outliers(points: Sequence[Point], trend: Trend) -> list[str]:
    """A slipped digit shows as scatter that the CVs cannot explain."""
    if trend.fit_probability >= 0.01:
        return []

    def miss(point: Point) -> float:
        times = (point.abundance.estimate or 1) / (trend.at(point.year).estimate or 1)
        return max(times, 1 / times)

    worst = max(points, key=miss)
    return [
        "The estimates scatter about the trend more than their CVs explain (residual variance "
        f"{trend.dispersion:.1f}, where 1 is expected). The {worst.source} estimate of "
        f"{worst.year} lies farthest from it."
    ]
