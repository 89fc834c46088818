"""Turn each of the assessment's tables into what the model takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

from estimators.assessment.data import Abundances, CatchAges, LengthShares, Proportions
from estimators.assessment.dynamics import Hunt
from estimators.assessment.growth import STRETCH, Curve, Growth, Selectivity
from estimators.assessment.priors import PARAMETERS, Prior, Priors
from estimators.errors import InputError, counted
from workbench.exchange.stock_columns import Columns, positive, whales, whole, year
from workbench.exchange.stock_tables import Content, Kind
from workbench.exchange.tables import plain
from workbench.exchange.values import number

_SEXES = {"f": "females", "female": "females", "m": "males", "male": "males"}
_CALVES_BELOW_M = 6
_share = partial(number, least=0, most=100)  # per cent gets a message of its own


@dataclass(frozen=True)
class AgedWhales:
    """`by_sex` has each whale's age and its length in the water."""

    growth: Growth
    by_sex: dict[str, list[tuple[float, float]]]
    landed: bool


def catches(table: Columns) -> Hunt:
    table.sort_by("year", year)
    years = table.read("year", year)
    for row, (before, after) in enumerate(pairwise(years), 1):
        if after > before + 1:
            gap = f"{before + 1}" + f" to {after - 1}" * (after > before + 2)
            raise table.fault(
                row,
                f"there is a gap in the catch years: no catch is given for {gap}. Give every "
                "year, with 0 where none was taken.",
            )
    return Hunt(years[0], table.read("catch", whales))


def abundances(table: Columns) -> Abundances:
    """A year may have two estimates, by different methods."""
    table.sort_by("year", year, repeats=True)
    years, estimates = table.read("year", year), table.read("estimate", whales)
    cvs = table.read("cv", partial(positive, most=3))
    pairs = list(zip(years, estimates, strict=True))
    for row, pair in enumerate(pairs):
        if pairs.index(pair) != row:
            raise table.fault(row, f"this estimate for {pair[0]} is given twice.")
        if not pair[1]:
            raise table.fault(row, "an abundance must be above 0.")
    correlation = table.correlation(years, "abundance estimates", len(years))
    return Abundances(years, estimates, cvs, correlation)


def priors(table: Columns) -> Priors:
    """A parameter with no row keeps the paper's prior."""
    found, names = Priors(), table.read("parameter", _parameter)
    for column in ("lower", "upper", "mean", "sd") if "abundance" in names else ():
        table.with_only(names.index("abundance")).optional(column, whales)
    limits = table.read("lower", number), table.read("upper", number)
    shapes = table.optional("mean", number), table.optional("sd", number)
    for row, (name, when) in enumerate(zip(names, table.optional("year", year), strict=True)):
        if names.index(name) != row:
            raise table.fault(row, f"{name} has a prior already.")
        if (name == "abundance") != (when is not None):
            raise table.fault(row, "the prior of abundance needs a year, and no other takes one.")
        prior = Prior(limits[0][row], limits[1][row], shapes[0][row], shapes[1][row])
        changes: dict[str, Any] = {name: prior, "abundance_year": when or found.abundance_year}
        with table.with_only(row).blamed():
            found = replace(found, **changes)
    if absent := [name for name in PARAMETERS if name not in names]:
        table.note(f"the paper's prior is kept for {', '.join(absent)}.")
    return found


def prior_lines(table: Columns) -> dict[str, int]:
    lines = (line for line, _ in table.table.rows)
    return dict(zip(table.read("parameter", _parameter), lines, strict=True))


def proportions(table: Columns) -> Proportions:
    if len(table.table.rows) > 1:
        raise table.fault(1, "the proportions take one row.")
    calves, mature = (table.read(name, _share)[0] for name in ("calves", "mature"))
    sds = [table.read(name, partial(positive, most=1))[0] for name in ("calves_se", "mature_se")]
    years = table.years(Proportions.years)
    with table.blamed():
        return Proportions(calves, sds[0], mature, sds[1], years=years)


