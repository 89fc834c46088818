"""How well two scorers agree: weighted kappa (Cohen 1968), and which of them grades higher."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from estimators.errors import InputError
from estimators.estimate import Z95, Estimate
from estimators.scores import Identifiability, Quality

Grade = Quality | Identifiability

FEW = 30  # images, below which the large-sample interval is too narrow
# Steps above the worst grade. Older records did not divide U, so it lies between its halves.
# X says that the marks cannot be judged, which is no amount of marking: it has no step.
STEPS: dict[Grade, float] = {
    **{grade: float(len(Quality) - 1 - grade.rank) for grade in Quality},
    Identifiability.H_PLUS: 5.0,
    Identifiability.H_MINUS: 4.0,
    Identifiability.M_PLUS: 3.0,
    Identifiability.M_MINUS: 2.0,
    Identifiability.U_PLUS: 1.0,
    Identifiability.U: 0.5,
    Identifiability.U_MINUS: 0.0,
}


@dataclass(frozen=True)
class Kappa:
    """`note` says why the value or its interval is missing, or not to be trusted."""

    value: Estimate
    n: int
    same: int
    note: str = ""


@dataclass(frozen=True)
class Agreement:
    """`difference` is the mean of the first scorer's steps less the second's."""

    kappa: Kappa
    difference: Estimate
    x_by_one: int = 0
    x_by_both: int = 0


def weighted_kappa(
    first: ArrayLike, second: ArrayLike, disagreement: ArrayLike, images: ArrayLike | None = None
) -> Kappa:
    """1 - (mean disagreement) / (mean disagreement by chance).

    `first` and `second` index the rows and columns of `disagreement`. The standard error is that
    of Fleiss, Cohen and Everitt (1969), written as a sum over the pairs. Pairs that share a value
    in `images` are summed first, since the zones of one picture are not independent.
    """
    rows, columns = np.asarray(first, np.intp), np.asarray(second, np.intp)
    weights = np.asarray(disagreement, float)
    if rows.shape != columns.shape:
        raise InputError("Kappa needs one grade from each scorer for every image.")
    n, same = len(rows), int(np.sum(rows == columns))
    groups = _groups(images, n)
    if (count := len(np.unique(groups))) < 2:
        return Kappa(Estimate(), n, same, "fewer than two images to compare")
    if constant := int(np.ptp(rows) == 0) + int(np.ptp(columns) == 0):
        who = "each scorer" if constant == 2 else "one scorer"
        return Kappa(Estimate(), n, same, f"{who} gave the same answer throughout")
    row_shares, column_shares = (
        np.bincount(own, minlength=len(weights)) / n for own in (rows, columns)
    )
    observed, chance = weights[rows, columns], float(row_shares @ weights @ column_shares)
    if chance <= 0:
        return Kappa(Estimate(), n, same, "no disagreement was possible")
    kappa = 1 - float(observed.mean()) / chance
    expected = (weights @ column_shares)[rows] + (row_shares @ weights)[columns]
    se = _standard_error((observed - (1 - kappa) * expected) / chance, groups)
    if se < 1e-9:
        why = "they never differed" if same == n else "the answers vary too little"
        return Kappa(Estimate(kappa), n, same, f"no interval: {why}")
    value = Estimate(kappa, se, max(kappa - Z95 * se, -1.0), min(kappa + Z95 * se, 1.0))
    caution = f"under {FEW} images: the interval may be too narrow"
    return Kappa(value, n, same, caution * (count < FEW))


def compare_grades(
    pairs: Sequence[tuple[Grade, Grade]], images: Sequence[int] | None = None
) -> Agreement:
    """Kappa with linear weights. A pair with an X is left out of it, and counted."""
    steps = np.array([STEPS.get(grade, np.nan) for pair in pairs for grade in pair]).reshape(-1, 2)
    xs = np.isnan(steps).sum(axis=1)
    steps, groups = steps[xs == 0], _groups(images, len(pairs))[xs == 0]
    levels, index = np.unique(steps.ravel(), return_inverse=True)
    kappa = weighted_kappa(index[::2], index[1::2], np.abs(levels[:, None] - levels), groups)
    difference = _mean(steps[:, 0] - steps[:, 1], groups)
    return Agreement(kappa, difference, int(np.sum(xs == 1)), int(np.sum(xs == 2)))


def compare_verdicts(pairs: Sequence[tuple[bool, bool]]) -> Agreement:
    """Cohen's plain kappa. The difference is in the share of images called marked."""
    first, second = np.array(pairs, int).reshape(-1, 2).T
    difference = _mean((first - second).astype(float), _groups(None, len(pairs)))
    return Agreement(weighted_kappa(first, second, 1 - np.eye(2)), difference)


def _groups(images: ArrayLike | None, n: int) -> NDArray[np.intp]:
    return np.arange(n) if images is None else np.unique(np.asarray(images), return_inverse=True)[1]


def _standard_error(values: NDArray[np.float64], groups: NDArray[np.intp]) -> float:
    """Of their mean, with the groups as the independent units."""
    return float(np.linalg.norm(np.bincount(groups, values - values.mean()))) / len(values)


def _mean(values: NDArray[np.float64], groups: NDArray[np.intp]) -> Estimate:
    if (count := len(np.unique(groups))) == 0:
        return Estimate()
    mean, se = float(values.mean()), _standard_error(values, groups)
    if count < 2 or se < 1e-9:
        return Estimate(mean)
    se *= (count / (count - 1)) ** 0.5
    return Estimate(mean, se, mean - Z95 * se, mean + Z95 * se)
