"""Everything that the one click computes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimators.abundance import total_abundance
from estimators.errors import InputError, name_some
from estimators.estimate import Estimate
from estimators.scores import Zone
from estimators.screening import GIVENS_ORDERS, ScreeningRules
from workbench.analysis.checks import Checks, check
from workbench.analysis.lengths import LengthStudy
from workbench.analysis.missed import MissedMatches, missed_matches
from workbench.analysis.occasions import Captures, Period, captures_of, primary_periods
from workbench.analysis.options import Options
from workbench.analysis.p_star import PStar, estimate_p_star
from workbench.analysis.robust import RobustDesign, fit_robust_design
from workbench.analysis.sensitivity import Variant, sensitivity
from workbench.analysis.two_sample import ChapmanPair, chapman_pairs
from workbench.analysis.unfinished import unfinished_work
from workbench.catalog.marking import ScreenedWhale, screen_whales
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent

_FEW_RECAPTURES = 20


@dataclass(frozen=True)
class Headline:
    """The estimate that the report leads with."""

    method: str
    period: Period
    marked: Estimate
    total: Estimate


@dataclass(frozen=True)
class Analysis:
    snapshot: Snapshot
    options: Options
    periods: Sequence[Period]
    screened: dict[int, ScreenedWhale]
    captures: Captures
    marked_by_order: dict[tuple[Zone, ...], int]
    p_star: PStar
    chapman: Sequence[ChapmanPair]
    robust: RobustDesign
    checks: Checks
    missed: MissedMatches | None
    variants: Sequence[Variant]
    unfinished: Sequence[str]
    cautions: Sequence[str]
    lengths: LengthStudy | None = None  # None where nothing has been measured

    @property
    def rules(self) -> ScreeningRules:
        return self.options.rules(self.snapshot.protocol)

    @property
    def headline(self) -> Headline | None:
        """The latest period that has an estimate: the robust design's, else Chapman's."""
        found = [
            Headline("Chapman's estimator", pair.occasions, pair.marked, pair.total)
            for pair in self.chapman
        ]
        method = "the robust design" if len(self.robust.periods) > 1 else "Huggins' closed model"
        # With only two occasions the model is Petersen's, whose bias Chapman's estimator corrects.
        modelled = self.robust.by_period if sum(map(len, self.robust.periods)) > 2 else ()
        for period, marked in zip(self.robust.periods, modelled, strict=False):
            found.append(
                Headline(method, period, marked, total_abundance(marked, self.p_star.estimate))
            )
        usable = [headline for headline in found[::-1] if headline.marked.estimate is not None]
        return max(usable, key=lambda headline: headline.period[-1].first_day, default=None)


def analyse(snapshot: Snapshot, options: Options, progress: Progress = silent) -> Analysis:
    if not snapshot.images:
        raise InputError("The catalogue has no images yet, so there is nothing to estimate.")
    if not (periods := primary_periods(snapshot, options)):
        raise InputError("Every survey is left out, so there is nothing to estimate.")
    progress("Screening", 0, 1)
    occasions = [survey for period in periods for survey in period]
    rules = options.rules(snapshot.protocol)
    screened = screen_whales(snapshot, rules)
    captures = captures_of(snapshot, screened, occasions)
    p_star = estimate_p_star(snapshot, screened, occasions[-1], options)
    pairs = chapman_pairs(captures, periods, p_star.estimate, options.seed)
    robust = fit_robust_design(snapshot, screened, periods, rules, options.covariates, progress)
    checks = check(robust, p_star.estimate, options, progress)
    missed = missed_matches(snapshot, captures, pairs, robust, options.seed)
    poor_fit = checks.goodness and checks.goodness.warning

    def marked_under(order: tuple[Zone, ...]) -> int:
        whales = screen_whales(snapshot, replace(rules, order=order))
        return len(captures_of(snapshot, whales, occasions).whales)

    orders = dict.fromkeys([rules.order, *GIVENS_ORDERS] if len(rules.order) == len(Zone) else [])
    return Analysis(
        snapshot=snapshot,
        options=options,
        periods=periods,
        screened=screened,
        captures=captures,
        marked_by_order={order: marked_under(order) for order in orders},
        p_star=p_star,
        chapman=pairs,
        robust=robust,
        checks=checks,
        missed=missed,
        variants=sensitivity(snapshot, options, periods, screened, robust, progress),
        unfinished=list(unfinished_work(snapshot, screened, occasions)),
        cautions=[
            *_cautions(captures, pairs),
            *(missed.cautions if missed else []),
            *robust.warnings,
            *([poor_fit] if poor_fit else []),
            *p_star.warnings,
        ],
    )


def _cautions(captures: Captures, pairs: Sequence[ChapmanPair]) -> list[str]:
    cautions = [pair.warning for pair in pairs if pair.warning]
    if not pairs:
        cautions.append(
            "Chapman gives no estimate: it needs two surveys in one primary period, which by "
            "default means the same or consecutive years."
        )
    if barren := [survey.name for survey in captures.occasions if not captures.marked(survey)]:
        cautions.append(f"No marked whale was seen in {name_some(barren)}, so the models omit it.")
    if 0 < (count := captures.recaptures) < _FEW_RECAPTURES:
        cautions.append(
            f"There are few recaptures: {count} in all. One false or missed match moves the "
            f"estimate by about {1 / count:.0%}."
        )
    return cautions
