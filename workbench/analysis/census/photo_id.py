"""The catalogue's own estimates that can join the census: one for each primary period."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from estimators.census.photo_id import period_correlation
from estimators.census.series import Floats
from estimators.chapman import chapman
from estimators.errors import InputError
from estimators.estimate import Estimate
from workbench.analysis.analysis import Analysis
from workbench.analysis.occasions import Period, period_name, primary_periods
from workbench.analysis.options import stored_options
from workbench.analysis.p_star import PStar, estimate_p_star
from workbench.analysis.robust import RobustDesign, fit_robust_design
from workbench.analysis.unfinished import unfinished_work
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import link_faults
from workbench.catalog.marking import screen_whales
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent

LARGEST_CV = 0.5  # beyond it, an estimate's logarithm is far from normal


@dataclass(frozen=True, eq=False)
class PhotoId:
    """`correlation` is between the `marked`, before p* adds its own."""

    notes: Sequence[str]
    simulated: bool = False
    periods: Sequence[Period] = ()
    marked: Sequence[Estimate] = ()
    correlation: Floats = field(default_factory=lambda: np.eye(0))
    p_star: Estimate = field(default_factory=Estimate)

    @property
    def years(self) -> list[int]:
        """That of each period's middle survey, or of the later of two."""
        return [period[len(period) // 2].first_day.year for period in self.periods]


def photo_id_of(snapshot: Snapshot, progress: Progress = silent) -> PhotoId:
    """Under the catalogue's stored choices, so these are the estimates of its report."""
    options = stored_options(snapshot)
    if not snapshot.images or not (periods := primary_periods(snapshot, options)):
        return PhotoId(["The catalogue has no surveys to estimate from, so it adds nothing."])
    progress("Screening", 0, 1)
    occasions = [survey for period in periods for survey in period]
    rules = options.rules(snapshot.protocol)
    screened = screen_whales(snapshot, rules)
    p_star = estimate_p_star(snapshot, screened, occasions[-1], options)
    robust = fit_robust_design(
        snapshot, screened, periods, rules, options.covariates, progress, profiles=False
    )
    return _chosen(snapshot, robust, p_star, list(unfinished_work(snapshot, screened, occasions)))


def photo_id_of_catalogue(catalog: Catalog, progress: Progress = silent) -> PhotoId:
    """As for the report, a catalogue whose links are damaged gives no estimate."""
    with catalog.read() as connection:
        if faults := link_faults(connection):
            raise InputError(f"{faults[0]} Check the catalogue, and mend it.")
    return photo_id_of(catalog.snapshot(), progress)


def photo_id_of_analysis(analysis: Analysis) -> PhotoId:
    return _chosen(analysis.snapshot, analysis.robust, analysis.p_star, analysis.unfinished)


def _chosen(
    snapshot: Snapshot, robust: RobustDesign, p_star: PStar, unfinished: Sequence[str]
) -> PhotoId:
    """Chapman's pairs are left out: they share surveys, and are the same captures over again."""
    nothing = "The catalogue adds nothing to the series."
    if not (robust.by_period and robust.captures):
        return PhotoId([" ".join([nothing, *robust.warnings])])
    if not p_star.estimate.estimate:
        return PhotoId([" ".join([nothing, *p_star.warnings])])
    marked, captures = list(robust.by_period), robust.captures
    if len(robust.periods) == 1 and len(pair := captures.occasions) == 2:
        # As in the report's headline: the model is then Petersen's, whose bias Chapman corrects.
        n1, n2 = map(captures.marked, pair)
        marked = [chapman(n1, n2, captures.in_both(*pair))]
    used, notes = [], []
    for k, (period, own) in enumerate(zip(robust.periods, marked, strict=True)):
        if own.cv and own.cv <= LARGEST_CV:
            used.append(k)
        else:
            why = f"its CV of {own.cv:.2f} is over {LARGEST_CV}" if own.cv else "it has no CV"
            notes.append(f"The photo-ID estimate of {period_name(period)} is left out: {why}.")
    if not used:
        return PhotoId([*notes, nothing])
    if unfinished:
        notes.append(
            "The catalogue's scoring, matching or review is unfinished, so its estimates are "
            "provisional. The report lists what is left."
        )
    models = [m for m in robust.models if all(m.fit.abundance[k].se is not None for k in used)]
    correlation = period_correlation([m.fit for m in models], [m.weight for m in models], used)
    periods, marked = [robust.periods[k] for k in used], [marked[k] for k in used]
    return PhotoId(notes, snapshot.simulated, periods, marked, correlation, p_star.estimate)
