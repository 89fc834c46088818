"""The age- and sex-structured population, a year at a time, for many draws at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize.elementwise import find_root

from estimators.assessment.biology import Biology
from estimators.assessment.growth import Floats, Growth, Selectivity

ALL_AGES = 151  # where lengths or ages are wanted; the last is a plus group


@dataclass(frozen=True)
class Hunt:
    """The catch of each year from the first, half of it of each sex."""

    first_year: int
    catches: Sequence[float]
    selectivity: Selectivity | None = None
    growth: Growth = field(default_factory=Growth)

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.catches) - 1


@dataclass(frozen=True)
class Year:
    """The population at the start of a year. It is overwritten as soon as the next is asked for.

    `numbers` is by sex, age and draw, for one sex alone while the two are alike. It is in whales
    of each sex, and `favour` is the hunters' selectivity by sex and age.
    """

    year: int
    numbers: Floats
    one_plus: Floats
    favour: Floats

    @property
    def by_age(self) -> Floats:
        return np.asarray(2 * self.numbers.mean(axis=0))

    def catch_shares(self) -> Floats:
        """Eq. 1, by age and draw, over both sexes."""
        taken = self.numbers * self.favour[:, :, None]
        return np.asarray((taken / (taken.sum(axis=1, keepdims=True) + 1e-300)).mean(axis=0))


def run(biology: Biology, capacity: Floats, hunt: Hunt, all_ages: bool = False) -> Iterator[Year]:
    """From equilibrium at K to the start of the year after the last catch.

    Each year the catch is removed, the rest survive and age, and the calves are born. Females
    first calve a year after they mature. Where nothing tells older whales apart, they are pooled.
    """
    ages = ALL_AGES if all_ages or hunt.selectivity else int(biology.maturity_age.max()) + 2
    survival = biology.survival(ages)
    calving = (np.arange(ages)[:, None] > biology.maturity_age).astype(float)
    numbers = (biology.unexploited(ages) * capacity / 2)[None]
    favour = np.append(0.0, np.ones(ages - 1))[None]
    one_plus, selective, spare = capacity, False, np.empty_like(numbers)
    for year in range(hunt.first_year, hunt.last_year + 2):
        if hunt.selectivity and year >= hunt.selectivity.from_year and not selective:
            favour, selective = hunt.selectivity.by_age(hunt.growth, ages), True
            numbers = np.repeat(numbers, 2, axis=0)
            spare = np.empty_like(numbers)
        yield Year(year, numbers, one_plus, favour)
        if year > hunt.last_year:
            return
        catch = hunt.catches[year - hunt.first_year]
        if selective:
            _take_selectively(numbers, favour, catch / 2)
        elif catch:
            numbers[:, 1:] *= np.maximum(1 - catch / (one_plus + 1e-12), 0)
        np.multiply(numbers[:, :-1], survival[:-1], out=spare[:, 1:])
        spare[:, -1] += numbers[:, -1] * survival[-1]
        numbers, spare = spare, numbers
        one_plus = 2 * numbers[:, 1:].sum(axis=1).mean(axis=0)
        mothers = np.einsum("ad,ad->d", numbers[0, 1:], calving[1:])
        numbers[:, 0] = mothers * biology.fecundity(one_plus / capacity) / 2


def _take_selectively(numbers: Floats, favour: Floats, of_each_sex: float) -> None:
    """Where the favoured ages run out, the rest of the catch falls evenly on those left."""
    rate = of_each_sex / (np.einsum("sad,sa->sd", numbers, favour) + 1e-12)
    due = numbers[:, 1:].sum(axis=1) - of_each_sex if (rate > 1).any() else None
    numbers *= np.maximum(1 - favour[:, :, None] * rate[:, None], 0)
    if due is not None:
        numbers[:, 1:] *= (np.maximum(due, 0) / (numbers[:, 1:].sum(axis=1) + 1e-12))[:, None]


def carrying_capacity(biology: Biology, hunt: Hunt, year: int) -> Floats:
    """The backwards method: the K from which each draw reaches its abundance in `year`.

    It is NaN where there is none.
    """
    catches = hunt.catches[: year - hunt.first_year]
    until = Hunt(hunt.first_year, catches, hunt.selectivity, hunt.growth)

    def miss(capacity: Floats, draws: Floats) -> Floats:
        own = biology[draws.astype(np.intp)]
        *_, last = run(own, capacity, until)
        return last.one_plus / own.abundance - 1

    bracket = 0.7 * biology.abundance, 1.5 * biology.abundance + sum(catches)
    draws = np.arange(len(biology), dtype=float)
    found = find_root(miss, bracket, args=(draws,), tolerances={"fatol": 1e-4, "xrtol": 1e-10})
    return np.where(found.success & (np.abs(found.f_x) < 1e-3), found.x, np.nan)
