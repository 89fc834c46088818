"""Measure missed matches from paired searches, and correct abundance and survival for them.

docs/shortcut.md gives the method and its assumptions.
"""

from estimators.missed_matches.correction import (
    Factor,
    Rejoined,
    chapman_factor,
    corrected,
    model_factors,
    rejoin,
)
from estimators.missed_matches.links import Sightings
from estimators.missed_matches.rates import ENOUGH, Audits, Paired

__all__ = [
    "ENOUGH",
    "Audits",
    "Factor",
    "Paired",
    "Rejoined",
    "Sightings",
    "chapman_factor",
    "corrected",
    "model_factors",
    "rejoin",
]
