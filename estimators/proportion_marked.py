"""p*, the proportion of the population that is marked (Givens 2.3.3; Koski 2008 eq. 5)."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from estimators.errors import InputError, name_some
from estimators.estimate import Estimate, normal_proportion
from estimators.scores import Identifiability, Quality, Scores, Zone


@dataclass(frozen=True)
class WeightedImage:
    """One usable image: whether its whale is marked, its weight, and its week of the migration."""

    marked: bool
    weight: float = 1.0
    week: int = 1
    whale: int | None = None  # the same for images of one whale


@dataclass(frozen=True)
class Week:
    """One week's part in p*. In Givens' letters: A, M, e and W."""

    number: int
    images: int
    weight: float
    marked_weight: float
    hours: float | None
    share: float


@dataclass(frozen=True)
class ProportionMarked:
    """`p_star` has the published variance; `by_whale` allows for whales with several images."""

    p_star: Estimate
    by_whale: Estimate
    images: int
    weeks: tuple[Week, ...]


def usable_for_p_star(scores: Scores, any_zone: bool = False) -> bool:
    """Whether an image's own scores let it into p*.

    The midback must not be X. Givens asks that its quality be better than 3; Koski 2008 asks
    that of any zone.
    """
    midback = scores.get(Zone.MIDBACK)
    if midback is None or midback.identifiability is Identifiability.X:
        return False
    return any(s.quality is not Quality.THREE for s in (scores.values() if any_zone else [midback]))


def proportion_marked(
    images: Sequence[WeightedImage], hours: Mapping[int, float] | None = None
) -> ProportionMarked:
    """Estimate p*, weighting each week by its rate of passage where `hours` of effort are given.

    With effort: W = A/e scaled to sum to 1, p* = sum W M/A, Var = sum W² p(1-p)/A.
    Without: p* = sum M / sum A, Var = p*(1-p*)/n for n images.
    """
    if not images:
        raise InputError("No image is usable for the proportion marked.")
    if not all(0 < image.weight < math.inf for image in images):
        raise InputError("Every image's weight must be a number above 0.")
    by_week: dict[int, list[WeightedImage]] = defaultdict(list)
    for image in sorted(images, key=lambda image: image.week):
        by_week[image.week].append(image)
    if hours is not None and (unflown := [w for w in by_week if not hours.get(w, 0) > 0]):
        raise InputError(f"There are images but no hours of effort in week {name_some(unflown)}.")

    weight = {week: sum(i.weight for i in found) for week, found in by_week.items()}
    rate = {week: a / hours[week] if hours else a for week, a in weight.items()}
    weeks = tuple(
        Week(
            number=week,
            images=len(found),
            weight=weight[week],
            marked_weight=sum(i.weight for i in found if i.marked),
            hours=hours[week] if hours else None,
            share=rate[week] / sum(rate.values()),
        )
        for week, found in by_week.items()
    )
    weekly = [(w, w.marked_weight / w.weight) for w in weeks]
    p_star = min(1.0, sum(w.share * p for w, p in weekly))
    if hours:
        variance = sum(w.share**2 * p * (1 - p) / w.weight for w, p in weekly)
    else:
        variance = p_star * (1 - p_star) / len(images)
    by_whale = _by_whale(images, p_star, {w.number: w.share / w.weight for w in weeks})
    return ProportionMarked(
        normal_proportion(p_star, math.sqrt(variance)), by_whale, len(images), weeks
    )


def _by_whale(
    images: Sequence[WeightedImage], p_star: float, scale: Mapping[int, float]
) -> Estimate:
    """p* is a ratio of weighted sums; this is its variance with whales, not images, as the sample.

    The published variances take images as independent, but all of one whale's are marked alike.
    """
    residuals: dict[object, float] = defaultdict(float)
    for index, image in enumerate(images):
        whale = (index,) if image.whale is None else image.whale
        residuals[whale] += scale[image.week] * image.weight * (image.marked - p_star)
    if (whales := len(residuals)) < 2:
        return Estimate(p_star)
    variance = sum(residual**2 for residual in residuals.values()) * whales / (whales - 1)
    return normal_proportion(p_star, math.sqrt(variance))


def binomial_p_star(p_star: float, images: int) -> Estimate:
    """A published p* with the binomial standard error of Koski 2008 eq. 2."""
    if not 0 < p_star <= 1:
        raise InputError(f"The proportion marked must be above 0 and at most 1, not {p_star:g}.")
    if images < 1:
        raise InputError(f"The proportion marked must rest on at least 1 image, not {images}.")
    return normal_proportion(p_star, math.sqrt(p_star * (1 - p_star) / images))


def pool_by_inverse_variance(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of several p*, each weighted by 1/variance (Givens 3.3)."""
    pairs = [(e.estimate, e.se**-2) for e in estimates if e.estimate is not None and e.se]
    if not pairs or len(pairs) < len(estimates):
        raise InputError("Pooling needs a standard error above 0 for every proportion.")
    precision = sum(weight for _, weight in pairs)
    return normal_proportion(sum(p * weight for p, weight in pairs) / precision, precision**-0.5)


def cow_weights(images_per_whale_ratio: float, surface_ratio: float = 1.71) -> tuple[float, float]:
    """The weights of a cow with a calf, and of a cow or yearling that travel together.

    Crews photograph pairs `images_per_whale_ratio` times as often as other whales, and calves
    stay `surface_ratio` times as long at the surface.
    """
    return 1 / (images_per_whale_ratio * surface_ratio), 1 / images_per_whale_ratio
