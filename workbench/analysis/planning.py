"""The survey planner's input as typed, and its answer in words."""

from dataclasses import dataclass

from estimators.errors import InputError
from estimators.planner import Forecast, Plan, forecast, images_needed
from workbench.exchange.values import could_be_thousands, number_list


@dataclass(frozen=True)
class Outlook:
    plan: Plan
    forecast: Forecast
    target_cv: float | None
    images_needed: int | None

    def sentences(self) -> list[str]:
        own = self.forecast
        precision = (
            "too few to estimate abundance"
            if own.cv_total is None
            else f"and a CV of {own.cv_total:.3f} for all whales"
        )
        seen = ", ".join(f"{count:,.0f}" for count in own.marked_seen)
        found = [
            f"Expect about {own.recaptures:,.0f} recaptures, {precision}.",
            f"Marked whales photographed in each survey: {seen}.",
        ]
        if own.survival_se is not None:
            found.append(f"Survival would have a standard error of about {own.survival_se:.3f}.")
        if self.images_needed:
            each = "each survey still to fly" if self.plan.flown else "each survey"
            found.append(
                f"A CV of {self.target_cv:g} needs {self.images_needed:,} images in {each}."
            )
        elif self.target_cv:
            found.append(f"No number of images reaches a CV of {self.target_cv:g}. Add a survey.")
        return [*found, *own.warnings]


def read_plan(
    abundance: float,
    p_star: float,
    survival: float,
    years: str,
    images: str,
    images_per_whale: float,
    flown: int,
) -> Plan:
    when, counts = (
        number_list(years, "The list of years"),
        number_list(images, "The list of images"),
    )
    if any(
        could_be_thousands(part.strip(",")) and len(part.split(",")[0]) < 3
        for part in images.split()
    ):
        raise InputError(
            f"Write '{images}' without a thousands separator, or with a space after each comma."
        )
    if not all(year.is_integer() for year in when):
        raise InputError(f"The years must be whole numbers, not '{years}'.")
    counts *= len(when) if len(counts) == 1 else 1
    return Plan(
        abundance, p_star, survival, [int(year) for year in when], counts, images_per_whale, flown
    )


def outlook(plan: Plan, target_cv: float | None) -> Outlook:
    needed = None if target_cv is None else images_needed(plan, target_cv)
    return Outlook(plan, forecast(plan), target_cv, needed)
