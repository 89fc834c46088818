"""The length-frequency distribution and its bootstrap (Koski et al. 2006, steps 1 to 4)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from estimators.errors import InputError, counted
from estimators.estimate import Estimate
from estimators.lengths.sample import Sample, Unit, WhaleImage, draw_up
from estimators.lengths.settings import AT_THE_SURFACE, Settings

Floats = NDArray[np.float64]
CLASSES = ("calves", "subadults", "adults")
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_FEW = 20  # images in a week


@dataclass(frozen=True)
class Week:
    """`weight` is its share of the migration, with that of any empty week that it stands in for."""

    name: str
    images: int
    weight: float
    shares: tuple[float, float, float] | None  # of calves, subadults and adults
    quantiles: Sequence[float] | None = None  # QUANTILES of its images' lengths, calves apart


@dataclass(frozen=True)
class LengthFrequency:
    """`histogram` has the population's share between each two `edges`, in metres.

    It leaves out calves for which there is no length at all, though `calves` counts them.
    """

    calves: Estimate
    subadults: Estimate
    adults: Estimate
    covariance: Floats  # of those three
    edges: Sequence[float]
    histogram: Sequence[Estimate]
    weeks: Sequence[Week]
    sample: Sample
    warnings: Sequence[str]

    @property
    def shares(self) -> tuple[Estimate, Estimate, Estimate]:
        return self.calves, self.subadults, self.adults

    @property
    def images(self) -> int:
        return len(self.sample.units)


def length_frequency(
    images: Sequence[WhaleImage], settings: Settings | None = None
) -> LengthFrequency:
    """Each week's distribution, with pairs thinned and calves raised, weighted by the migration.

    The estimate is what the paper's resampling gives from endless draws, so no seed moves it. The
    bootstrap gives its standard error and percentile interval.
    """
    settings = settings or Settings()
    sample, edges = draw_up(images, settings), _edges(settings)
    by_week = [[u for u in sample.units if u.week == w] for w in range(len(settings.migration))]
    warnings = list(sample.warnings)
    weights = _weights(by_week, settings, warnings)
    # The first column is for calves with no length; each other is a bin.
    starts = np.append(0, edges[:-1])
    classes = np.eye(3)[
        np.searchsorted([settings.calf_below_m, settings.adult_from_m], starts, "right")
    ]
    spare = np.bincount(np.searchsorted(edges, sample.spare_calves, "right"), minlength=len(edges))
    spare[0] = not spare.any()
    rng, total, weeks = np.random.default_rng(settings.seed), np.zeros(1), []
    for number, (units, weight) in enumerate(zip(by_week, weights, strict=True)):
        shares = spread = None
        if units:
            own = _one_week(units, edges, spare / spare.sum(), settings, rng)
            total, shares = total + weight * own, tuple((own[0] @ classes).tolist())
            spread = np.quantile([unit.metres for unit in units], QUANTILES).tolist()
        weeks.append(Week(settings.week_name(number), len(units), weight, shares, spread))
    calves, subadults, adults = _summarise(total @ classes)
    if total[0, 0]:
        warnings.append(
            "No calf was measured. Each cow's calf is counted, but not in the histogram."
        )
    covariance = np.cov((total @ classes)[1:].T)
    histogram = _summarise(total[:, 1:])
    return LengthFrequency(
        calves, subadults, adults, covariance, edges.tolist(), histogram, weeks, sample, warnings
    )


def sensitivity_cases(
    images: Sequence[WhaleImage], base: Settings
) -> Iterator[tuple[str, LengthFrequency | str]]:
    """The cases of the paper's Table 7 after the first, each with its result or why it has none."""
    cases = {
        "No cow and calf corrections": replace(base, pair_probability=1.0),
        "No correction for time at the surface": replace(
            base, pair_probability=min(base.pair_probability * AT_THE_SURFACE, 1.0)
        ),
        "GRLEN 5 or better": replace(base, worst_grlen=min(base.worst_grlen, 5)),
        "Repeats at the same second only": replace(base, repeat_seconds=0),
        "Repeats within 5 minutes": replace(base, repeat_seconds=300),
    }
    years = sorted({image.date.year for image in images if image.length} - {*base.without_years})
    for year in years if len(years) > 1 else ():
        cases[f"Without {year}"] = replace(base, without_years=(*base.without_years, year))
    for name, settings in cases.items():
        try:
            yield name, length_frequency(images, settings)
        except InputError as error:
            yield name, str(error)


