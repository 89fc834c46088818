"""One year's P4, from a file of distances."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from estimators.census.offshore import P4, VISUAL_RANGE, estimate_p4
from estimators.errors import InputError
from workbench.exchange.dates import DateOrder
from workbench.exchange.distances import read_distances

BLOCK_DAYS = {"acoustic": 3, "aerial": 1}  # as Zeh and Punt chose


@dataclass(frozen=True)
class MeasuredP4:
    year: int
    method: str
    p4: P4
    seed: int
    warnings: Sequence[str]

    def sentence(self) -> str:
        own = self.p4
        units = f"moving blocks of {own.block_days} days" if own.block_days > 1 else "days"
        return (
            f"The {self.method} P4 of {self.year} is {own.estimate.estimate:.3f}, with an SE of "
            f"{own.estimate.se:.3f} from a bootstrap of {units}. Of {own.locations:,} distances on "
            f"{own.days} days, {own.within:,} are within {VISUAL_RANGE:g} km."
        )

    def as_dict(self) -> dict[str, Any]:
        counts = ("locations", "within", "days", "block_days")
        return {
            "year": self.year,
            "method": self.method,
            "p4": self.p4.estimate.as_dict(),
            **{name: getattr(self.p4, name) for name in counts},
            "seed": self.seed,
            "warnings": list(self.warnings),
        }


def measure_p4(
    path: Path,
    method: str,
    block_days: int | None = None,
    order: DateOrder | None = None,
    seed: int = 1,
) -> MeasuredP4:
    if method not in BLOCK_DAYS:
        raise InputError(f"The method is acoustic or aerial, not '{method}'.")
    notes: list[str] = []
    found = read_distances(path, notes, order)
    days = [date.toordinal() for date in found.dates]
    try:
        p4 = estimate_p4(days, found.km, block_days or BLOCK_DAYS[method], seed=seed)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return MeasuredP4(found.year, method, p4, seed, [*p4.warnings, *notes])
