"""The robust design with Huggins' model, fitted to a catalogue's marked whales."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from estimators.abundance import total_abundance
from estimators.estimate import Estimate
from estimators.recapture import Fit, Kind, Model, fit
from workbench.analysis.occasions import Captures, Period, intervals


@dataclass(frozen=True)
class RobustDesign:
    """`marked` and `total` are those of the last primary period."""

    periods: Sequence[Period] = ()
    survival: Estimate = field(default_factory=Estimate)
    by_period: Sequence[Estimate] = ()
    total: Estimate = field(default_factory=Estimate)
    fits: Sequence[Fit] = ()
    warnings: Sequence[str] = ()

    @property
    def marked(self) -> Estimate:
        return self.by_period[-1] if self.by_period else Estimate()


def fit_robust_design(
    captures: Captures, periods: Sequence[Period], p_star: Estimate
) -> RobustDesign:
    """Every occasion must have a marked whale."""
    start = "The robust design gives no estimate"
    if len(captures.occasions) < 2:
        return RobustDesign(warnings=[f"{start}: it needs marked whales in two surveys or more."])
    if not captures.recaptures:
        return RobustDesign(warnings=[f"{start}: there are no recaptures of marked whales."])
    fitted = fit(
        captures.histories, Model(Kind.ROBUST, "~session:time", intervals=intervals(periods))
    )
    warnings = [f"Robust design: {warning}" for warning in fitted.warnings]
    if not fitted.converged:
        return RobustDesign(periods, warnings=warnings)
    survival = Estimate()
    if len(periods) > 1:
        survival = fitted.probability("survival:1", profile=True)
    else:
        warnings.append(
            "Survival cannot be estimated: all the surveys lie in one primary period, in which "
            "the population is taken as closed. Abundance is from Huggins' closed model."
        )
    total = total_abundance(fitted.abundance[-1], p_star)
    return RobustDesign(periods, survival, fitted.abundance, total, [fitted], warnings)
