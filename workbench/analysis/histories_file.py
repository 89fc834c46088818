"""A catalogue's capture histories as a MARK .inp file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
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


def write_histories_for_mark(snapshot: Snapshot, robust: RobustDesign, path: Path) -> None:
    """The fitted histories with their covariates, and the dummy occasions that MARK needs.

    MARK wants two occasions in every primary period. Each period with one gets an empty second,
    whose capture probability is to be fixed at 0.
    """
    assert robust.captures
    own, periods = robust.captures.histories, robust.periods
    ends = list(accumulate(map(len, periods)))
    after = [end for end, period in zip(ends, periods, strict=True) if len(period) == 1]
    names = np.insert(np.array([s.name for p in periods for s in p], object), after, "dummy")
    lengths = np.insert(intervals(periods), [end - 1 for end in after], 0)
    seen = np.insert(own.seen, after, False, axis=1)
    columns = {n: np.array(v) for p in robust.predictors for n, v in p.columns.items()}
    header = [
        *(["SIMULATED DATA"] if snapshot.simulated else []),
        f"Occasions: {', '.join(names)}" + ". Fix p and c at 0 on a dummy occasion" * bool(after),
        f"Intervals: {','.join(f'{length:g}' for length in lengths)}",
        f"1 group. Covariates: {','.join(columns) or 'none'}",
    ]
    write_inp(path, replace(own, seen=seen, sampled=np.ones_like(seen), covariates=columns), header)
