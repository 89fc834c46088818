"""The first page, and the dialog that makes a catalogue."""

from collections.abc import Callable, Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QListWidget, QWidget

from workbench.catalog.gate import is_catalog
from workbench.gui.commands import Command
from workbench.gui.preferences import recent_catalogs
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, row

_PROTOCOLS = {
    "Bowheads, as in the 2011 survey": "bowhead-2011",
    "Bowheads, as in the 2003 and 2004 surveys": "bowhead-2004",
    "No scores (other species, or records without scores)": "unscored",
}


class Welcome(QWidget):
    chosen = Signal(Path)

    def __init__(self, commands: Sequence[Command]) -> None:
        super().__init__()
        self._recent = named(QListWidget(), "Recent catalogues")
        self._recent.setMaximumHeight(190)
        self._recent.itemActivated.connect(lambda item: self.chosen.emit(Path(item.text())))
        self._caption = label("Recent catalogues", "strong")
        about = label(
            "Score aerial photographs, match whales within and between years, verify each match, "
            "and estimate abundance and survival. A catalogue is a folder that holds your pictures "
            "and all your work. New here? The demo is simulated, so nothing in it can be spoiled.",
            wrap=True,
        )
        buttons = row(*(command.button() for command in commands), None)
        parts = (label("Bowhead Workbench", "title"), about, buttons, self._caption, self._recent)
        self.setLayout(row(None, holder(column(None, *parts, None), 640), None))

    def refresh(self) -> None:
        self._recent.clear()
        self._recent.addItems([path for path in recent_catalogs() if is_catalog(Path(path))])
        for widget in (self._caption, self._recent):
            widget.setVisible(self._recent.count() > 0)


def ask_new_catalog(parent: QWidget, then: Callable[[Path, str, str], object]) -> None:
    """Calls back with the folder, the protocol's name or file, and the curator's name."""
    documents = platformdirs.user_documents_path()
    folder = named(QLineEdit(str(documents / "Bowhead catalogue")), "Folder")
    folder.setMinimumWidth(340)
    name = named(QLineEdit(placeholderText="You will be its curator"), "Your name")
    protocol = named(QComboBox(), "Protocol")
    for title, preset in _PROTOCOLS.items():
        protocol.addItem(title, preset)

    def place(chosen: Path) -> None:
        folder.setText(str(chosen / Path(folder.text()).name if any(chosen.iterdir()) else chosen))

    def add_protocol(files: list[Path]) -> None:
        protocol.addItem(files[0].name, str(files[0]))
        protocol.setCurrentIndex(protocol.count() - 1)

    browse = Command("Choose…", lambda: dialogs.choose_folder(folder, "Where?", place))
    own = Command(
        "File…", lambda: dialogs.choose_files(folder, "Protocol", "TOML (*.toml)", add_protocol)
    )
    fields = QFormLayout()
    fields.addRow("Your name", name)
    fields.addRow("Folder", row(folder, browse.button()))
    fields.addRow("Protocol", row(protocol, own.button(), grow=protocol))
    dialogs.form(
        parent,
        "New catalogue",
        [fields],
        "Create",
        lambda: then(Path(folder.text()).expanduser(), protocol.currentData(), name.text()),
    )
    name.setFocus()
