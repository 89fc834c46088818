"""Profile-likelihood intervals, which stay honest where a probability is near 0 or 1."""

import math

import numpy as np

from estimators.recapture.histories import Floats
from estimators.recapture.optimise import maximise
from estimators.recapture.surface import Surface

_ROOT_CHI_SQUARE_95 = 1.959964
_EDGE = 14.0  # a logit beyond which a probability is taken for 0 or 1


def expit(logit: float) -> float:
    return 1 / (1 + math.exp(-max(logit, -700.0)))


def profile_limit(surface: Surface, slope: Floats, side: int) -> float:
    """One 95% limit of the probability whose logit is slope . theta; `side` is -1 or 1.

    It is where -2 log L, maximised over everything else, has risen by 3.84.
    """
    design, top = surface.design, surface.top
    others = np.linalg.svd(slope[None])[2][1:].T
    # `near` is inside the interval and `far` outside it, in logits times `side`.
    near, far = side * float(slope @ top.theta), math.inf
    if near >= _EDGE:
        return float(side > 0)
    trial = max(near + min(_ROOT_CHI_SQUARE_95 * (surface.se(slope) or 1.0), 1.0), -7.0)
    inside = top.theta
    for _ in range(60):
        start = inside + slope * (side * trial - slope @ inside) / (slope @ slope)
        point = maximise(design, start, others).point
        root = math.sqrt(max(2 * (top.value - point.value), 0.0))
        if abs(root - _ROOT_CHI_SQUARE_95) < 1e-4 or far - near < 1e-6:
            break
        if root < _ROOT_CHI_SQUARE_95:
            if trial >= _EDGE:
                return float(side > 0)
            near, inside = trial, point.theta
        else:
            far = trial
        # The root of the deviance is nearly straight, and the gradient gives its slope.
        rise = -side * float(point.gradient @ slope / (slope @ slope)) / max(root, 1e-9)
        step = (_ROOT_CHI_SQUARE_95 - root) / rise if rise > 1e-9 else math.inf
        trial += min(step, 2.0) if far == math.inf else step
        if not near < trial < far:
            trial = (max(near, far - 4) + far) / 2
    return expit(side * trial)
