"""How the answer moves when one choice at a time is made otherwise."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from estimators.abundance import total_abundance
from estimators.estimate import Estimate
from estimators.scores import Zone
from estimators.screening import GIVENS_ORDERS
from workbench.analysis.occasions import Period
from workbench.analysis.options import Options
from workbench.analysis.p_star import estimate_p_star
from workbench.analysis.robust import RobustDesign, fit_robust_design
from workbench.catalog.marking import ScreenedWhale, screen_whales
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, tracked

_SCOPES = {
    "earlier": "Covariates in the earlier periods",
    "all": "Covariates in every period",
    "none": "No covariates",
}


@dataclass(frozen=True)
class Variant:
    choice: str
    survival: float | None
    marked: Estimate
    p_star: Estimate

    @property
    def total(self) -> Estimate:
        return total_abundance(self.marked, self.p_star)


def sensitivity(
    snapshot: Snapshot,
    options: Options,
    periods: Sequence[Period],
    screened: dict[int, ScreenedWhale],
    robust: RobustDesign,
    progress: Progress,
) -> list[Variant]:
    """The first is the analysis as chosen. Each other runs the whole search again if it must."""
    if robust.marked.estimate is None:
        return []

    def quietly(*_: object) -> None:
        progress("Trying other choices", len(variants), len(choices))

    variants: list[Variant] = []
    choices = [("As reported", options), *_alternatives(snapshot, options, periods, robust)]
    for choice, other in tracked(choices, len(choices), "Trying other choices", progress):
        rules, whales, fitted = other.rules(snapshot.protocol), screened, robust
        if other.screening_order != options.screening_order:
            whales = screen_whales(snapshot, rules)
        if whales is not screened or other.covariates != options.covariates:
            fitted = fit_robust_design(
                snapshot, whales, periods, rules, other.covariates, quietly, False
            )
        p_star = estimate_p_star(snapshot, whales, periods[-1][-1], other).estimate
        variants.append(Variant(choice, fitted.survival.estimate, fitted.marked, p_star))
    return variants


def _alternatives(
    snapshot: Snapshot, options: Options, periods: Sequence[Period], robust: RobustDesign
) -> Iterator[tuple[str, Options]]:
    for scope, words in _SCOPES.items():
        if scope != options.covariates and robust.predictors:
            yield words, replace(options, covariates=scope)
    used = options.rules(snapshot.protocol).order
    for order in GIVENS_ORDERS if len(used) == len(Zone) else ():
        if order != used:
            codes = tuple(zone.value for zone in order)
            yield f"Screening {', '.join(codes).upper()}", replace(options, screening_order=codes)
    if not used:
        return
    names = tuple(survey.name for period in periods for survey in period)
    now = options.p_star_surveys or names[-1:]
    for words, surveys, pooled in (
        (f"p* from {names[-1]} alone", names[-1:], False),
        ("p* from all surveys together", names, False),
        ("p* pooled by inverse variance", names, True),
    ):
        if (set(surveys), pooled) != (set(now), options.pool_p_star and len(now) > 1):
            yield words, replace(options, p_star_surveys=surveys, pool_p_star=pooled)
    other = not options.recompute_weights
    yield (
        f"Cows' weights {'recomputed' if other else 'from the protocol'}",
        replace(options, recompute_weights=other),
    )
