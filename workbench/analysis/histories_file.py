"""A catalogue's capture histories as a MARK .inp file."""

from collections.abc import Sequence
from pathlib import Path

from estimators.errors import InputError
from workbench.analysis.occasions import Captures, Period, captures_of, intervals, primary_periods
from workbench.analysis.options import stored_options
from workbench.catalog.gate import Catalog
from workbench.catalog.marking import screen_whales
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.inp import write_inp


def export_histories(catalog: Catalog, path: Path) -> int:
    """Write the marked whales' histories, and say how many there are."""
    snapshot = catalog.snapshot()
    periods = primary_periods(snapshot, stored_options(snapshot))
    captures = captures_of(snapshot, screen_whales(snapshot), [s for p in periods for s in p])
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
