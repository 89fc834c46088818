"""The methods and assumptions of one analysis, in words."""

from collections.abc import Iterator

from estimators.errors import counted, name_some
from workbench.analysis.analysis import Analysis
from workbench.analysis.merges import merges
from workbench.analysis.occasions import intervals, period_name
from workbench.catalog.records import MatchState, Phase, Role
from workbench.catalog.search_plan import SearchPlan

REFERENCES = (
    "Givens, Mocklin, Vate Brattström, Tudor, Koski, Zeh, Suydam and George. Adult survival rate "
    "and 2011 abundance of Bering-Chukchi-Beaufort Seas bowhead whales from photo-identification "
    "data over three decades.",
    "Koski, Mocklin, Davis, Zeh, Rugh, George and Suydam (2008). Preliminary estimates of "
    "2003-2004 Bering-Chukchi-Beaufort bowhead whale abundance from photo-identification data.",
)


def methods(analysis: Analysis) -> Iterator[str]:
    protocol = analysis.snapshot.protocol
    people = sorted(set(protocol.reviewers.values()))
    yield (
        f"Matching. Images are compared within each day, over a {protocol.look_ahead_days}-day "
        "look-ahead, and between surveys. A match joins two whales only when "
        f"{' or '.join(map(str, people))} different people, each blind to the others, are all at "
        f"least {protocol.threshold}% confident. Links asserted by an import are taken as given."
        + " So are the curator's merges, which had no review."
        * bool(merges(analysis.snapshot))
    )
    if weighting := protocol.weighting:
        poor = ", or quality 3 with M+ or better" * protocol.rules.quality_3_can_be_marked
        yield (
            f"Screening. A zone is marked at quality 2- or better with identifiability M- or "
            f"better{poor}; it is unmarked at quality 2+ or better with any U; otherwise it is "
            "indeterminable. A whale is marked if, in the order "
            f"{', '.join(zone.label for zone in analysis.rules.order)}, a marked zone comes before "
            "any indeterminable one. A whale with several images is screened on its composite. "
            "Calves are left out."
        )
        weights = analysis.p_star.weights or weighting.weights
        yield (
            "Proportion marked. An image is usable if its midback is not X and "
            f"{'any zone' if weighting.any_zone else 'the midback'} is better than quality 3. It "
            f"has weight 1, or {weights[Role.COW_WITH_CALF]:.3f} for a cow with a calf, or "
            f"{weights[Role.YEARLING]:.3f} for a cow or yearling travelling together. Where effort "
            "is known, weeks are weighted by whales photographed per hour (Givens et al.); "
            "otherwise p* is the marked share of the summed weights (Koski et al.)."
        )
    else:
        yield "Screening. Without scores, every identified animal counts as marked, so p* is 1."
    yield (
        "Chapman. Marked abundance is (n1+1)(n2+1)/(m+1) − 1, with Seber's variance. The bootstrap "
        "draws the two-survey histories from a multinomial and p* from a normal distribution."
    )
    gaps = [f"{length:.3g}" for length in intervals(analysis.periods) if length]
    yield (
        f"Robust design. The primary periods are {', '.join(map(period_name, analysis.periods))}"
        + (f"; the years between them are {', '.join(gaps)}" if gaps else "")
        + ". Huggins' conditional likelihood holds within each period. Survival is constant, "
        "capture probability differs between surveys, being photographed does not change it, and "
        "there is no temporary emigration. The workbench maximises this likelihood itself."
    )
    if analysis.robust.tried > 1:
        where = (
            "every period" if analysis.options.covariates == "all" else "all but the last period"
        )
        yield (
            f"Model search. Covariates act on capture in {where}. Following Givens et al., each "
            "was tried alone and by period; the two best with each other one retained; the best "
            "codings in threes; and the two best in interactions. Models with a worse BIC than "
            "the baseline were dropped and the rest averaged by BIC weight, with the "
            "unconditional variance. "
            "Survival's limits are the weighted means of the models' profile limits."
        )
    if (missed := analysis.missed) and missed.miss.estimate is not None:
        yield (
            "Missed matches. A search's miss rate is the share of the other search's verified "
            "matches that it did not find"
            + (", in each mark class" if missed.by_class else "")
            + ". The capture histories that would have been seen without misses are solved for, "
            "allowing for audited queries and for links by another route. Each estimate is "
            "multiplied by the factor by which those histories move the baseline model, or "
            "Chapman's recaptures. Its limits are widened by that factor at the miss rate's own "
            "limits, which come from Jeffreys' prior."
        )
    yield (
        "All whales. Marked abundance is divided by p*. The variance is by the delta method, and "
        "the 95% interval is Buckland's log-normal one."
    )


def assumptions(analysis: Analysis) -> Iterator[str]:
    snapshot = analysis.snapshot
    corrected = analysis.missed and analysis.missed.miss.estimate is not None
    yield (
        "No match is false, and the uncorrected figures take none to be missed. "
        if corrected
        else "No match is missed and none is false. "
    ) + "Missed matches raise abundance and lower survival; false ones do the opposite."
    yield "No whale is born, dies, arrives or leaves within a primary period, and marks last."
    yield (
        "Whales that the models treat alike are equally likely to be photographed. If some are "
        "much easier than others, abundance is too low."
    )
    if snapshot.protocol.zones:
        yield (
            "The images behind p* represent the whole population, and p* is independent of marked "
            "abundance. A survey that sought out marked whales must not be used for p*."
        )
    else:
        yield "The estimate is of animals that can be identified; any that cannot are not in it."
    images = snapshot.images.values()
    named = [image.name for image in images if image.name]
    verified = sum(match.state is MatchState.VERIFIED for match in snapshot.matches.values())
    if imported := len(named) - len(set(named)):
        yield (
            f"{counted(imported, 'link')} between images came from imported IDs and had no review "
            f"here; {verified:,} came from matches verified here."
        )
    if merged := len(merges(snapshot)):
        yield (
            f"{counted(merged, 'link is a merge', 'links are merges')} by the curator, with a "
            f"reason but without review, beside "
            f"{counted(verified, 'verified match', 'verified matches')}."
        )
    if film := sum(image.photograph is None for image in images):
        yield (
            f"{counted(film, 'image has', 'images have')} no picture and cannot be compared here. "
            "Their matching is taken to have been completed before they were imported."
        )
    plan = SearchPlan(snapshot)
    cells = sorted(plan.cells(), key=lambda cell: cell.phase is not Phase.INTERYEAR)
    if waived := [f"“{cell.label(snapshot)}”" for cell in cells if plan.waived_through(cell)]:
        yield f"The curator recorded these as matched elsewhere: {name_some(waived, 6)}."
