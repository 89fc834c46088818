"""Export a catalogue in any format, as the command and the File menu both do."""

from pathlib import Path

from estimators.errors import counted
from workbench.analysis.histories_file import export_histories
from workbench.catalog.gate import Catalog
from workbench.exchange.darwin_core import write_darwin_core
from workbench.exchange.outgoing import ExportChoices, Written
from workbench.exchange.sightings import write_sightings
from workbench.exchange.socprog import write_socprog
from workbench.exchange.wildbook_export import write_wildbook
from workbench.progress import Progress, silent

_WRITERS = {"wildbook": write_wildbook, "socprog": write_socprog, "darwin-core": write_darwin_core}


def export_as(
    catalog: Catalog, format_: str, path: Path, choices: ExportChoices, progress: Progress = silent
) -> Written:
    catalog.require_not_own_file(path)
    if format_ == "sightings":
        return Written(counted(write_sightings(catalog, path), "image"))
    if format_ == "inp":
        return Written(counted(export_histories(catalog, path), "history", "histories"))
    return _WRITERS[format_](catalog, path, choices, progress)
