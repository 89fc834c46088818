"""Simulated populations with known truth, animal by animal. They share no code with the models."""

import numpy as np

from estimators.proportion_marked import WeightedImage
from estimators.recapture import CaptureHistories
from estimators.scores import Identifiability, Quality, Zone, ZoneScore

INTERVALS = (0, 17, 0, 0, 6)
# Marked whales alive in each period, and photographed in each survey: about the real study's.
ALIVE = (2_000, 4_200, 5_000)
PHOTOGRAPHED = ((172, 116), (145, 237, 71), (364,))
SURVIVAL = 0.99


def histories_of(seen, **covariates):
    caught = seen.any(axis=1)
    strings = ["".join(row) for row in np.where(seen[caught], "1", "0")]
    return CaptureHistories.from_strings(
        strings, covariates={name: values[caught] for name, values in covariates.items()}
    )


def closed_population(rng, size, occasions=5, spread=0.6, behaviour=0.5, level=-1.0):
    """logit p = occasion + behaviour x (seen before) + spread x x."""
    x, seen = rng.normal(size=size).round(4), np.zeros((size, occasions), bool)
    for t in range(occasions):
        logit = level + 0.3 * np.sin(t) + behaviour * seen.any(axis=1) + spread * x
        seen[:, t] = rng.random(size) < 1 / (1 + np.exp(-logit))
    return histories_of(seen, x=x)


def bowhead_study(rng, effect=0.0):
    """Who was seen when, and each whale's points in each zone (0 to 4).

    Until the last period, `effect` is the slope of logit p on the mean of those points.
    """
    points = rng.choice(5, (20_000, 4), p=[0.62, 0.17, 0.07, 0.08, 0.06])
    points[:, 0] = rng.choice([1, 2, 3, 4], len(points), p=[0.43, 0.17, 0.24, 0.16])
    odds = np.exp(effect * points.mean(axis=1))
    alive, born, columns = np.zeros(len(points), bool), 0, []
    for size, gap, counts in zip(ALIVE, (0, 17, 6), PHOTOGRAPHED, strict=True):
        alive &= rng.random(len(alive)) < SURVIVAL**gap
        recruits = size - alive.sum()
        alive[born : born + recruits] = True
        born += recruits
        for count in counts:
            own = count / (size - count) * (odds / odds.mean() if size != ALIVE[-1] else 1)
            columns.append(alive & (rng.random(len(alive)) < own / (1 + own)))
    seen = np.column_stack(columns)
    return seen[seen.any(axis=1)], points[seen.any(axis=1)]


def composites_of(points):
    grades = [Identifiability(text) for text in ("U-", "M-", "M+", "H-", "H+")]
    return [
        {zone: ZoneScore(Quality.TWO_PLUS, grades[n]) for zone, n in zip(Zone, row, strict=True)}
        for row in points
    ]


def migration(rng):
    """One spring's usable images, its effort, and the true proportion marked.

    Older, better-marked whales pass later, and the weeks are flown unevenly. There are about
    2,350 images, at the real catalogue's 1.36 a whale.
    """
    passing = np.array([0.1, 0.25, 0.25, 0.18, 0.12, 0.06, 0.04])
    marked = np.array([0.08, 0.12, 0.18, 0.26, 0.34, 0.42, 0.4])
    hours = np.array([20, 30, 24, 12, 28, 30, 16.0])
    images = []
    for week, count in enumerate(rng.poisson(1_730 * passing * hours / (passing @ hours))):
        for _ in range(count):
            image = WeightedImage(rng.random() < marked[week], 1.0, week + 1, len(images))
            images += [image] * (1 + rng.poisson(0.36))
    return images, dict(enumerate(hours, 1)), float(passing @ marked)
