"""The one-click report's sections on the census and the assessment, where a curator has asked."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from estimators.errors import InputError
from workbench.analysis.analysis import Analysis
from workbench.analysis.report import census
from workbench.analysis.report.assessment import TITLE, assessment_section
from workbench.analysis.report.document import Block, Heading, Paragraph
from workbench.analysis.stock.choices import stored_choices
from workbench.analysis.stock.feeding import Feeder
from workbench.analysis.stock.running import run_assessment
from workbench.progress import CancelledError, Progress


@dataclass(frozen=True)
class StockSections:
    """`results` has the keys to add to results.json."""

    blocks: list[Block] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)


def stock_sections(analysis: Analysis, progress: Progress) -> StockSections:
    results: dict[str, Any] = {}

    def series() -> Iterable[Block]:
        if fitted := census.reported_census(analysis):
            yield from census.census_blocks(fitted)
            results["census"] = fitted.as_dict()

    def assessment() -> Iterable[Block]:
        if (choices := stored_choices(analysis.snapshot)).in_report:
            run = run_assessment(choices, Feeder(analysis=analysis), progress)
            yield from assessment_section(run)
            results["assessment"] = run.as_dict()

    blocks = _guarded(census.TITLE, series)
    return StockSections([*blocks, *_guarded(TITLE, assessment)], results)


def _guarded(title: str, section: Callable[[], Iterable[Block]]) -> list[Block]:
    """No trouble here, not even a fault of the program's, may cost the abundance estimate."""
    try:
        return list(section())
    except CancelledError:
        raise
    except InputError as error:
        why = str(error)
    except Exception as error:
        logging.getLogger(__name__).exception("%s failed", title)
        why = f"The program met a fault of its own: {error!r}"
    return [Heading(title), Paragraph(f"This section could not be computed. {why}")]
