"""What a set of surveys can be expected to give, and how many images a target precision needs.

The expected number of whales with each history is put through the robust design's own likelihood,
so the CV is the one that the analysis would report for a perfectly typical outcome.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from estimators.errors import InputError
from estimators.periods import group_years
from estimators.recapture import CaptureHistories, Kind, Model, derived
from estimators.recapture.design import Design, compile_design, observe
from estimators.recapture.histories import Floats
from estimators.recapture.likelihood import evaluate, log_probabilities
from estimators.recapture.model import Parameter
from estimators.recapture.surface import Surface

MAX_SURVEYS = 12
_MOST_COVERAGE = 0.95  # of the population, in one survey


@dataclass(frozen=True)
class Plan:
    """A stable population, surveyed in `years` with the given `images` in each.

    The first `flown` surveys are in the past, so their effort cannot change. The default images
    per whale is that of the bowhead catalogue: 11,070 of 8,159.
    """

    abundance: float
    p_star: float
    survival: float
    years: Sequence[int]
    images: Sequence[float]
    images_per_whale: float = 1.36
    flown: int = 0

    def __post_init__(self) -> None:
        count = len(self.years)
        for sound, cause in (
            (1 <= self.abundance < 1e9, "Abundance must be between 1 and a billion."),
            (0 < self.p_star <= 1, "The proportion marked must be above 0 and at most 1."),
            (0 < self.survival <= 1, "Survival must be above 0 and at most 1."),
            (2 <= count <= MAX_SURVEYS, f"A plan needs from 2 to {MAX_SURVEYS} surveys."),
            (list(self.years) == sorted(self.years), "The years must be in order."),
            (len(self.images) == count, "Give one number of images, or one for each year."),
            (all(n >= 1 for n in self.images), "Every survey needs at least 1 image."),
            (1 <= self.images_per_whale < 100, "Images per whale must be from 1 to 100."),
            (0 <= self.flown < count, "At least the last survey must be still to fly."),
        ):
            if not sound:
                raise InputError(cause)
        if max(self.images) > self.most_images:
            raise InputError(
                f"{max(self.images):,.0f} images would show nearly every whale, or more than there "
                f"are. Plan for at most {self.most_images:,} in a survey."
            )

    @property
    def most_images(self) -> int:
        return int(_MOST_COVERAGE * self.abundance * self.images_per_whale)


@dataclass(frozen=True)
class Forecast:
    """The CVs are those of abundance in the last primary period."""

    marked_seen: tuple[float, ...]
    recaptures: float
    cv_marked: float | None
    cv_total: float | None
    survival_se: float | None
    warnings: tuple[str, ...]


def forecast(plan: Plan) -> Forecast:
    coverage = np.array(plan.images) / plan.images_per_whale / plan.abundance
    marked = plan.abundance * plan.p_star
    periods = group_years(plan.years)
    starts = {period[0] for period in periods}
    gaps = [(b - a) * (t in starts) for t, (a, b) in enumerate(pairwise(plan.years), 1)]
    # With a single gap and one survey after it, survival cannot be told from capture.
    known = len(periods) == 2 and len(periods[-1]) == 1
    survival = min(plan.survival, 0.999)
    fixed = {"survival": plan.survival} if known else {}
    model = Model(Kind.ROBUST, "~session:time", intervals=gaps, fixed=fixed)

    every = ["".join(marks) for marks in product("01", repeat=len(plan.years))][1:]
    design = compile_design(CaptureHistories.from_strings(every), model)
    truth = np.array(
        [
            survival if c.parameter is Parameter.SURVIVAL else coverage[c.index]
            for c in design.predictor.cells
        ]
    )
    theta = np.log(truth / (1 - truth)) @ design.predictor.basis[:, 0]
    seen = [marked * (1 - np.prod(1 - coverage[period])) for period in periods]
    expected = replace(design.histories, counts=_expected_counts(design, theta, seen))
    design = observe(expected, model, design.predictor)
    surface = Surface(design, evaluate(design, theta))

    cv = derived.abundance(surface)[-1].cv
    p_star_cv = math.sqrt((1 - plan.p_star) / (marked * coverage[-1]))
    recaptures = float(expected.counts @ (expected.seen.sum(axis=1) - 1))
    logit_se = surface.se(design.predictor.basis[0, 0]) if len(periods) > 1 and not known else None
    warnings = {
        "These surveys cannot estimate survival, so the CV takes it as known.": known,
        "With so few recaptures the estimate will be unstable, whatever its CV.": recaptures < 10,
    }
    return Forecast(
        marked_seen=tuple((marked * coverage).tolist()),
        recaptures=recaptures,
        cv_marked=cv,
        cv_total=None if cv is None else math.hypot(cv, p_star_cv),
        survival_se=logit_se and logit_se * survival * (1 - survival),
        warnings=tuple(text for text, applies in warnings.items() if applies),
    )


def images_needed(plan: Plan, target_cv: float) -> int | None:
    """The fewest images in each survey still to fly that reach the CV; None if no number does."""
    if not 0 < target_cv < 1:
        raise InputError(f"The target CV is a fraction such as 0.15, not {target_cv:g}.")

    def enough(count: int) -> bool:
        images = [*plan.images[: plan.flown], *[count] * (len(plan.years) - plan.flown)]
        return (forecast(replace(plan, images=images)).cv_total or math.inf) <= target_cv

    too_few, plenty = 0, plan.most_images
    if not enough(plenty):
        return None
    while plenty - too_few > 1:
        middle = (too_few + plenty) // 2
        too_few, plenty = (too_few, middle) if enough(middle) else (middle, plenty)
    return plenty


def _expected_counts(design: Design, theta: Floats, seen: Sequence[float]) -> Floats:
    """Each period's new whales are all that it sees, less those known from earlier periods."""
    chances = np.exp(log_probabilities(design, theta))
    counts = np.zeros_like(chances)
    for k, total in enumerate(seen):
        counts += (design.first == k) * chances * (total - counts @ design.seen_in[k])
    return counts
