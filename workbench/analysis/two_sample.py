"""Chapman's estimate for each two neighbouring occasions of a primary period."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from estimators.abundance import bootstrap_chapman_total, total_abundance
from estimators.chapman import chapman, chapman_likelihood_interval, few_recaptures_warning
from estimators.estimate import Estimate
from workbench.analysis.occasions import Captures, Period, period_name


@dataclass(frozen=True)
class ChapmanPair:
    occasions: Period
    n1: int
    n2: int
    m: int
    warning: str | None
    marked: Estimate = field(default_factory=Estimate)
    total: Estimate = field(default_factory=Estimate)
    total_bootstrap: Estimate = field(default_factory=Estimate)
    marked_likelihood: Estimate = field(default_factory=Estimate)


def chapman_pairs(
    captures: Captures, periods: Sequence[Period], p_star: Estimate, seed: int
) -> list[ChapmanPair]:
    pairs = []
    for pair in (pair for period in periods for pair in pairwise(period)):
        counts = captures.marked(pair[0]), captures.marked(pair[1]), captures.in_both(*pair)
        if not counts[2]:
            why = f"Chapman gives no estimate for {period_name(pair)}: there are no recaptures."
            pairs.append(ChapmanPair(pair, *counts, why))
            continue
        marked, few = chapman(*counts), few_recaptures_warning(*counts)
        pairs.append(
            ChapmanPair(
                pair,
                *counts,
                few and f"{period_name(pair)}: {few}",
                marked,
                total_abundance(marked, p_star),
                bootstrap_chapman_total(*counts, p_star, seed=seed),
                chapman_likelihood_interval(*counts),
            )
        )
    return pairs
