"""How far the robust design can be trusted: its fit, its bootstrap, its weightiest matches."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from estimators.abundance import bootstrap_total, total_abundance
from estimators.estimate import Estimate
from estimators.recapture.goodness import GoodnessOfFit, bootstrap_abundance, goodness_of_fit
from estimators.recapture.influence import Influence, influential_recaptures
from workbench.analysis.options import Options
from workbench.analysis.robust import RobustDesign
from workbench.progress import Progress, ticking


@dataclass(frozen=True)
class Checks:
    """Goodness and influence are those of the best model; the bootstrap draws from all."""

    goodness: GoodnessOfFit | None = None
    total_bootstrap: Estimate = field(default_factory=Estimate)
    influence: Sequence[Influence] = ()


def check(robust: RobustDesign, p_star: Estimate, options: Options, progress: Progress) -> Checks:
    if robust.marked.estimate is None:
        return Checks()
    best, replicates = robust.models[0].fit, options.replicates
    influence = influential_recaptures(best, on_fit=ticking("Weighing recaptures", 100, progress))
    if not replicates:
        return Checks(influence=influence)
    on_fit = ticking("Testing the fit", replicates, progress)
    goodness = goodness_of_fit(best, replicates, seed=options.seed, on_fit=on_fit)

    total, rng = total_abundance(robust.marked, p_star), np.random.default_rng(options.seed)
    if total.estimate is None:
        return Checks(goodness, influence=influence)
    on_fit = ticking("Bootstrapping abundance", replicates, progress)
    shares = rng.multinomial(replicates, [model.weight for model in robust.models])
    marked = [
        value
        for model, share in zip(robust.models, shares.tolist(), strict=True)
        for value in bootstrap_abundance(
            model.fit, share, seed=int(rng.integers(2**32)), on_fit=on_fit
        )
    ]
    return Checks(goodness, bootstrap_total(total, np.array(marked), p_star, rng), influence)
