"""The settings as text: one spelling for the command's flags, the window's fields and the files."""

import math
from collections.abc import Callable, Mapping
from dataclasses import astuple, dataclass
from typing import Any

from estimators.errors import InputError
from estimators.lengths.settings import Area, MonthDay, Settings

Choices = Mapping[str, str]
"""By the name of a field of Settings. One that is absent has its default."""


@dataclass(frozen=True)
class Field:
    label: str
    tip: str
    parse: Callable[[str], Any]
    show: Callable[[Any], str] = str


def _parts(text: str) -> list[str]:
    return [] if text.casefold() == "none" else text.replace(",", " ").split()


def _number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _area(text: str) -> Area | None:
    if not (parts := _parts(text)):
        return None
    south, north, west, east = map(_number, parts)
    return Area(south, north, west, east)


def _days(text: str) -> tuple[MonthDay, ...]:
    return tuple((int(month), int(day)) for month, day in (p.split("-") for p in _parts(text)))


def _by_year(parse: Callable[[str], float]) -> Callable[[str], dict[int, float]]:
    return lambda text: {int(y): parse(v) for y, v in (p.split("=") for p in _parts(text))}


def _figure(value: float) -> str:
    return str(value).removesuffix(".0")


def _listed(values: Any, show: Callable[[Any], str] = _figure) -> str:
    return ", ".join(map(show, values)) or "none"


def _years(values: Mapping[int, float]) -> str:
    return _listed(values.items(), lambda pair: f"{pair[0]}={_figure(pair[1])}")


FIELDS = {
    "area": Field(
        "Study area",
        "South, north, west and east in degrees, with west negative; or none.",
        _area,
        lambda area: _listed(astuple(area) if area else ()),
    ),
    "worst_grlen": Field("Worst GRLEN", "The poorest best length to use, from 1 to 6.", int),
    "repeat_seconds": Field(
        "Repeats within (s)",
        "Images of one whale fewer seconds apart count once.",
        _number,
        _figure,
    ),
    "without_years": Field(
        "Without the years",
        "Years to leave out, such as 1985, 1986; or none.",
        lambda text: tuple(map(int, _parts(text))),
        _listed,
    ),
    "year_divisors": Field(
        "Divide lengths",
        "Years whose lengths are biased, with the divisor, such as 1986=1.066; or none.",
        _by_year(_number),
        _years,
    ),
    "week_starts": Field(
        "Weeks start",
        "The month and day on which each week after the first starts, such as 04-23, 04-30; or "
        "none for one period.",
        _days,
        lambda days: _listed(days, lambda day: f"{day[0]:02}-{day[1]:02}"),
    ),
    "week_shift_days": Field(
        "Late years (days)",
        "Years whose migration was late, with the days, such as 1985=9; or none.",
        _by_year(int),
        _years,
    ),
    "migration": Field(
        "Migration by week",
        "The share of the migration that passes in each week. They sum to 1.",
        lambda text: tuple(map(_number, _parts(text))),
        _listed,
    ),
    "fill_empty_weeks": Field(
        "Fill empty weeks",
        "Whether the nearest weeks stand in for one with no images: yes or no.",
        lambda text: bool(["no", "yes"].index(text.casefold())),
        lambda fill: "yes" if fill else "no",
    ),
    "pair_probability": Field(
        "Keep a cow and calf",
        "The probability of keeping a pair, which is photographed more often than other whales.",
        _number,
        _figure,
    ),
    "calves_born_before": Field(
        "Calves born by then",
        "The share of calves that are born before they pass the study area.",
        _number,
        _figure,
    ),
    "calf_below_m": Field("Calves under (m)", "A shorter whale is a calf.", _number, _figure),
    "adult_from_m": Field("Adults from (m)", "The shortest adult's length.", _number, _figure),
    "longest_m": Field(
        "Longest whale (m)", "A longer length is refused as a mistake.", _number, _figure
    ),
    "bin_m": Field("Bin width (m)", "The width of the histogram's bars.", _number, _figure),
    "replicates": Field("Bootstrap replicates", "A whole number from 20 to 100000.", int),
    "seed": Field("Random seed", "A whole number. It moves the intervals only.", int),
}


def value_of(name: str, text: str) -> Any:
    if (field := FIELDS.get(name)) is None:
        raise InputError(f"This version of the workbench has no length setting '{name}'.")
    try:
        return field.parse(str(text).strip())
    except ValueError:
        raise InputError(f"{field.label}: '{text}' cannot be read. {field.tip}") from None


def settings_of(choices: Choices) -> Settings:
    return Settings(**{name: value_of(name, text) for name, text in choices.items()})


def choices_of(settings: Settings) -> dict[str, str]:
    return {name: field.show(getattr(settings, name)) for name, field in FIELDS.items()}