def _edges(settings: Settings) -> Floats:
    """No bin straddles two classes, and the last holds the longest whale that a divisor allows."""
    top = settings.longest_m / min([1.0, *settings.year_divisors.values()]) + settings.bin_m
    even = np.arange(0, top + 1e-9, settings.bin_m).round(6)
    return np.union1d(even, [settings.calf_below_m, settings.adult_from_m])


def _one_week(
    units: Sequence[Unit],
    edges: Floats,
    spare: Floats,
    settings: Settings,
    rng: np.random.Generator,
) -> Floats:
    """The week's distribution: as expected in the first row, then in each replicate.

    Drawing images and discarding pairs until N are kept is one multinomial draw over the kinds of
    unit, with the pairs' chances scaled down. The kinds are sorted, so that the order of a table's
    rows cannot move an interval.
    """
    own = np.searchsorted(edges, [unit.metres for unit in units], "right")
    young = np.searchsorted(edges, [unit.calf_metres or -1 for unit in units], "right")
    kinds = Counter(
        sorted(zip(own.tolist(), young.tolist(), (u.is_pair for u in units), strict=True))
    )
    whale, calf, pair = np.array(list(kinds)).T
    chances = np.array(list(kinds.values())) * np.where(pair, settings.pair_probability, 1)
    chances /= chances.sum()
    drawn = rng.multinomial(len(units), chances, settings.replicates)
    counts = np.vstack([chances * len(units), drawn])
    bins, unmeasured = np.eye(len(edges)), (pair == 1) & (calf == 0)
    calves = counts @ (bins[calf] * (calf > 0)[:, None])
    calves[0] += counts[0, unmeasured].sum() * spare
    calves[1:] += rng.multinomial(drawn[:, unmeasured].sum(axis=1), spare)
    whales: Floats = counts @ bins[whale] + calves / settings.calves_born_before
    whales /= whales.sum(axis=1, keepdims=True)
    return whales


def _weights(
    by_week: Sequence[Sequence[Unit]], settings: Settings, notes: list[str]
) -> list[float]:
    weights = [share / sum(settings.migration) for share in settings.migration]
    seen = [week for week, units in enumerate(by_week) if units]
    empty = [week for week, share in enumerate(weights) if share and week not in seen]
    if empty:
        names = "; ".join(f"week {week + 1} ({settings.week_name(week)})" for week in empty)
        gap = (
            f"There are no usable images in {names}, when {sum(weights[w] for w in empty):.0%} "
            "of the migration passes."
        )
        if not settings.fill_empty_weeks:
            cure = "Change the weeks, or choose 'Fill empty weeks' (--fill-empty-weeks)."
            raise InputError(" ".join([gap, cure, *notes]))
        notes.append(f"{gap} The nearest weeks stand in, though sizes change through the season.")
    for week in empty:
        nearest = [w for w in seen if abs(w - week) == min(abs(other - week) for other in seen)]
        for other in nearest:
            weights[other] += weights[week] / len(nearest)
        weights[week] = 0.0
    for week in seen:
        if len(by_week[week]) < _FEW and weights[week]:
            notes.append(
                f"Week {week + 1} has only {counted(len(by_week[week]), 'image')} for "
                f"{weights[week]:.0%} of the migration, so the intervals may be too narrow."
            )
    return weights


def _summarise(rows: Floats) -> list[Estimate]:
    lower, upper = np.percentile(rows[1:], (2.5, 97.5), axis=0)
    columns = np.array([rows[0], rows[1:].std(axis=0, ddof=1), lower, upper])
    return [Estimate(*values) for values in columns.T.tolist()]
