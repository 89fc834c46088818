"""What a curator has chosen for the census, its table included. This module loads no SciPy."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any, Self

from estimators.census.years import CensusYear
from estimators.errors import InputError
from estimators.estimate import Estimate
from workbench import ASSETS
from workbench.catalog.gate import Catalog
from workbench.catalog.settings import store_chosen
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.census import COLUMNS, cells_of, census_of_cells, read_census

SETTING = "census"
Rows = tuple[tuple[str, ...], ...]


@cache
def published_rows() -> Rows:
    """Zeh and Punt's Table 3."""
    return tuple(map(cells_of, read_census(ASSETS / "examples" / "census.csv", [])))


@dataclass(frozen=True)
class CensusChoices:
    """The field names are the keys of `choices` in the JSON.

    The table is kept as it was typed, so that a half-finished row is not lost.
    """

    rows: Rows | None = None  # None for the published table
    photo_id: bool = False  # the catalogue's own estimates join the series
    calf_share: float = 0.0  # of all whales, added to the photo-ID estimates
    in_report: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.calf_share <= 0.2:
            raise InputError(
                f"The share of calves is a fraction from 0 to 0.2, not {self.calf_share:g}."
            )
        if any(len(row) != len(COLUMNS) for row in self.rows or ()):
            raise InputError(f"Each row of the census table has {len(COLUMNS)} cells.")

    @property
    def cells(self) -> Rows:
        return published_rows() if self.rows is None else self.rows

    def table(self) -> list[CensusYear]:
        return census_of_cells(self.cells)

    def with_rows(self, rows: Sequence[Sequence[str]]) -> Self:
        filled = tuple(tuple(cell.strip() for cell in row) for row in rows if "".join(row).strip())
        return replace(self, rows=None if filled == published_rows() else filled)

    def with_table(self, table: Sequence[CensusYear]) -> Self:
        return self.with_rows([cells_of(year) for year in table])

    def p4_of(self, year: int, method: str) -> str:
        """As typed, or empty."""
        column = COLUMNS.index(f"p4_{method}")
        return next((row[column] for row in self.cells if row[0] == str(year)), "")

    def with_p4(self, year: int, method: str, p4: Estimate) -> Self:
        """In that year's row, which is added if there is none. `method` is acoustic or aerial."""
        rows, column = [list(row) for row in self.cells], COLUMNS.index(f"p4_{method}")
        if not (row := next((row for row in rows if row[0] == str(year)), None)):
            rows.append(row := [str(year)] + [""] * (len(COLUMNS) - 1))
        row[column : column + 2] = f"{p4.estimate:.4g}", f"{p4.se:.3g}"
        return self.with_rows(rows)

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Any) -> Self:
        try:
            rows = values.get("rows")
            rows = None if rows is None else tuple(tuple(map(str, row)) for row in rows)
            return cls(**values | {"rows": rows})
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(f"The census's recorded choices cannot be used: {error}") from None


def stored_census(snapshot: Snapshot) -> CensusChoices:
    return CensusChoices.from_dict(json.loads(snapshot.settings.get(SETTING, "{}")))


def change_census(
    catalog: Catalog, actor: str, change: Callable[[CensusChoices], CensusChoices], summary: str
) -> bool:
    """Change what is stored now, so that another curator's work stays. False if nothing differs."""
    before = stored_census(catalog.snapshot())
    after = change(before)
    store_chosen(catalog, actor, SETTING, summary, stored_census, after, before)
    return after != before