def length_frequency(table: Columns) -> LengthShares:
    edges = table.edges()
    shares, years = table.read("share", _share), table.years(LengthShares.years)
    if any(share and end <= _CALVES_BELOW_M for share, end in zip(shares, edges[1:], strict=True)):
        table.note(
            f"it has whales under {_CALVES_BELOW_M} m. They are taken as aged 1 or over; if they "
            "are calves, leave them out."
        )
    with table.blamed():
        return LengthShares(edges, shares, years=years)


def catch_ages(table: Columns) -> CatchAges:
    age = partial(whole, least=0, most=150)
    table.sort_by("first_age", age)
    ages, shares = table.read("first_age", age), table.read("share", _share)
    sds, years = table.read("se", partial(positive, most=100)), table.years(CatchAges.years)
    correlation = table.correlation(ages, "age groups", len(ages) - 1)
    with table.blamed():
        return CatchAges(ages, shares, sds, correlation, years)


def selectivity(table: Columns) -> Selectivity:
    edges = table.edges()
    if not (table.has("caught") or table.has("seen")):
        values = table.read("selectivity", partial(number, least=0))
        with table.blamed():
            return Selectivity(edges, values)
    caught, seen = table.read("caught", whales), table.read("seen", whales)
    if 0 in seen:
        raise table.fault(seen.index(0), "no whale was seen in this class. Pool it with the next.")
    with table.blamed():
        if table.has("selectivity"):
            raise InputError("Give either selectivity, or caught and seen, but not both.")
        return Selectivity.of_catch(edges, caught, seen)


def length_at_age(table: Columns) -> AgedWhales:
    landed = table.has("landed_length_m")
    if landed == table.has("water_length_m"):
        raise InputError(
            f"{table.table.source} needs one column of lengths: landed_length_m, which is "
            f"multiplied by {STRETCH} for stretching, or water_length_m, which is not."
        )
    column = "landed_length_m" if landed else "water_length_m"
    metres = [own * (STRETCH if landed else 1) for own in table.read(column, _metres)]
    ages = table.read("age", partial(number, least=0, most=300))
    by_sex: dict[str, list[tuple[float, float]]] = {"females": [], "males": []}
    for sex, age, length in zip(table.read("sex", _sex), ages, metres, strict=True):
        by_sex[sex] += [(age, length)] * (age >= 1)
    if calves := sum(age < 1 for age in ages):
        table.note(f"the curve starts at age 1, which leaves out {counted(calves, 'whale')}.")
    curves = []
    for sex, own in by_sex.items():
        with table.blamed():
            try:
                curves.append(Curve.fit([age for age, _ in own], [length for _, length in own]))
            except InputError as error:
                raise InputError(f"{error} Of {sex} there are {len(own)}.") from None
    return AgedWhales(Growth(*curves), by_sex, landed)


def strike_schedule(table: Columns) -> dict[int, float]:
    table.sort_by("year", year)
    return dict(zip(table.read("year", year), table.read("strikes", whales), strict=True))


_READERS: dict[Kind, Callable[[Columns], object]] = {
    Kind.CATCHES: catches,
    Kind.ABUNDANCES: abundances,
    Kind.PRIORS: priors,
    Kind.PROPORTIONS: proportions,
    Kind.LENGTHS: length_frequency,
    Kind.AGES: catch_ages,
    Kind.SELECTIVITY: selectivity,
    Kind.GROWTH: length_at_age,
    Kind.STRIKES: strike_schedule,
}


def require_readable(content: Content, kind: Kind) -> None:
    _READERS[kind](Columns(content, kind, []))


def _parameter(text: str) -> str:
    if plain(text) not in PARAMETERS:
        raise ValueError(f"is none of {', '.join(PARAMETERS)}")
    return plain(text)


def _sex(text: str) -> str:
    if plain(text) not in _SEXES:
        raise ValueError("is neither F nor M")
    return _SEXES[plain(text)]


def _metres(text: str) -> float:
    return positive(text, 35)
