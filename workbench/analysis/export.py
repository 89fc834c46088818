"""The one click: analyse a catalogue and write the report's folder."""

import json
from dataclasses import replace
from pathlib import Path

from estimators.errors import InputError
from workbench.analysis.analysis import Analysis, analyse
from workbench.analysis.histories_file import write_histories, write_histories_for_mark
from workbench.analysis.lengths import LengthStudy, study_lengths, with_cases
from workbench.analysis.occasions import Captures
from workbench.analysis.options import Options, stored_options
from workbench.analysis.report.document import Table
from workbench.analysis.report.html import render_html
from workbench.analysis.report.outline import report_of
from workbench.analysis.report.pdf import render_pdf
from workbench.analysis.report.stock import stock_sections
from workbench.analysis.results import results_of
from workbench.analysis.rmark import DATA_FILE, SCRIPT_FILE, rmark_script
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import link_faults
from workbench.catalog.lengths.choices import stored_choices
from workbench.catalog.lengths.sighted import sighted_in
from workbench.exchange.workbook import Rows, write_workbook
from workbench.files import replacing, write_text
from workbench.progress import Progress, silent


def estimate(
    catalog: Catalog, folder: Path, options: Options | None = None, progress: Progress = silent
) -> Analysis:
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        if faults := link_faults(connection):
            raise InputError(f"{faults[0]} No estimate was made. Check the catalogue, and mend it.")
        options = options or stored_options(snapshot)
        choices = stored_choices(snapshot) | (options.lengths or {})
        try:
            sighted, lengths = sighted_in(connection, snapshot), None
        except InputError as error:
            sighted, lengths = [], LengthStudy(choices, problem=str(error))
    analysis = analyse(snapshot, options, progress)
    if sighted:
        lengths = with_cases(study_lengths(sighted, choices), progress)
    if lengths:
        recorded = replace(options, lengths=dict(lengths.choices))
        analysis = replace(analysis, options=recorded, lengths=lengths)
    write_report(analysis, catalog.folder.name, folder, progress)
    return analysis


def write_report(analysis: Analysis, name: str, folder: Path, progress: Progress = silent) -> None:
    stock = stock_sections(analysis, progress)
    progress("Writing the report", 0, 2)
    report = report_of(analysis, name, stock.blocks)
    pdf, html = render_pdf(report), render_html(report)
    found = results_of(analysis) | stock.results
    results = json.dumps(found, indent=2, ensure_ascii=False, allow_nan=False)
    sheets: dict[str, Rows] = {"Summary": [[report.title], *([text] for text in report.summary())]}
    sheets |= {block.name: block.values() for block in report.blocks if isinstance(block, Table)}
    sheets["Histories"] = _history_rows(analysis.captures)
    progress("Writing the report", 1, 2)

    # The two that a viewer may hold open go first, so that a refusal leaves the old report whole.
    with replacing(folder / "report.pdf") as partial:
        partial.write_bytes(pdf)
        _require_replaceable(folder / "report.pdf")
        write_workbook(folder / "tables.xlsx", sheets)
    write_text(folder / "report.html", html)
    write_text(folder / "results.json", results + "\n")
    write_histories(
        analysis.snapshot, analysis.captures, analysis.periods, folder / "histories.inp"
    )
    for_mark, script = folder / DATA_FILE, folder / SCRIPT_FILE
    if analysis.robust.captures:
        write_histories_for_mark(analysis.snapshot, analysis.robust, for_mark)
        write_text(script, rmark_script(analysis.robust, analysis.snapshot.simulated), "ascii")
    else:
        for earlier in (for_mark, script):
            earlier.unlink(missing_ok=True)


def _require_replaceable(path: Path) -> None:
    if path.exists():
        path.open("r+b").close()


def _history_rows(captures: Captures) -> Rows:
    labelled = zip(captures.histories.labels or (), captures.histories.seen, strict=True)
    return [
        ["Whale", *(survey.name for survey in captures.occasions)],
        *([label, *seen.astype(int).tolist()] for label, seen in labelled),
    ]
