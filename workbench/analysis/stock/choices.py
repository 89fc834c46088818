"""The choices behind an assessment, its tables included. This module loads no statistics."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, Self

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.settings import store_chosen
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.stock_tables import Content, Kind
from workbench.files import read_bytes

SETTING = "assessment"
SCENARIOS = {
    "koski-proportions": "Koski's proportions",
    "1998-proportions": "1998 proportions",
    "length": "Length frequency",
    "age": "Ages of the catch",
}


class Feed(StrEnum):
    """What the catalogue gives the assessment."""

    NONE = "none"
    BOTH = "both"
    ABUNDANCE = "abundance"
    LENGTHS = "lengths"


@dataclass(frozen=True)
class Choices:
    """The field names are the keys of `choices` in the JSON."""

    scenario: str = "koski-proportions"
    tables: Mapping[Kind, Content] = field(default_factory=dict)
    feed: Feed = Feed.NONE
    census_series: bool = False  # the abundances are those fitted to the census
    length_sample_size: float | None = None  # default: the paper's, or the catalogue's own
    age_se_multiplier: float = 1.0
    year: int | None = None  # of the stock's status; default: the last with a catch
    sample_size: int = 2_000  # the effective one at which sampling stops
    seed: int = 1
    strike_limit: float = 68  # the limit when the paper was written
    projection_years: int = 50
    in_report: bool = False

    def __post_init__(self) -> None:
        demands = {
            f"The scenario is one of {', '.join(SCENARIOS)}, not '{self.scenario}'.": (
                self.scenario in SCENARIOS
            ),
            "The lengths' effective sample size must be from 1 to 1,000,000.": (
                self.length_sample_size is None or 1 <= self.length_sample_size <= 1e6
            ),
            "The multiplier of the ages' SEs must be from 0.01 to 100.": (
                0.01 <= self.age_se_multiplier <= 100
            ),
            "The effective sample size to reach must be from 10 to 50,000.": (
                self.sample_size in range(10, 50_001)
            ),
            "The seed must be a whole number from 0 to 2,147,483,647.": (
                isinstance(self.seed, int) and 0 <= self.seed < 2**31
            ),
            "The status must be for a year from 1500 to 2500.": (
                self.year is None or self.year in range(1500, 2501)
            ),
            "The strike limit must be from 0 to 100,000.": 0 <= self.strike_limit <= 1e5,
            "A projection lasts 1 to 500 years.": self.projection_years in range(1, 501),
        }
        if unmet := [demand for demand, met in demands.items() if not met]:
            raise InputError(unmet[0])

    @property
    def uses_catalogue(self) -> bool:
        return self.feed is not Feed.NONE or self.census_series

    def with_table(self, kind: Kind, content: Content | None) -> Self:
        tables = {**self.tables, kind: content}
        return replace(self, tables={kind: own for kind, own in tables.items() if own})

    def same_fit(self, other: "Choices") -> bool:
        """Whether the two differ only in what is done after the model is fitted."""
        later: dict[str, Any] = {"strike_limit": 0, "projection_years": 1, "in_report": False}
        one, two = (replace(own.with_table(Kind.STRIKES, None), **later) for own in (self, other))
        return one == two

    def same_limits(self, other: "Choices") -> bool:
        one, two = (
            (own.tables.get(Kind.STRIKES) or own.strike_limit, own.projection_years)
            for own in (self, other)
        )
        return one == two

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        try:
            tables = {Kind(k): Content.from_dict(v) for k, v in values.get("tables", {}).items()}
            return cls(**values | {"tables": tables, "feed": Feed(values.get("feed", "none"))})
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise InputError(f"The assessment's recorded choices cannot be used: {error}") from None


def stored_choices(snapshot: Snapshot) -> Choices:
    return Choices.from_dict(json.loads(snapshot.settings.get(SETTING, "{}")))


def store_choices(
    catalog: Catalog, actor: str, choices: Choices, seen: Choices | None = None
) -> None:
    summary = "Changed the choices of the assessment"
    store_chosen(catalog, actor, SETTING, summary, stored_choices, choices, seen)


def choices_of_results(path: Path) -> tuple[Choices, int | None]:
    """With the catalogue's revision, from an assessment's own JSON or the one click's."""
    data = read_bytes(path)
    try:
        results = json.loads(data)
        own = results.get("assessment", results)
        values, revision = own["choices"], own["revision"]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not the JSON of an assessment.") from None
    return Choices.from_dict(values), revision
