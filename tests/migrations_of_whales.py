"""Simulated spring migrations, photographed with the biases that Koski et al. (2006) describe."""

import datetime as dt

import numpy as np

from estimators.lengths.best_length import Length
from estimators.lengths.grades import Merit
from estimators.lengths.sample import WhaleImage
from estimators.lengths.settings import Settings

MIGRATION = np.array(Settings().migration)
EFFORT = np.array([0.034, 0.129, 0.119, 0.374, 0.156, 0.150, 0.038])  # Table 6's share of images
# Of the whales other than calves that pass in each week.
COWS = np.array([0, 0, 0, 0.003, 0.05, 0.13, 0.36])
SUBADULTS = np.array([0.9, 0.88, 0.75, 0.6, 0.3, 0.12, 0.03])
BORN_BEFORE, PHOTOGRAPHED_MORE = 0.89, 2.46


def truth():
    """Calves, subadults and adults, with the calves that are yet to be born."""
    weeks = np.column_stack([COWS / BORN_BEFORE, SUBADULTS, 1 - SUBADULTS])
    return MIGRATION @ (weeks / weeks.sum(axis=1, keepdims=True))


def photograph(rng, encounters=2_000, cv=0.021):
    """Uneven weeks, pairs seen more often, repeats, unmeasured calves, 1985 late and 1986 long."""
    images = []
    for whale, week in enumerate(rng.choice(7, encounters, p=EFFORT).tolist()):
        chances = np.array([COWS[week] * PHOTOGRAPHED_MORE, SUBADULTS[week], 0])
        chances[2] = 1 - SUBADULTS[week] - COWS[week]
        kind = int(np.searchsorted(chances.cumsum() / chances.sum(), rng.random()))
        true = rng.uniform(7, 13) if kind == 1 else rng.uniform(13, 17)
        year = (1985, 1986, 1990)[whale % 3]
        day = dt.date(year, 4, 16) + dt.timedelta(7 * week + whale % 7 + 9 * (year == 1985))

        def add(key, metres, second, year=year, day=day, **more):
            seen = metres * (1.066 if year == 1986 else 1) * (1 + cv * rng.standard_normal())
            time, length = dt.time(12, 0, second), Length(seen, cv * seen)
            images.append(WhaleImage("", key, day, time, (71.5, -156), length, Merit.GOOD, **more))

        for second in range(1 + (rng.random() < (0.5 if kind == 0 else 0.1))):
            add(whale, true, 20 * second, is_cow=kind == 0)
        if kind == 0 and rng.random() < 0.8:
            mother = whale if rng.random() < 0.8 else None
            add(f"calf {whale}", rng.uniform(3.8, 5.2), 0, is_calf=True, mother=mother)
    return images


def raw_shares(images):
    classes = np.searchsorted([6, 13], [image.length.metres for image in images], "right")
    return np.bincount(classes, minlength=3) / len(images)
