"""The File menu's commands that keep a catalogue safe."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QPlainTextEdit, QPushButton

from catalog_schema.single_file import DamagedError
from estimators.errors import counted
from workbench.catalog.integrity import Findings, examine
from workbench.catalog.safekeeping.backups import REQUESTED, back_up
from workbench.catalog.safekeeping.hazards import hazards
from workbench.catalog.safekeeping.mirror import back_up_everything
from workbench.catalog.safekeeping.remedies import relink, repair
from workbench.catalog.store import clear_strays
from workbench.gui.commands import Command
from workbench.gui.menus import Entry, Inside
from workbench.gui.restoring import offer_restore
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import Part, label, named, row
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace
from workbench.progress import Progress

T = TypeVar("T")
_FAULTS_SHOWN = 500


def check(workspace: Workspace, first: Callable[[Progress], str] | None = None) -> None:
    """`first` is a remedy to try before checking, which says what it did."""
    session = workspace.session
    catalog = session.catalog

    def work(progress: Progress) -> tuple[Findings, list[str]]:
        notes = [first(progress)] if first else []
        clear_strays(catalog.folder)
        try:
            return examine(catalog, progress), notes + hazards(catalog.folder)
        except DamagedError as error:
            return Findings(restore=[str(error)]), notes

    def find_pictures() -> None:
        title = "Choose a folder that may hold the lost pictures"
        dialogs.choose_folder(
            workspace, title, lambda folder: check(workspace, partial(relink, catalog, folder))
        )

    def show(result: tuple[Findings, list[str]]) -> None:
        def button(title: str, tip: str, run: Callable[[], object]) -> QPushButton:
            def leave_and_run() -> None:
                dialog.reject()
                run()

            made = Command(title, leave_and_run, tip=tip).button()
            made.setAutoDefault(False)
            return made

        found, notes = result
        parts: list[Part] = [label(note, wrap=True) for note in notes]
        if not (faults := found.faults):
            parts.append(label("The database, the links and every picture are sound.", "strong"))
        else:
            more = [f"… and {len(faults) - _FAULTS_SHOWN:,} more."] * (len(faults) > _FAULTS_SHOWN)
            text = "\n".join(faults[:_FAULTS_SHOWN] + more)
            listed = named(QPlainTextEdit(text, readOnly=True), "Faults")
            buttons = []
            if found.relink:
                tip = (
                    "Look through a folder for the same pictures, under any name, and copy them in"
                )
                buttons.append(button("Find lost pictures…", tip, find_pictures))
            if found.repair:
                tip = "Work the whales out again from the links. No match or review is changed"
                mend = partial(repair, catalog, session.person.name)
                buttons.append(button("Repair", tip, lambda: check(workspace, mend)))
            if found.restore:
                tip = "Go back to a copy from before the damage"
                buttons.append(button("Restore a backup…", tip, lambda: restore(workspace)))
            heading = label(f"The catalogue has {counted(len(faults), 'fault')}.", "strong")
            parts += [heading, listed, row(*buttons, None)]
        dialog = dialogs.form(workspace, "Check", parts)
        if faults:
            dialog.resize(760, 420)

    _after_answers(workspace, "Checking", work, show)


def back_up_now(workspace: Workspace) -> None:
    session = workspace.session
    work = partial(back_up, session.catalog, REQUESTED)
    _after_answers(
        workspace, "Backing up", work, lambda to: session.said.emit(f"Backed up to {to}")
    )


def back_up_elsewhere(workspace: Workspace) -> None:
    def go(place: Path) -> None:
        _after_answers(
            workspace,
            "Backing up",
            partial(back_up_everything, workspace.session.catalog, place),
            lambda done: dialogs.form(
                workspace, "Backup", [label("\n\n".join(done.lines()), wrap=True)]
            ),
        )

    dialogs.choose_folder(workspace, "Choose a folder on another disk", go)


def restore(workspace: Workspace) -> None:
    session = workspace.session
    if not session.person.curator:
        session.refused.emit(f"Only a curator can restore, and {session.person.name} is not one.")
        return
    workspace.current.flush()
    session.read(
        lambda: None,
        lambda _: offer_restore(
            workspace.window(),
            session.catalog.folder,
            lambda folder: workspace.wants_reopening.emit(folder, None),
            session.fail,
        ),
    )


def _after_answers(
    workspace: Workspace, title: str, work: Callable[[Progress], T], done: Callable[[T], object]
) -> None:
    """Run a task once every answer given so far is stored."""
    session = workspace.session
    workspace.current.flush()
    session.read(lambda: None, lambda _: run_task(workspace, title, work, done, session.fail))


def _may_copy(workspace: Workspace) -> bool:
    return workspace.session.catalog.database.backups is not None


MENU: list[Entry] = [
    Inside("Check the catalogue", check),
    {
        "Backups": [
            Inside("Back up now", back_up_now, when=_may_copy),
            Inside("Back up everything to another disk…", back_up_elsewhere, when=_may_copy),
            Inside("Restore a backup…", restore),
        ]
    },
]
