"""The parts of a report. Every string is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass

from estimators.estimate import Estimate


@dataclass(frozen=True)
class Number:
    """Shown rounded; the workbook gets the value itself."""

    value: float | None
    decimals: int = 0

    def __str__(self) -> str:
        return "–" if self.value is None else f"{self.value:,.{self.decimals}f}"


@dataclass(frozen=True)
class Heading:
    text: str
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """`name` is that of its sheet in the workbook."""

    name: str
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Number]]

    @property
    def numeric(self) -> list[bool]:
        columns = range(len(self.headings))
        return [any(isinstance(row[c], Number) for row in self.rows) for c in columns]

    def values(self) -> list[list[str | float | None]]:
        body = [[c.value if isinstance(c, Number) else c for c in row] for row in self.rows]
        return [list(self.headings), *body]


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes


Block = Heading | Paragraph | Bullets | Table | Figure


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    banner: str | None
    headline: str
    lead: Sequence[str]
    blocks: Sequence[Block]

    def summary(self) -> list[str]:
        return [self.subtitle, *filter(None, [self.banner]), self.headline, *self.lead]


def with_interval(estimate: Estimate, decimals: int = 0) -> list[Number]:
    """The cells under the headings SE, Lower and Upper, after the estimate's own."""
    parts = estimate.estimate, estimate.se, estimate.lower, estimate.upper
    return [Number(part, decimals) for part in parts]


def interval_text(estimate: Estimate, decimals: int = 0) -> str:
    return f"{Number(estimate.lower, decimals)} to {Number(estimate.upper, decimals)}"
