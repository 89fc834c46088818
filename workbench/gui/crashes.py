"""An unexpected error is logged and shown; it never closes the window."""

import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import platformdirs
from PySide6.QtWidgets import QMessageBox, QWidget

from workbench import __version__
from workbench.gui.widgets.dialogs import message_box


def log_file() -> Path:
    return platformdirs.user_log_path("Bowhead Workbench", appauthor=False) / "errors.log"


def report(parent: QWidget, error: BaseException) -> None:
    details = "".join(traceback.format_exception(error))
    with suppress(OSError):
        log_file().parent.mkdir(parents=True, exist_ok=True)
        with log_file().open("a", encoding="utf-8") as log:
            log.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} version {__version__}\n{details}\n")
    if parent.findChild(QMessageBox, "crash"):
        return
    box = message_box(
        parent,
        "Something unexpected went wrong, and the last action may not have been carried out. "
        f"Everything before it is saved.\n\nThe details are in {log_file()}",
    )
    box.setObjectName("crash")
    box.setIcon(QMessageBox.Icon.Critical)
    box.setDetailedText(details)
    box.open()
