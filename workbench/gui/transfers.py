"""The File menu's exports."""

from collections.abc import Callable
from pathlib import Path

from estimators.errors import counted
from workbench.analysis.histories_file import export_histories
from workbench.catalog.gate import Catalog
from workbench.exchange.sightings import write_sightings
from workbench.gui.menus import Entry, Inside
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace


def export_sightings(workspace: Workspace) -> None:
    _export(workspace, "sightings.xlsx", write_sightings, "image")


def export_inp(workspace: Workspace) -> None:
    _export(workspace, "histories.inp", export_histories, "marked whale")


def _export(
    workspace: Workspace, suggested: str, write: Callable[[Catalog, Path], int], noun: str
) -> None:
    session = workspace.session

    def chosen(path: Path) -> None:
        def work(_: object) -> str:
            session.catalog.require_not_own_file(path)
            return f"Wrote {counted(write(session.catalog, path), noun)} to {path}"

        run_task(workspace, "Exporting", work, session.said.emit, session.fail)

    dialogs.choose_new_file(workspace, "Export", suggested, chosen)


MENU: list[Entry] = [
    Inside("Export the sighting table…", export_sightings),
    Inside("Export capture histories…", export_inp),
]
