"""Huggins, Cormack-Jolly-Seber and robust design models. docs/library.md shows their use."""

from estimators.recapture.fitting import Fit, fit
from estimators.recapture.givens import givens_search
from estimators.recapture.goodness import goodness_of_fit
from estimators.recapture.histories import CaptureHistories
from estimators.recapture.influence import influential_recaptures
from estimators.recapture.model import Emigration, Kind, Model
from estimators.recapture.selection import model_average, model_weights

__all__ = [
    "CaptureHistories",
    "Emigration",
    "Fit",
    "Kind",
    "Model",
    "fit",
    "givens_search",
    "goodness_of_fit",
    "influential_recaptures",
    "model_average",
    "model_weights",
]
