"""What the model says of each kind of data, and the quantities of Punt's Table 8."""

from dataclasses import dataclass

import numpy as np

from estimators.assessment.biology import Biology
from estimators.assessment.data import Data
from estimators.assessment.dynamics import ALL_AGES, Hunt, Year, run
from estimators.assessment.growth import Floats
from estimators.errors import InputError

SLOPE_YEARS = (1978, 1993)


@dataclass(frozen=True)
class Prediction:
    """Each array has a column for each draw. A kind of data that was not given has no rows."""

    one_plus: Floats  # by year, from the first of the hunt to the one after its last
    proportions: Floats  # of calves, and of mature whales
    lengths: Floats
    ages: Floats
    quantities: dict[str, Floats]

    def log_likelihood(self, data: Data, first_year: int) -> Floats:
        counted = self.one_plus[np.subtract(data.abundances.years, first_year)]
        total = data.abundances.log_likelihood(counted)
        others = (data.proportions, self.proportions), (data.lengths, self.lengths)
        for observed, predicted in (*others, (data.ages, self.ages)):
            total += observed.log_likelihood(predicted) if observed else 0
        return total


def slope_years(hunt: Hunt) -> tuple[int, int]:
    """The paper's, or the model's last 15 where the catches do not span those."""
    if hunt.first_year <= SLOPE_YEARS[0] and SLOPE_YEARS[1] <= hunt.last_year + 1:
        return SLOPE_YEARS
    return max(hunt.first_year, hunt.last_year - 14), hunt.last_year + 1


def require_year(hunt: Hunt, what: str, year: int) -> None:
    if not hunt.first_year <= year <= hunt.last_year + 1:
        late = year > hunt.last_year
        span = f"from {hunt.last_year + 1} to {year - 1}" if late else "since the hunt began"
        raise InputError(
            f"The catches run from {hunt.first_year} to {hunt.last_year}, but {what} is for "
            f"{year}. Add the catch of every year {span} to the table of catches; "
            "none is assumed."
        )


def require_covered(hunt: Hunt, data: Data, years: dict[str, int]) -> None:
    """The model can only run through years whose catch is known."""
    spans = {"sample of proportions": data.proportions, "length frequency": data.lengths}
    wanted = [*years.items(), *(("an abundance estimate", year) for year in data.abundances.years)]
    wanted += [(f"the {name}", year) for name, own in spans.items() if own for year in own.years]
    for what, year in sorted(wanted, key=lambda own: -own[1]):
        require_year(hunt, what, year)
    if data.ages:
        first, last = (year - hunt.first_year for year in data.ages.years)
        if first < 0 or last >= len(hunt.catches) or not any(hunt.catches[first : last + 1]):
            raise InputError("The age composition is of years for which there are no catches.")


def predict(biology: Biology, capacity: Floats, hunt: Hunt, data: Data, year: int) -> Prediction:
    """The quantities are for the start of `year`."""
    one_plus, draws = [], len(biology)
    proportions, ages = np.zeros((3, draws)), np.zeros((ALL_AGES, draws))
    lengths = np.zeros((2, ALL_AGES, draws))
    status: dict[str, Floats] = {}
    for now in run(biology, capacity, hunt, all_ages=bool(data.lengths or data.ages)):
        one_plus.append(now.one_plus)
        if now.year == hunt.first_year:
            unexploited_females = _mature_females(now, biology)
        if now.year == year:
            status["female_depletion"] = _mature_females(now, biology) / unexploited_females
            status["replacement_yield"] = _replacement_yield(now, biology)
        if data.proportions and _within(now, data.proportions.years):
            by_age = now.by_age
            proportions += by_age[0], _mature(by_age, biology), by_age.sum(axis=0)
        if data.lengths and _within(now, data.lengths.years):
            lengths += now.numbers
        if data.ages and _within(now, data.ages.years):
            ages += hunt.catches[now.year - hunt.first_year] * now.catch_shares()
    course, none = np.array(one_plus), np.zeros((0, draws))
    depletion = course[year - hunt.first_year] / capacity
    start, end = (own - hunt.first_year for own in slope_years(hunt))
    growth = course[end] / np.maximum(course[start], 1e-9)
    quantities = {
        "carrying_capacity": capacity,
        "replacement_yield": status["replacement_yield"],
        "depletion": depletion,
        "female_depletion": status["female_depletion"],
        "ratio_to_msyl": depletion / biology.msyl,
        "msyr": biology.msyr,
        "slope": growth ** (1 / (end - start)) - 1,
    }
    if data.lengths:
        classes = hunt.growth.classes(ALL_AGES, data.lengths.edges)
        lengths = np.tensordot(classes[:, 1:], lengths[:, 1:], ((0, 1), (0, 1)))
    return Prediction(
        course,
        proportions[:2] / (proportions[2] + 1e-300) if data.proportions else none,
        _shares(lengths) if data.lengths else none,
        _shares(np.add.reduceat(ages, data.ages.first_ages)) if data.ages else none,
        quantities,
    )


def _within(now: Year, years: tuple[int, int]) -> bool:
    return years[0] <= now.year <= years[1]


def _shares(numbers: Floats) -> Floats:
    return np.asarray(numbers / (numbers.sum(axis=0) + 1e-300))


def _mature(by_age: Floats, biology: Biology) -> Floats:
    return np.asarray(
        by_age.sum(axis=0, where=np.arange(len(by_age))[:, None] >= biology.maturity_age)
    )


def _mature_females(now: Year, biology: Biology) -> Floats:
    return _mature(now.numbers[0], biology)


def _replacement_yield(now: Year, biology: Biology) -> Floats:
    """The catch that leaves as many aged 1 and over next year. Some would have died anyway."""
    survival = biology.survival(now.numbers.shape[1])
    gain = (now.by_age * survival).sum(axis=0) - now.one_plus
    return np.asarray(gain / ((now.catch_shares() * survival).sum(axis=0) + 1e-300))
