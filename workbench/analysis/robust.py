"""The robust design with Huggins' model, searched and averaged as Givens et al. did."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from estimators.covariates import Predictor, givens_predictors
from estimators.errors import name_some
from estimators.estimate import Estimate
from estimators.recapture.givens import KeptModel, givens_search
from estimators.screening import ScreeningRules
from workbench.analysis.occasions import Captures, Period, captures_of, intervals
from workbench.catalog.marking import ScreenedWhale
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, ticking

_USUAL_FITS = 70
_WEIGHTY = 0.05  # a model's warnings are passed on if it has this much weight


@dataclass(frozen=True)
class RobustDesign:
    """Averaged over `models`. Surveys without a marked whale are left out."""

    warnings: Sequence[str]
    periods: Sequence[Period] = ()
    captures: Captures | None = None
    predictors: Sequence[Predictor] = ()
    survival: Estimate = field(default_factory=Estimate)
    by_period: Sequence[Estimate] = ()
    models: Sequence[KeptModel] = ()
    tried: int = 0

    @property
    def marked(self) -> Estimate:
        """In the last primary period."""
        return self.by_period[-1] if self.by_period else Estimate()


def fit_robust_design(
    snapshot: Snapshot,
    screened: dict[int, ScreenedWhale],
    periods: Sequence[Period],
    rules: ScreeningRules,
    covariates: str,
    progress: Progress,
    profiles: bool = True,
) -> RobustDesign:
    fruitful = {i.survey for whale in screened.values() if whale.marked for i in whale.images}
    periods = [own for period in periods if (own := [s for s in period if s.id in fruitful])]
    captures = captures_of(snapshot, screened, [survey for period in periods for survey in period])
    start = "The robust design gives no estimate"
    if len(captures.occasions) < 2:
        return RobustDesign([f"{start}: it needs marked whales in two surveys or more."])
    if not captures.recaptures:
        return RobustDesign([f"{start}: there are no recaptures of marked whales."])

    used = {survey.id for survey in captures.occasions}
    photos = [
        max(Counter(i.survey for i in w.images if i.survey in used).values())
        for w in captures.whales
    ]
    predictors = givens_predictors([w.composite.scores for w in captures.whales], photos, rules)
    on_fit = ticking("Searching models", _USUAL_FITS, progress)
    search = givens_search(
        captures.histories,
        intervals(periods),
        predictors,
        covariates,
        profiles=profiles,
        on_fit=on_fit,
    )
    if not search.models[0].fit.converged:
        return RobustDesign([f"{start}: its fit did not converge."])
    warned: dict[str, list[str]] = {}
    for model in search.models:
        for warning in model.fit.warnings if model.weight >= _WEIGHTY else ():
            warned.setdefault(warning, []).append(model.name)
    warnings = [f"Robust design ({name_some(names, 3)}): {text}" for text, names in warned.items()]
    if search.unsound:
        warnings.append(
            f"Dropped from the average despite a good BIC, because they did not converge or had "
            f"parameters that the data cannot identify: {name_some(search.unsound)}."
        )
    if len(periods) == 1:
        warnings.append(
            "Survival cannot be estimated: all the surveys lie in one primary period, in which "
            "the population is taken as closed. Abundance is from Huggins' closed model."
        )
    averages = search.survival, search.abundance
    return RobustDesign(
        warnings, periods, captures, predictors, *averages, search.models, search.tried
    )
