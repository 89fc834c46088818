"""Choose a backup, see what would be lost, and restore it. No catalogue need be open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit, QPushButton, QWidget

from catalog_schema.single_file import DamagedError
from workbench.catalog.safekeeping.backups import HEADINGS, Backup, list_backups, read_backup
from workbench.catalog.safekeeping.restoring import require_single_file, restore, work_lost
from workbench.gui import preferences
from workbench.gui.commands import Command
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import Part, current_row, fill, label, named, row, table
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress


def offer_restore(
    window: QWidget,
    folder: Path,
    restored: Callable[[Path], object],
    failed: Callable[[BaseException], object],
    why: str = "",
) -> None:
    """`restored` is given the folder, to open it anew."""
    actor = preferences.recall("person") or "Someone"

    def find(_: Progress) -> list[Backup]:
        require_single_file(folder)
        return list_backups(folder / "backups")

    def choose(backups: list[Backup]) -> None:
        listed = table("Backups", *HEADINGS)
        fill(listed, [backup.cells() for backup in backups])

        def other() -> None:
            dialog.reject()
            title, kinds = "Choose a backup", "Backups (*.sqlite)"
            dialogs.choose_files(window, title, kinds, lambda files: weigh(files[0]))

        def chosen() -> None:
            weigh(backups[current_row(listed)].file)

        tip = "A backup on another disk, or one that a team's owner made"
        elsewhere = Command("Choose a backup elsewhere…", other, tip=tip).button()
        elsewhere.setAutoDefault(False)
        about = "Choose a backup. You will be shown what would be lost before anything is changed."
        none = "This folder has no backups. If you have one on another disk, choose it below."
        text = label(f"{why}\n\n{about if backups else none}".strip(), wrap=True)
        parts: list[Part] = [text, *[listed] * bool(backups), row(elsewhere, None)]
        verb = "Continue" if backups else None
        dialog = dialogs.form(window, "Restore a backup", parts, verb, chosen)
        dialog.resize(720, 400 if backups else dialog.height())
        listed.setFocus()

    def weigh(file: Path) -> None:
        def work(_: Progress) -> tuple[Backup, list[str]]:
            return (backup := read_backup(file)), work_lost(folder, backup)

        run_task(window, "Comparing", work, lambda found: confirm(*found), failed)

    def confirm(backup: Backup, lost: list[str]) -> None:
        def go() -> None:
            run_task(window, "Restoring", partial(restore, folder, backup, actor), done, failed)

        def done(_: Path | None) -> None:
            restored(folder)

        question = label(f"Go back to the backup of {backup.when}?", "strong")
        shown = named(QPlainTextEdit("\n".join(lost), readOnly=True), "Work that will be lost")
        kept = label("The present database is first kept among the backups.", wrap=True)
        dialog = dialogs.form(window, "Restore a backup", [question, shown, kept], "Restore", go)
        dialog.resize(640, 340)
        for button in dialog.findChildren(QPushButton):  # Enter, pressed twice, must not restore
            button.setAutoDefault(False)
            button.setDefault(False)

    run_task(window, "Reading the backups", find, choose, failed)


def offer_if_damaged(
    window: QWidget,
    error: BaseException,
    restored: Callable[[Path], object],
    failed: Callable[[BaseException], object],
) -> None:
    """For where opening a catalogue has failed."""
    if isinstance(error, DamagedError) and error.folder:
        offer_restore(window, error.folder, restored, failed, str(error))
