"""Huggins, Cormack-Jolly-Seber and robust design models. docs/library.md shows their use."""

from estimators.recapture.fitting import Fit, fit
from estimators.recapture.histories import CaptureHistories
from estimators.recapture.model import Emigration, Kind, Model

__all__ = ["CaptureHistories", "Emigration", "Fit", "Kind", "Model", "fit"]
