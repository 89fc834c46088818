"""The File menu's commands that keep a catalogue safe."""

from PySide6.QtWidgets import QPlainTextEdit

from workbench.catalog.integrity import find_faults
from workbench.gui.menus import Entry, Inside
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace


def check(workspace: Workspace) -> None:
    def show(faults: list[str]) -> None:
        text = "\n".join(faults) or "The database, the links and every picture are sound."
        dialogs.form(workspace, "Check", [QPlainTextEdit(text, readOnly=True)])

    session = workspace.session
    run_task(workspace, "Checking", lambda p: find_faults(session.catalog, p), show, session.fail)


MENU: list[Entry] = [Inside("Check the catalogue", check)]
