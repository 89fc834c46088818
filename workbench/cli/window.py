"""Start the window from the command line, or say why it cannot start."""

import os
import sys
from pathlib import Path

from estimators.errors import InputError


def has_screen() -> bool:
    wanted = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in wanted)


def show_window(folder: Path | None, person: str | None = None) -> None:
    from catalog_schema.database import TEAM_FILE
    from workbench.catalog.gate import Catalog, catalog_folder
    from workbench.catalog.packets.unpacking import is_packet, unpack

    if folder is not None and is_packet(folder):
        folder = unpack(folder)
    if folder is not None and not (catalog_folder(folder) / TEAM_FILE).is_file():
        Catalog.open(folder).close()
    if not has_screen():
        raise InputError("There is no screen to open the window on. See 'bowhead --help'.")
    try:
        from workbench.gui.application import run
    except ImportError as error:
        raise InputError(
            f"The window cannot start, because Qt lacks a system library ({error}). "
            "'python3 bootstrap.py' in the project's folder installs what Qt needs."
        ) from error
    run(folder, person)
