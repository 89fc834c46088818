"""The model search of Givens et al. (section 2.3.2), and the average over what it keeps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations, product

import numpy as np

from estimators.covariates import Predictor
from estimators.estimate import Estimate, log_normal
from estimators.recapture import derived
from estimators.recapture.fitting import Fit, describe
from estimators.recapture.histories import CaptureHistories
from estimators.recapture.model import Kind, Model, schedule
from estimators.recapture.selection import model_average, model_weights
from estimators.recapture.solution import Solution, solve

BASELINE = "~session:time"
_LEADERS, _MAIN_EFFECTS = 2, 4


class CovariateScope(StrEnum):
    """The primary periods in which covariates act on capture."""

    EARLIER = "earlier"  # all but the last, as in the paper
    ALL = "all"
    NONE = "none"


@dataclass(frozen=True, eq=False)
class KeptModel:
    """`survival` has its profile interval, where the search was asked for those."""

    name: str
    weight: float
    fit: Fit
    survival: Estimate


@dataclass(frozen=True, eq=False)
class ModelSearch:
    """The kept models, best first, and their averages. `unsound` models had a better BIC than
    the baseline but did not converge, or could not estimate all that it does."""

    models: tuple[KeptModel, ...]
    tried: int
    unsound: tuple[str, ...]
    survival: Estimate
    abundance: tuple[Estimate, ...]


@dataclass(frozen=True)
class _Term:
    """The product of one or two predictors, with one effect or with one for each period."""

    factors: tuple[int, ...]
    by_period: bool = False


_Terms = frozenset[_Term]


def givens_search(
    histories: CaptureHistories,
    intervals: Sequence[float],
    predictors: Sequence[Predictor],
    scope: CovariateScope | str = CovariateScope.EARLIER,
    *,
    profiles: bool = True,
    on_fit: Callable[[], object] = lambda: None,
) -> ModelSearch:
    """Search, drop what is worse than the baseline, and average the rest with BIC weights.

    `on_fit` is called before each fit, and may raise to stop the search.
    """
    search = _Search(histories, intervals, predictors, CovariateScope(scope), on_fit)
    kept = search.run()
    weights = model_weights([solution.bic for solution in kept.values()])
    models = []
    for (name, solution), weight in zip(kept.items(), weights, strict=True):
        on_fit()
        fitted = describe(solution, profile_survival=profiles)
        models.append(KeptModel(name, weight, fitted, next(iter(fitted.survival), Estimate())))

    abundance = []
    design = next(iter(kept.values())).surface.design
    for k, seen in enumerate(design.seen_in @ design.counts):
        mean = model_average([model.fit.abundance[k] for model in models], weights)
        defined = mean.estimate is not None and mean.se is not None
        abundance.append(
            log_normal(mean.estimate or 0, mean.se or 0, seen) if defined else Estimate()
        )
    survival = model_average([model.survival for model in models], weights)
    return ModelSearch(
        tuple(models), len(search.solved), search.unsound(), survival, tuple(abundance)
    )


class _Search:
    def __init__(
        self,
        histories: CaptureHistories,
        intervals: Sequence[float],
        predictors: Sequence[Predictor],
        scope: CovariateScope,
        on_fit: Callable[[], object],
    ) -> None:
        base = Model(Kind.ROBUST, BASELINE, intervals=intervals)
        period = np.array(schedule(base, histories.occasions).period_of)
        count = {"earlier": period[-1], "all": period[-1] + 1, "none": 0}[scope]
        self._blocks = [f"block{k + 1}" for k in range(count)]
        where = {name: (period == k).tolist() for k, name in enumerate(self._blocks)}
        self._base = replace(base, occasion_covariates={"acts": (period < count).tolist(), **where})
        self._predictors = predictors if count else ()
        columns = {n: np.array(v, float) for p in self._predictors for n, v in p.columns.items()}
        self._histories = replace(histories, covariates={**histories.covariates, **columns})
        self._on_fit = on_fit
        self._baseline = solve(self._histories, self._base, restarts=True)
        self.solved: dict[_Terms, Solution] = {frozenset(): self._baseline}
        self._sound: dict[_Terms, bool] = {}

    def run(self) -> dict[str, Solution]:
        # Steps 1 and 2: each predictor alone, then with an effect for each period.
        forms = [False, True] if len(self._blocks) > 1 else [False]
        singles = [_Term((i,), form) for form in forms for i in range(len(self._predictors))]
        good = [term for (term,) in self._better({term} for term in singles)]

        # Step 3: the two best variables, each with every other predictor that was retained.
        leaders = self._best_codings(good)[:_LEADERS]
        retained = [term for term in singles if any(term.factors == g.factors for g in good)]
        self._better({a, b} for a, b in product(leaders, retained) if self._differ(a, b))

        # Step 4: three additive effects, among the best codings of the retained main effects.
        mains = [
            term for terms in self._better(self.solved) for term in terms if not term.by_period
        ]
        codings = self._best_codings(sorted(mains, key=self._bic_alone))[:_MAIN_EFFECTS]
        self._better(map(set, combinations(codings, 3)))

        # Step 5: each leader in interaction with each of those.
        pairs = [(a, b) for a, b in product(leaders, codings) if self._differ(a, b)]
        self._better({a, b, _Term(tuple(sorted(a.factors + b.factors)))} for a, b in pairs)

        # Step 6: keep the baseline, and whatever beats it.
        kept = [*self._better(self.solved), frozenset()]
        return {self._name(terms): self.solved[terms] for terms in kept}

    def unsound(self) -> tuple[str, ...]:
        return tuple(self._name(terms) for terms, sound in self._sound.items() if not sound)

    def _better(self, candidates: Iterable[Iterable[_Term]]) -> list[_Terms]:
        """Fit each candidate, and give those that are sound and beat the baseline, best first."""
        better = []
        for terms in [frozenset(candidate) for candidate in candidates]:
            if terms not in self.solved:
                self._on_fit()
                model = replace(self._base, p=self._formula(terms))
                self.solved[terms] = solve(self._histories, model, restarts=False)
            if self.solved[terms].bic < self._baseline.bic - 1e-6 and self._is_sound(terms):
                better.append(terms)
        return sorted(better, key=lambda terms: self.solved[terms].bic)

    def _is_sound(self, terms: _Terms) -> bool:
        """A model with a redundant column is another model over again, so it is dropped too."""
        if terms not in self._sound:
            own, base = self.solved[terms].surface, self._baseline.surface
            pairs = zip(derived.abundance(own), derived.abundance(base), strict=True)
            self._sound[terms] = (
                self.solved[terms].converged
                and not own.design.predictor.redundant
                and own.design.size - own.rank <= base.design.size - base.rank
                and all(a.estimate is not None or b.estimate is None for a, b in pairs)
            )
        return self._sound[terms]

    def _bic_alone(self, term: _Term) -> float:
        return self.solved[frozenset({term})].bic

    def _best_codings(self, ranked: Sequence[_Term]) -> list[_Term]:
        best: dict[str, _Term] = {}
        for term in ranked:
            best.setdefault(self._predictors[term.factors[0]].variable, _Term(term.factors))
        return list(best.values())

    def _differ(self, one: _Term, other: _Term) -> bool:
        return len({self._predictors[term.factors[0]].variable for term in (one, other)}) > 1

    def _formula(self, terms: _Terms) -> str:
        parts = [BASELINE]
        for term in _ordered(terms):
            columns = [self._predictors[index].columns for index in term.factors]
            parts += map(":".join, product(*columns, self._blocks if term.by_period else ["acts"]))
        return " + ".join(parts)

    def _name(self, terms: _Terms) -> str:
        names = (
            ":".join([self._predictors[index].name for index in t.factors] + ["yb"] * t.by_period)
            for t in _ordered(terms)
        )
        return " + ".join(names) or "baseline"


def _ordered(terms: _Terms) -> list[_Term]:
    return sorted(terms, key=lambda term: (len(term.factors), term.by_period, term.factors))
