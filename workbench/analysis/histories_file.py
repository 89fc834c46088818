"""A catalogue's capture histories as a MARK .inp file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from estimators.errors import InputError
from workbench.analysis.occasions import Captures, Period, captures_of, intervals, primary_periods
from workbench.analysis.options import stored_options
from workbench.analysis.robust import RobustDesign
from workbench.catalog.gate import Catalog
from workbench.catalog.marking import screen_whales
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.inp import write_inp


def export_histories(catalog: Catalog, path: Path) -> int:
    """Write the marked whales' histories, and say how many there are."""
    snapshot = catalog.snapshot()
    periods = primary_periods(snapshot, options := stored_options(snapshot))
    screened = screen_whales(snapshot, options.rules(snapshot.protocol))
    captures = captures_of(snapshot, screened, [s for p in periods for s in p])
    if not captures.whales:
        raise InputError("The catalogue has no marked whales, so there are no histories to write.")
    write_histories(snapshot, captures, periods, path)
    return len(captures.whales)


def write_histories(
    snapshot: Snapshot, captures: Captures, periods: Sequence[Period], path: Path
) -> None:
    header = [
        *(["SIMULATED DATA"] if snapshot.simulated else []),
        f"Marked whales at catalogue revision {snapshot.revision}: 1 group, no covariates",
        f"Occasions: {', '.join(survey.name for survey in captures.occasions)}",
        f"Intervals: {','.join(f'{length:g}' for length in intervals(periods))}",
    ]
    write_inp(path, captures.histories, header)


@dataclass(frozen=True)
class MarkOccasions:
    """The robust design's occasions, with the dummies that MARK needs.

    MARK wants two occasions in every primary period. Each period with one gets an empty second,
    whose capture probability is to be fixed at 0.
    """

    names: list[str]
    real: list[int]  # the index of the real occasion that each is, or follows
    dummy: list[bool]
    intervals: list[float]


def mark_occasions(periods: Sequence[Period]) -> MarkOccasions:
    surveys = [survey for period in periods for survey in period]
    alone = {period[0] for period in periods if len(period) == 1}
    laid = [
        (i, again) for i, s in enumerate(surveys) for again in [False, True][: 1 + (s in alone)]
    ]
    before = [0, *intervals(periods)]
    return MarkOccasions(
        ["dummy" if dummy else surveys[i].name for i, dummy in laid],
        [i for i, _ in laid],
        [dummy for _, dummy in laid],
        [0 if dummy else before[i] for i, dummy in laid][1:],
    )


def covariate_columns(robust: RobustDesign) -> dict[str, np.ndarray]:
    return {n: np.array(v) for p in robust.predictors for n, v in p.columns.items()}


def write_histories_for_mark(snapshot: Snapshot, robust: RobustDesign, path: Path) -> None:
    """The fitted histories with their covariates and dummy occasions."""
    assert robust.captures
    own, laid = robust.captures.histories, mark_occasions(robust.periods)
    seen = own.seen[:, laid.real] & ~np.array(laid.dummy)
    columns = covariate_columns(robust)
    advice = ". Fix p and c at 0 on a dummy occasion" * any(laid.dummy)
    header = [
        *(["SIMULATED DATA"] if snapshot.simulated else []),
        f"Occasions: {', '.join(laid.names)}{advice}",
        f"Intervals: {','.join(f'{length:g}' for length in laid.intervals)}",
        f"1 group. Covariates: {','.join(columns) or 'none'}",
    ]
    write_inp(path, replace(own, seen=seen, sampled=np.ones_like(seen), covariates=columns), header)
