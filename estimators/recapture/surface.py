"""The likelihood surface around its top: what it pins down, and how tightly."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.recapture.design import Design
from estimators.recapture.histories import Floats
from estimators.recapture.likelihood import Point, record_scores
from estimators.recapture.optimise import starting_point

# Along a direction with less information than this, a logit's standard error is over 100.
_FLAT = 1e-4


@dataclass(frozen=True, eq=False)
class Surface:
    design: Design
    top: Point

    @cached_property
    def _axes(self) -> tuple[Floats, Floats]:
        curvatures, vectors = np.linalg.eigh(np.nan_to_num(self.top.information))
        return curvatures, vectors

    @cached_property
    def flat(self) -> Floats:
        """The directions in which the data say nothing: ridges, and probabilities at 0 or 1."""
        curvatures, vectors = self._axes
        return vectors[:, curvatures < _FLAT]

    @property
    def is_maximum(self) -> bool:
        return bool(self._axes[0][0] > -0.01)

    @cached_property
    def covariance(self) -> Floats:
        """The inverse of the observed information, over the directions that are not flat."""
        curvatures, vectors = self._axes
        firm = curvatures >= _FLAT
        return (vectors[:, firm] / curvatures[firm]) @ vectors[:, firm].T

    def se(self, gradient: Floats, scale: float = 1.0) -> float | None:
        """The delta-method standard error, or None if the quantity drifts along a flat direction.

        `scale` is the size against which a drift is judged.
        """
        if np.linalg.norm(gradient @ self.flat) > 2e-3 * scale:
            return None
        return float(np.sqrt(max(float(gradient @ self.covariance @ gradient), 0.0)))

    @cached_property
    def rank(self) -> int:
        """The number of parameters that the data can estimate.

        A probability estimated at 0 or 1 flattens the Hessian, but it was still estimated, and
        not counting it would favour its model. So where the Hessian is singular, the rank is
        taken from the records' scores at a point away from every boundary.
        """
        if not self.flat.size:
            return self.design.size
        jitter = np.random.default_rng(0).normal(0, 0.3, self.design.size)
        scores = record_scores(self.design, starting_point(self.design) + jitter)
        strengths = np.linalg.svd(scores, compute_uv=False)
        interior = int((strengths > 1e-8 * max(strengths[0], 1.0)).sum())
        return max(interior, self.design.size - int(self.flat.shape[1]))
