"""Why a fit should not be taken at face value, in words that a biologist can act on."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from estimators.errors import name_some
from estimators.estimate import Estimate
from estimators.recapture.cells import usual_constraints
from estimators.recapture.design import Design
from estimators.recapture.model import Cell, Emigration, Parameter
from estimators.recapture.surface import Surface

_WORDS = {
    Parameter.CAPTURE: "capture probability on occasion",
    Parameter.RECAPTURE: "recapture probability on occasion",
    Parameter.SURVIVAL: "survival over interval",
    Parameter.LEAVE: "the chance of leaving (gamma'') in interval",
    Parameter.STAY_AWAY: "the chance of staying away (gamma') in interval",
}


def about_design(design: Design) -> Iterator[str]:
    histories, model = design.histories, design.model
    empty = ~histories.seen.any(axis=0) & histories.sampled.any(axis=0)
    for t in np.flatnonzero(empty).tolist():
        if design.predictor.fixed.get(Cell(Parameter.CAPTURE, t)) != 0:
            yield (
                f"Occasion {t + 1} is empty: no animal was seen. If nobody looked, write '.' in "
                "its column; as it stands it counts as a survey that found nothing."
            )
    if redundant := design.predictor.redundant:
        yield (
            f"{name_some(redundant)} cannot be identified, and so is left out: it is the same for "
            "every animal, or repeats what other terms say."
        )
    if pairs := usual_constraints(model, design.schedule):
        yield (
            f"{' and '.join(' = '.join(pair) for pair in pairs)} was assumed, because Markovian "
            "emigration cannot otherwise be told from survival in the last interval."
        )
    if model.emigration != Emigration.NONE and set(design.schedule.gaps) != {1.0}:
        yield (
            "The chances of leaving and staying away are per unit of time, and are scaled to each "
            "interval's length as in MARK. Emigration is then no longer strictly random."
            if model.emigration == Emigration.RANDOM
            else "The chances of leaving and staying away are per unit of time, as in MARK."
        )


def about_search(surface: Surface, converged: bool, runner_up: float | None) -> Iterator[str]:
    if not converged:
        yield (
            "The fit did not converge, so do not use these numbers. Try a model with fewer "
            "parameters, or look for a covariate with a few extreme values."
        )
    if runner_up is not None:
        yield (
            f"The likelihood has a second optimum, only {runner_up:.2f} worse in -2 log L, with "
            "other estimates. These are from the best that was found, and their intervals are too "
            "narrow. Try a simpler model."
        )
    if (lacking := surface.design.size - surface.rank) > 0:
        yield (
            f"The Hessian is singular: {lacking} of the {surface.design.size} parameters "
            "cannot be identified from these data. Simplify the model, or set two probabilities "
            "equal."
        )


def about_estimates(
    surface: Surface, real: Mapping[Cell, Estimate], abundance: Sequence[Estimate]
) -> Iterator[str]:
    said = False
    for parameter, words in _WORDS.items():
        own = {cell.index + 1: e for cell, e in real.items() if cell.parameter is parameter}
        for edge in (0, 1):
            if at := [k for k, e in own.items() if e.estimate == edge and e.se is None]:
                said = True
                advice = "Quote its profile interval. " if parameter is Parameter.SURVIVAL else ""
                yield (
                    f"{words.capitalize()} {name_some(at)} is estimated at its boundary, {edge}, "
                    f"so it has no standard error. {advice}Other standard errors take it as known, "
                    "and may be too small."
                )
        if lost := [k for k, e in own.items() if e.estimate is None]:
            said = True
            yield (
                f"{words.capitalize()} {name_some(lost)} cannot be identified: many values fit "
                "the data equally well, so none is given. Hold it equal to a neighbour, or add an "
                "occasion."
            )
    if surface.flat.shape[1] > surface.design.size - surface.rank and not said:
        yield (
            "For some animals a probability is estimated at its boundary, 0 or 1, so a coefficient "
            "has no finite value. Pool the smallest groups, or drop the covariate."
        )
    for k, estimate in enumerate(abundance, 1):
        where = f" in primary period {k}" if len(abundance) > 1 else ""
        if estimate.estimate is None:
            yield (
                f"Abundance{where} cannot be estimated: there are too few recaptures to tell how "
                "many animals were missed."
            )
        elif (estimate.cv or 0) > 0.75:
            yield (
                f"Abundance{where} is barely determined (CV {estimate.cv:.2f}). It rests on few "
                "recaptures, or on a few animals that were very unlikely to be seen."
            )
