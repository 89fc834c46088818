"""An estimated quantity, and the usual ways to put a 95% interval on one."""

import math
from dataclasses import asdict, dataclass

Z95 = 1.96  # as the bowhead papers and MARK round it


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and 95% interval. None stands for undefined."""

    estimate: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def cv(self) -> float | None:
        """The coefficient of variation."""
        return self.se / self.estimate if self.estimate and self.se is not None else None

    def as_dict(self) -> dict[str, float | None]:
        return asdict(self)


def log_normal(estimate: float, se: float, floor: float = 0.0) -> Estimate:
    """Buckland's interval (N/C, NC), with C = exp(1.96 sqrt(log(1 + CV²))); Koski 2008 eq. 6.

    With a floor, the interval is on the excess over it. MARK does that with the number of
    animals seen, so that the lower limit never falls below it.
    """
    excess = estimate - floor
    if excess <= 0:
        return Estimate(estimate, se, estimate, estimate)
    spread = math.exp(Z95 * math.sqrt(math.log1p((se / excess) ** 2)))
    return Estimate(estimate, se, floor + excess / spread, floor + excess * spread)


def normal_proportion(estimate: float, se: float) -> Estimate:
    """The normal interval of a proportion, kept within 0 and 1."""
    return Estimate(estimate, se, max(0.0, estimate - Z95 * se), min(1.0, estimate + Z95 * se))
