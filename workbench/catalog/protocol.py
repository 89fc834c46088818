"""A protocol: the rules of scoring, matching and weighting, read from TOML."""

import datetime as dt
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from estimators.errors import InputError
from estimators.scores import Zone
from estimators.screening import ScreeningRules
from workbench import ASSETS
from workbench.catalog.records import Phase, Role
from workbench.files import read_bytes

PRESETS = ("bowhead-2011", "bowhead-2004", "unscored")
MOST_TOP_K = 10_000
_TOP_K, _AUDIT_SHARE = "shortcut.top_k", "shortcut.audit_share"

MonthDay = tuple[int, int]


@dataclass(frozen=True)
class Weighting:
    """How images enter p*."""

    any_zone: bool
    weights: Mapping[Role, float]
    calf_surface_ratio: float
    week_starts: tuple[MonthDay, ...]
    week_shift_days: Mapping[int, int]

    def week(self, date: dt.date) -> int:
        shift = dt.timedelta(self.week_shift_days.get(date.year, 0))
        return 1 + sum(date >= dt.date(date.year, *start) + shift for start in self.week_starts)


@dataclass(frozen=True)
class Protocol:
    name: str
    text: str
    rules: ScreeningRules
    look_ahead_days: int
    unlimited_from: MonthDay
    threshold: int
    different_below: int
    reviewers: Mapping[Phase, int]
    weighting: Weighting | None  # None without zones
    top_k: int | None  # where a ranked search between years stops; None for nowhere
    audit_share: float

    @property
    def zones(self) -> tuple[Zone, ...]:
        """The zones to score. Their order is the same under every protocol, for the hands' sake."""
        return tuple(zone for zone in Zone if zone in self.rules.order)

    def looks_ahead(self, day: dt.date, later: dt.date) -> bool:
        unlimited = (day.month, day.day) >= self.unlimited_from
        return day < later and (unlimited or (later - day).days <= self.look_ahead_days)


def load_protocol(name_or_file: str) -> Protocol:
    path = Path(name_or_file)
    if name_or_file in PRESETS:
        path = ASSETS / "protocols" / f"{name_or_file}.toml"
    elif not path.is_file():
        raise InputError(
            f"The protocol '{name_or_file}' is neither a file nor one of {', '.join(PRESETS)}."
        )
    try:
        return parse_protocol(read_bytes(path).decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{path}: save the protocol as UTF-8 text.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@lru_cache(maxsize=16)
def parse_protocol(text: str) -> Protocol:
    """Every setting must be written out, so that a stored protocol never changes its meaning.

    Only the shortcut's may be absent, which means that it is off.
    """
    try:
        settings = _Settings(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"the protocol is not valid TOML: {error}.") from None
    names = {zone.name.lower(): zone for zone in Zone}
    zones = settings.take(
        "screening.zones",
        f"a list of different zones among {', '.join(names)} that includes the midback",
        lambda v: (
            isinstance(v, list)
            and len({*map(str, v)} & {*names}) == len(v)
            and (not v or "midback" in v)
        ),
    )
    threshold = settings.whole("verification.threshold", 1, 100)
    protocol = Protocol(
        name=settings.take("name", "text", lambda v: isinstance(v, str) and bool(v)),
        text=text,
        rules=ScreeningRules(
            tuple(names[zone] for zone in zones),
            settings.flag("screening.quality_3_can_be_marked") if zones else False,
        ),
        look_ahead_days=settings.whole("matching.look_ahead_days", 0, 366),
        unlimited_from=_month_day(
            settings.take("matching.unlimited_from", 'a month and day such as "05-20"', _month_day)
        ),
        threshold=threshold,
        different_below=settings.whole("verification.different_below", 0, threshold),
        reviewers={p: settings.whole(f"verification.{p}_reviewers", 1, 9) for p in Phase},
        weighting=_weighting(settings) if zones else None,
        top_k=settings.whole(_TOP_K, 1, MOST_TOP_K) if _TOP_K in settings.values else None,
        audit_share=settings.share(_AUDIT_SHARE) if _AUDIT_SHARE in settings.values else 0.0,
    )
    # A copy of a bowhead preset with its zones emptied keeps settings that then have no use.
    idle = () if zones else ("proportion_marked.", "screening.quality_3")
    if unknown := [key for key in settings.values if not key.startswith(idle)]:
        raise InputError(f"the protocol has no setting '{unknown[0]}'.")
    return protocol


class _Settings:
    def __init__(self, document: dict[str, Any]) -> None:
        self.values: dict[str, Any] = {}
        for key, value in document.items():
            inner = value.items() if isinstance(value, dict) else [("", value)]
            self.values |= {f"{key}.{name}".rstrip("."): item for name, item in inner}

    def take(self, key: str, wanted: str, accept: Callable[[Any], object]) -> Any:
        if key not in self.values:
            raise InputError(f"the protocol lacks '{key}', which must be {wanted}.")
        if not accept(value := self.values.pop(key)):
            raise InputError(f"the protocol's '{key}' is {value!r}, but must be {wanted}.")
        return value

    def whole(self, key: str, least: int, most: int) -> int:
        wanted = f"a whole number from {least} to {most}"
        return int(self.take(key, wanted, lambda v: type(v) is int and least <= v <= most))

    def positive(self, key: str) -> float:
        wanted = "a number above 0"
        return float(self.take(key, wanted, lambda v: type(v) in (int, float) and 0 < v < 1e6))

    def share(self, key: str) -> float:
        wanted = "a number from 0 to 1"
        return float(self.take(key, wanted, lambda v: type(v) in (int, float) and 0 <= v <= 1))

    def flag(self, key: str) -> bool:
        return bool(self.take(key, "true or false", lambda v: isinstance(v, bool)))


def _weighting(settings: _Settings) -> Weighting:
    together = settings.positive("proportion_marked.cow_or_yearling_weight")
    starts = settings.take(
        "proportion_marked.week_starts",
        'a list of months and days such as "04-23", in order',
        lambda v: isinstance(v, list) and all(map(_month_day, v)) and v == sorted(set(v)),
    )
    shifts = settings.take(
        "proportion_marked.week_shift_days",
        "years with their shifts in days, such as { 1985 = 9 }",
        lambda v: (
            isinstance(v, dict)
            and all(year.isdecimal() and days in range(-99, 100) for year, days in v.items())
        ),
    )
    return Weighting(
        any_zone=settings.flag("proportion_marked.any_zone"),
        weights={
            Role.COW_WITH_CALF: settings.positive("proportion_marked.cow_with_calf_weight"),
            Role.COW_WITH_YEARLING: together,
            Role.YEARLING: together,
        },
        calf_surface_ratio=settings.positive("proportion_marked.calf_surface_ratio"),
        week_starts=tuple(map(_month_day, starts)),
        week_shift_days={int(year): int(days) for year, days in shifts.items()},
    )


def _month_day(text: object) -> Any:
    """(month, day), or None if `text` is not a day that every year has."""
    if not isinstance(text, str) or not re.fullmatch(r"\d\d-\d\d", text):
        return None
    try:
        day = dt.date.fromisoformat(f"2001-{text}")
    except ValueError:
        return None
    return day.month, day.day
