"""Adapt a pretrained network's features to one catalogue: learn what varies within a whale, and
discount it.

Each stripe is whitened by its within-whale covariance. Pictures of one encounter share light and
water, so differences between a whale's days weigh more, and each day's mean is taken out first.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from workbench.vision.marks import Floats

Labels = NDArray[np.int64]

_DAY_PRIOR = 3  # whales' worth of shrinkage, or a day with one whale would erase that whale
_BETWEEN_DAYS = 2.0
_RIDGE = 0.02
_SHARPNESS = 15


def _dense(*labels: Labels) -> Labels:
    return np.unique(np.column_stack(labels), axis=0, return_inverse=True)[1].ravel()


def _means(values: Floats, groups: Labels) -> Floats:
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups)
    sums = np.add.reduceat(values[order], np.cumsum(sizes) - sizes)
    return np.asarray(sums / sizes[:, None, None], np.float32)


def _of_groups(labels: Labels, groups: Labels) -> Labels:
    """The label that each group's members share."""
    return labels[np.unique(groups, return_index=True)[1]]


def without_the_day(features: Floats, days: Labels, whales: Labels) -> Floats:
    """Centre the features, and take out what the whales of each day have in common."""
    encounters, days = _dense(whales, days), _dense(days)
    typical = _means(features, encounters)
    centre = typical.mean(axis=0)
    day_of = _of_groups(days, encounters)
    seen = np.bincount(day_of)[:, None, None]
    light = _means(typical - centre, day_of) * seen / (seen + _DAY_PRIOR)
    return np.asarray(features - centre - light[days], np.float32)


def fit_whitening(features: Floats, days: Labels, whales: Labels) -> Floats:
    """A matrix for each stripe, from features that have had their day taken out."""
    whales, encounters = _dense(whales), _dense(whales, days)
    within = features - _means(features, whales)[whales]
    typical, whale_of = _means(features, encounters), _of_groups(whales, encounters)
    between = (typical - _means(typical, whale_of)[whale_of])[np.bincount(whale_of)[whale_of] > 1]
    matrices = []
    for stripe in range(features.shape[1]):
        a, b = within[:, stripe], between[:, stripe]
        # Few differences between days say little, so their weight grows with their number.
        covariance = a.T @ a / len(a) + _BETWEEN_DAYS * b.T @ b / (len(b) + 20)
        variances, axes = np.linalg.eigh(covariance)
        ridge = (_RIDGE + len(variances) / (10 * len(a))) * variances.mean() + 1e-9
        matrices.append(axes / np.sqrt(np.maximum(variances, 0) + ridge))
    return np.array(matrices, np.float32)


def embed(features: Floats, whitening: Floats) -> Floats:
    """A unit vector for each image and stripe."""
    return _unit((features.swapaxes(0, 1) @ whitening).swapaxes(0, 1))


class Likeness:
    """A soft maximum over two whales' pairs of images, since only some of them share a pose."""

    def __init__(self, candidates: Sequence[Floats]) -> None:
        self._images = np.concatenate(candidates)
        self._sizes = np.array([len(own) for own in candidates])

    def to(self, queries: Sequence[Floats]) -> Floats:
        """A row for each query. Each whale is given as its embedded images."""
        sizes, images = np.array([len(own) for own in queries]), np.concatenate(queries)
        cosines = np.tensordot(images, self._images, ((1, 2), (1, 2))) / images.shape[1]
        sums = np.exp(_SHARPNESS * cosines)
        for axis, own in enumerate((sizes, self._sizes)):
            sums = np.add.reduceat(sums, np.cumsum(own) - own, axis)
        return np.asarray(np.log(sums / np.outer(sizes, self._sizes)), np.float32)


def _unit(vectors: Floats) -> Floats:
    return np.asarray(
        vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-9), np.float32
    )
