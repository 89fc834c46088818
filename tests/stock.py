"""The inputs and results of Punt (2006), read without the program's own readers."""

import numpy as np

from estimators.assessment.data import Abundances, Data, Proportions
from estimators.assessment.dynamics import Hunt
from workbench import ASSETS


def numbers(name):
    return np.loadtxt(ASSETS / "examples" / name, delimiter=",", skiprows=1)


HUNT = Hunt(1848, numbers("catches.csv")[:, 1].tolist())
_SERIES = numbers("abundances.csv")
ABUNDANCES = Abundances(_SERIES[:, 0].astype(int), _SERIES[:, 1], _SERIES[:, 2], _SERIES[:, 3:])
SCENARIOS = {
    "koski-proportions": Data(ABUNDANCES, Proportions(0.0339, 0.004, 0.3975, 0.01)),
    "1998-proportions": Data(ABUNDANCES, Proportions(0.052, 0.0164, 0.411, 0.0286, degrees=5)),
}
# Table 8: the median, the mean and the 90% limits.
TABLE_8 = {
    "koski-proportions": {
        "carrying_capacity": (11_261, 11_411, 9_943, 13_432),
        "replacement_yield": (143, 135, 76, 171),
        "depletion": (0.866, 0.853, 0.690, 0.968),
        "female_depletion": (0.535, 0.544, 0.438, 0.687),
        "ratio_to_msyl": (1.270, 1.257, 1.101, 1.360),
        "msyr": (0.0290, 0.0291, 0.0196, 0.0383),
        "slope": (0.0260, 0.0259, 0.0180, 0.0331),
    },
    "1998-proportions": {
        "carrying_capacity": (11_710, 11_941, 10_174, 14_491),
        "replacement_yield": (162, 157, 85, 212),
        "depletion": (0.852, 0.833, 0.635, 0.967),
        "female_depletion": (0.527, 0.534, 0.425, 0.670),
        "ratio_to_msyl": (1.173, 1.149, 0.910, 1.310),
        "msyr": (0.0270, 0.0270, 0.0165, 0.0376),
        "slope": (0.0260, 0.0260, 0.0159, 0.0360),
    },
}
