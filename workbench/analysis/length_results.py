"""Lengths for other programs: the distribution as JSON, and each image's length as a table."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from estimators.lengths.choices import Choices, value_of
from estimators.lengths.frequency import CLASSES, LengthFrequency
from estimators.lengths.sample import best_lengths
from workbench.analysis.lengths import LengthStudy
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.sighted import Sighted, sighted_in, whale_images
from workbench.exchange.outgoing import SIMULATED
from workbench.exchange.workbook import write_table

# None is length_m, which an import would take as not yet multiplied by its grade's factor.
_HEADINGS = (
    *("image_id", "whale_id", "date", "time", "role", "current_length_m", "se_m", "grl", "grl_lab"),
    *("repeats", "bestlen_m", "bestlen_se_m", "grlen", "bestlen_divided_by", "left_out"),
)


def length_results(study: LengthStudy) -> dict[str, Any]:
    """Scripts rely on its keys, so they are only ever added to."""
    result = study.result
    return {
        **_shares(result),
        "covariance": result and result.covariance.tolist(),
        "histogram": [
            {"from_m": low, "to_m": high, **share.as_dict()}
            for (low, high), share in (
                zip(pairwise(result.edges), result.histogram, strict=True) if result else ()
            )
        ],
        "weeks": [
            {
                "name": week.name,
                "images": week.images,
                "weight": week.weight,
                **dict(zip(CLASSES, week.shares or [None] * 3, strict=True)),
                "quantiles_m": week.quantiles,
            }
            for week in (result.weeks if result else ())
        ],
        "steps": [
            {"step": step, "count": sum(counts), "by_week": counts}
            for step, counts in (result.sample.steps.items() if result else ())
        ],
        "sensitivity": [
            {"case": name, **_shares(None), "problem": case}
            if isinstance(case, str)
            else {"case": name, **_shares(case), "problem": None}
            for name, case in study.cases
        ],
        "measured": study.measured,
        "left_out": study.left_out,
        "lacking_repeat": study.lacking_repeat,
        "notes": study.notes,
        "warnings": study.warnings,
        "problem": study.problem,
        "settings": study.choices,
    }


def _shares(result: LengthFrequency | None) -> dict[str, Any]:
    shares = [share.as_dict() for share in result.shares] if result else [None] * 3
    return {**dict(zip(CLASSES, shares, strict=True)), "images": result and result.images}


def export_lengths(catalog: Catalog, path: Path, choices: Choices) -> int:
    catalog.require_not_own_file(path)
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        sighted = sighted_in(connection, snapshot)
    labels: Mapping[Hashable, str] = {w: snapshot.label(w) for w in snapshot.roster.whales}
    return write_lengths(sighted, labels.get, path, choices, snapshot.simulated)


def write_lengths(
    sighted: Sequence[Sighted],
    label: Callable[[Hashable], str | None],
    path: Path,
    choices: Choices,
    simulated: bool,
) -> int:
    """A row for each image that was measured, or whose whale has a best length that year."""
    divisors = value_of("year_divisors", choices["year_divisors"])
    bests = best_lengths(whale_images(sighted), divisors)
    rows: list[list[str | float | None]] = [[*_HEADINGS, *["simulated_data"] * simulated]]
    for own in sighted:
        reading, best = own.reading, bests.get((own.whale, own.date.year))
        if not (reading or best):
            continue
        length, grade = (reading.length, reading.grade) if reading else (None, None)
        rows.append(
            [
                *(own.key, label(own.whale), own.date.isoformat(), own.time),
                own.role and own.role.value,
                *((round(length.metres, 3), round(length.se, 3)) if length else (None, None)),
                *((grade.grl, grade.lab.value) if grade else (None, None)),
                reading.standing.value if reading and reading.standing else None,
                *((round(best.metres, 3), round(best.se, 3), best.grlen) if best else [None] * 3),
                divisors.get(own.date.year) if best else None,
                reading.why_unusable if reading else "not measured",
                *[SIMULATED] * simulated,
            ]
        )
    write_table(path, "Lengths", rows)
    return len(rows) - 1
