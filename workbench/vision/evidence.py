"""Which marks of two pictures correspond, and how to lay one picture over the other."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from workbench.vision.marks import Floats, Marks

_FARTHEST = 0.25  # between the places of corresponding marks, as a fraction of the picture
_RATIO = 0.9
_TOLERANCE = 0.012  # of the alignment, as a fraction of the longer side
_FEWEST = 5
_APART = 0.02  # two marks nearer than this are one scar, found at two scales
_COMMON = 2  # strangers that have a mark too; one might be the same whale, not yet matched


@dataclass(frozen=True, eq=False)
class Evidence:
    """Points are fractions of each picture. `alignment` (2 x 3) takes the left's to the right's."""

    left: Floats
    right: Floats
    alignment: Floats


def find_evidence(left: Marks, right: Marks, aspect: float) -> Evidence | None:
    """The mutual look-alikes that one stretch and turn brings together; None if too few do."""
    if min(len(left.points), len(right.points)) < _FEWEST:
        return None
    shape = np.array([aspect, 1], np.float32) / max(aspect, 1)
    here, there = left.points * shape, right.points * shape
    apart = np.linalg.norm(here[:, None] - there, axis=2)
    a, b = left.descriptors.astype(np.float32), right.descriptors.astype(np.float32)
    squares = np.maximum((a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * a @ b.T, 0)
    squares[apart > _FARTHEST] = np.inf
    i, j = np.arange(len(a)), squares.argmin(axis=1)
    elsewhere = np.linalg.norm(there[j][:, None] - there, axis=2) > _APART
    rival = np.where(elsewhere, squares, np.inf).min(axis=1)
    sure = (squares.argmin(axis=0)[j] == i) & (squares[i, j] < _RATIO**2 * rival)
    i, j = i[sure], j[sure]
    if len(i) < _FEWEST:
        return None
    matrix, agreeing = cv2.estimateAffine2D(here[i], there[j], ransacReprojThreshold=_TOLERANCE)
    if matrix is None or np.abs(matrix[:, :2] - np.eye(2)).max() > 0.6:
        return None
    kept: list[int] = []
    for index in np.flatnonzero(agreeing).tolist():
        if all(np.linalg.norm(here[i[index]] - here[i[other]]) > _APART for other in kept):
            kept.append(index)
    if len(kept) < _FEWEST:
        return None
    alignment = matrix * np.append(shape, 1) / shape[:, None]
    return Evidence(left.points[i[kept]], right.points[j[kept]], alignment.astype(np.float32))


def rare_only(
    evidence: Evidence, left: Marks, right: Marks, strangers: Sequence[Marks], aspect: float
) -> Evidence:
    """Without the marks that other whales have in the same place, such as blowholes and notch."""
    shape = np.array([aspect, 1], np.float32) / max(aspect, 1)
    sharers = np.zeros(len(evidence.left), int)
    for stranger in strangers:
        shares = np.zeros(len(sharers), bool)
        for marks, points in ((left, evidence.left), (right, evidence.right)):
            if shared := find_evidence(marks, stranger, aspect):
                apart = np.linalg.norm((points[:, None] - shared.left) * shape, axis=2)
                shares |= apart.min(axis=1) <= _APART
        sharers += shares
    rare = sharers < _COMMON
    return Evidence(evidence.left[rare], evidence.right[rare], evidence.alignment)
