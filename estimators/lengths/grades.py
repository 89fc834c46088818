"""The grade of one measured length, GRL (Koski et al. 2006, Table 1 and Appendix 1 a and b)."""

import re
from dataclasses import dataclass
from enum import Enum, StrEnum

from estimators.errors import InputError

ARCHED_FACTOR = 1.0185  # for LGL's grade 5, at which a whale measures short


class Lab(StrEnum):
    """Whose rules of grading and repeating apply."""

    LGL = "LGL"
    NMML = "NMML"


class Merit(Enum):
    GOOD = "good"
    FAIR = "fair"
    APPROXIMATE = "approximate"
    OBLIQUE = "oblique"  # or otherwise too short

    @property
    def usable(self) -> bool:
        return self in (Merit.GOOD, Merit.FAIR)


GRADES: dict[Lab, dict[int, tuple[Merit, str]]] = {
    Lab.LGL: {
        1: (Merit.GOOD, "flat, level and straight; both ends sharp"),
        2: (Merit.GOOD, "nearly flat, perhaps a little twisted; both ends sharp"),
        3: (Merit.GOOD, "a little inclined or arched, or much twisted, or the ends dim"),
        4: (Merit.FAIR, "arched or much twisted with dim ends, or an end hidden near what shows"),
        5: (Merit.FAIR, "strongly arched; the length is multiplied by 1.0185"),
        6: (Merit.FAIR, "an end is inferred from other features, or the altimeter was unsteady"),
        7: (Merit.OBLIQUE, "an oblique picture, or too arched to measure: too short"),
        8: (Merit.APPROXIMATE, "no adequate calibration"),
        9: (Merit.APPROXIMATE, "no adequate calibration"),
    },
    Lab.NMML: {
        1: (Merit.GOOD, "both ends clear"),
        2: (Merit.GOOD, "the ends fuzzy, but they can be made out"),
        3: (Merit.FAIR, "the ends hazy, and placed by judgement"),
        4: (Merit.FAIR, "an end is hidden, and its place estimated"),
        5: (Merit.OBLIQUE, "the ends cannot be seen"),
    },
}
FLATNESS = {1: "flat on the water", 2: "slightly flexed", 3: "clearly flexed"}  # NMML notes it too


@dataclass(frozen=True)
class Grade:
    lab: Lab
    grl: int

    def __post_init__(self) -> None:
        if self.grl not in GRADES[self.lab]:
            most = len(GRADES[self.lab])
            raise InputError(f"{self.lab}'s length grades are 1 to {most}, not {self.grl}.")

    @property
    def merit(self) -> Merit:
        return GRADES[self.lab][self.grl][0]

    @property
    def factor(self) -> float:
        return ARCHED_FACTOR if (self.lab, self.grl) == (Lab.LGL, 5) else 1.0


class NoLabError(InputError):
    """A grade that the two labs read differently came without its lab."""


class UnknownLabError(InputError):
    """A numbered grade came from a lab whose scale is not known."""


def grade_of(lab: str | None, grl: str | None) -> Grade:
    """From a table's cells. Grades 1 to 4 are usable under both labs, so they need no lab.

    They are then read as NMML's, the stricter. Above 4 the two labs mean different things.
    A third lab's numbers could mean anything, so they are refused.
    """
    text = (grl or "").strip().casefold()
    if not text:
        raise InputError("It has no length_grade.")
    if text in ("good", "fair"):
        return Grade(Lab.NMML, 1 if text == "good" else 3)
    if not (whole := re.fullmatch(r"([0-9]{1,2})([.,]0+)?", text)):
        raise InputError(f"The length_grade '{grl}' is neither a number, good nor fair.")
    number = int(whole[1])
    if (name := (lab or "").strip().upper()) in list(Lab):
        return Grade(Lab(name), number)
    if name:
        raise UnknownLabError(f"The lab '{lab}' is neither LGL nor NMML, whose grades are known.")
    if number > 4:
        raise NoLabError(f"The length_grade {number} needs the lab, LGL or NMML, to mean anything.")
    return Grade(Lab.NMML, number)
