"""One year of the census: N4 whales passed within 4 km, and they were a proportion P4 of all."""

import math
from dataclasses import dataclass

from estimators.errors import InputError
from estimators.estimate import Estimate
from estimators.proportion_marked import pool_by_inverse_variance


@dataclass(frozen=True)
class CensusYear:
    """The field names are the table's headings. None stands for not measured."""

    year: int
    n4: float | None = None
    n4_se: float | None = None
    p4_acoustic: float | None = None
    p4_acoustic_se: float | None = None
    p4_aerial: float | None = None
    p4_aerial_se: float | None = None

    def __post_init__(self) -> None:
        self._require_pair("N4", self.n4, self.n4_se, math.inf)
        self._require_pair("acoustic P4", self.p4_acoustic, self.p4_acoustic_se, 1)
        self._require_pair("aerial P4", self.p4_aerial, self.p4_aerial_se, 1)

    @property
    def p4(self) -> Estimate:
        """The acoustic and the aerial P4, averaged by inverse variance."""
        both = (self.p4_acoustic, self.p4_acoustic_se), (self.p4_aerial, self.p4_aerial_se)
        measured = [Estimate(p4, se) for p4, se in both if p4]
        return pool_by_inverse_variance(measured) if measured else Estimate()

    def _require_pair(self, name: str, value: float | None, se: float | None, most: float) -> None:
        what = f"The {name} of {self.year}"
        if value is None:
            if se is not None:
                raise InputError(f"{what} has an SE but no estimate.")
            return
        if not (0 < value <= most and math.isfinite(value)):
            rule = " and at most 1: a proportion, not per cent" if most == 1 else ""
            raise InputError(f"{what} is {value:g}. It must be above 0{rule}.")
        if se is None:
            raise InputError(f"{what} has no SE. The model weights each estimate by its SE.")
        if not 0 < se < most:
            rule = " and below 1: a proportion, not per cent" if most == 1 else ""
            raise InputError(f"{what} has an SE of {se:g}. It must be above 0{rule}.")
        if not 1e-4 <= se / value <= 10:
            raise InputError(
                f"{what} is {value:g} with an SE of {se:g}, a CV of {se / value:.2g}. "
                "Is one of them mistyped, or in other units?"
            )
