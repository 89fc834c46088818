"""Write an assessment's own report."""

import json
from dataclasses import astuple
from pathlib import Path

from workbench.analysis.report.assessment import assessment_report
from workbench.analysis.report.document import Table
from workbench.analysis.report.html import render_html
from workbench.analysis.report.pdf import render_pdf
from workbench.analysis.stock.running import Run
from workbench.exchange.workbook import Rows, write_workbook
from workbench.files import replacing, write_text


def write_assessment(run: Run, folder: Path) -> Path:
    """Its files have names of their own, so it can share the one click's folder. Gives the PDF."""
    report, path = assessment_report(run), folder / "assessment.pdf"
    pdf, html = render_pdf(report), render_html(report)
    results = json.dumps(run.as_dict(), indent=2, ensure_ascii=False, allow_nan=False)
    lines = [report.title, *report.summary(), *run.warnings]
    sheets: dict[str, Rows] = {"Summary": [[text] for text in lines]}
    sheets |= {block.name: block.values() for block in report.blocks if isinstance(block, Table)}
    sheets["Population"] = _population(run)
    seen = run.fit.data.abundances
    sheets["Abundances used"] = [
        ["year", "estimate", "cv"],
        *zip(seen.years, seen.estimates, seen.cvs, strict=True),
    ]
    for kind, content in run.choices.tables.items():
        sheets[f"Given {kind}"] = [content.headings, *(cells for _, cells in content.rows)]

    # The two that a viewer may hold open go first, so that a refusal leaves the old report whole.
    with replacing(path) as partial:
        partial.write_bytes(pdf)
        if path.exists():
            path.open("r+b").close()
        write_workbook(path.with_suffix(".xlsx"), sheets)
    write_text(path.with_suffix(".html"), html)
    write_text(path.with_suffix(".json"), results + "\n")
    return path


def _population(run: Run) -> Rows:
    ahead, hunt = run.projection, run.fit.hunt
    course = run.course() | dict(zip(ahead.years, ahead.one_plus, strict=True))
    catches = dict(enumerate(hunt.catches, hunt.first_year))
    strikes = dict(zip(ahead.years, ahead.strikes, strict=False))
    return [
        ["Year", "Catch", "Strike limit", "Median", "Mean", "5%", "95%"],
        *([y, catches.get(y), strikes.get(y), *astuple(own)] for y, own in course.items()),
    ]
