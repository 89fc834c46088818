"""results.json. Scripts rely on its keys, so they are only ever added to."""

from dataclasses import asdict
from typing import Any

from estimators.abundance import total_abundance
from estimators.estimate import Estimate
from workbench import __version__
from workbench.analysis.analysis import Analysis
from workbench.analysis.length_results import length_results
from workbench.analysis.missed import MissRates
from workbench.analysis.occasions import intervals, period_name
from workbench.analysis.report.counts import steps
from workbench.analysis.truth import simulated_truth


def results_of(analysis: Analysis) -> dict[str, Any]:
    snapshot, captures, robust = analysis.snapshot, analysis.captures, analysis.robust
    headline, checks = analysis.headline, analysis.checks
    return {
        "simulated": snapshot.simulated,
        "simulated_truth": (truth := simulated_truth(snapshot)) and asdict(truth),
        "headline": headline
        and {
            "method": headline.method,
            "period": period_name(headline.period),
            "marked": headline.marked.as_dict(),
            "total": headline.total.as_dict(),
        },
        "occasions": [{"name": s.name, "marked": captures.marked(s)} for s in captures.occasions],
        "primary_periods": [[survey.name for survey in period] for period in analysis.periods],
        "intervals": intervals(analysis.periods),
        "steps": [{"step": step, "count": count} for step, count in steps(analysis)],
        "marked_by_screening_order": {
            " ".join(zone.value for zone in order): count
            for order, count in analysis.marked_by_order.items()
        },
        "p_star": analysis.p_star.estimate.as_dict(),
        "p_star_by_whale": analysis.p_star.by_whale.as_dict(),
        "chapman": [
            {
                "occasions": [survey.name for survey in pair.occasions],
                "n1": pair.n1,
                "n2": pair.n2,
                "m": pair.m,
                "marked": pair.marked.as_dict(),
                "marked_likelihood": pair.marked_likelihood.as_dict(),
                "total": pair.total.as_dict(),
                "total_bootstrap": pair.total_bootstrap.as_dict(),
            }
            for pair in analysis.chapman
        ],
        "robust_design": {
            "survival": robust.survival.as_dict(),
            "marked": robust.marked.as_dict(),
            "total": total_abundance(robust.marked, analysis.p_star.estimate).as_dict(),
            "total_bootstrap": checks.total_bootstrap.as_dict(),
            "marked_by_period": {
                period_name(period): marked.as_dict()
                for period, marked in zip(robust.periods, robust.by_period, strict=False)
            },
            "models": [
                {
                    "name": model.name,
                    "weight": model.weight,
                    "p": model.fit.model.p,
                    **model.fit.as_dict(),
                }
                for model in robust.models
            ],
            "models_tried": robust.tried,
            "goodness_of_fit": checks.goodness and asdict(checks.goodness),
            "influence": [asdict(own) for own in checks.influence],
        },
        "missed_matches": _missed_matches(analysis),
        "sensitivity": [
            {
                "choice": variant.choice,
                "survival": variant.survival,
                "marked": variant.marked.as_dict(),
                "p_star": variant.p_star.as_dict(),
                "total": variant.total.as_dict(),
            }
            for variant in analysis.variants
        ],
        "lengths": analysis.lengths and length_results(analysis.lengths),
        "warnings": [
            *(["These data are simulated."] if snapshot.simulated else []),
            *analysis.unfinished,
            *analysis.cautions,
        ],
        "revision": snapshot.revision,
        "protocol": {"name": snapshot.protocol.name, "text": snapshot.protocol.text},
        "options": analysis.options.as_dict(),
        "version": __version__,
    }


def _missed_matches(analysis: Analysis) -> dict[str, Any] | None:
    missed, headline = analysis.missed, analysis.headline
    if missed is None or not missed.paired:
        return None

    def rates(own: MissRates) -> dict[str, Any]:
        return {
            "top_k": {**asdict(own.audits.short), "miss_rate": own.short.as_dict()},
            "full": {**asdict(own.audits.full), "miss_rate": own.full.as_dict()},
            "audit": {**asdict(own.audits.pooled), "miss_rate": own.audit.as_dict()},
        }

    def abundance(plain: Estimate) -> dict[str, Any]:
        both = {"uncorrected": plain, "corrected": missed.correction_of(plain)}
        p_star = analysis.p_star.estimate
        return {
            name: {"marked": own.as_dict(), "total": total_abundance(own, p_star).as_dict()}
            for name, own in both.items()
        }

    return {
        "searches": missed.searches,
        "searches_cut_short": missed.short,
        "paired_searches": missed.paired,
        "candidates_viewed": missed.viewed,
        "miss_rate": missed.miss.as_dict(),
        "by_search": rates(missed.rates),
        "by_mark_class": {name: rates(own) for name, own in missed.rates_by_class.items()},
        "corrected_by_mark_class": missed.by_class,
        "curve": [{"viewed": viewed, "found": found} for viewed, found in missed.curve],
        "headline": headline and abundance(headline.marked),
        "abundance": [
            {"method": own.method, "period": period_name(own.period), **abundance(own.plain)}
            for own in missed.abundance
        ],
        "survival": {
            "uncorrected": analysis.robust.survival.as_dict(),
            "corrected": missed.survival.as_dict(),
        },
    }
