"""Edit the catalogue's protocol, or start from a preset."""

from functools import partial

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit

from estimators.errors import InputError
from workbench.catalog.protocol import PRESETS, load_protocol, parse_protocol
from workbench.catalog.protocol_change import change_protocol
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, label, named, restyle, row
from workbench.gui.widgets.mend_form import choice
from workbench.gui.widgets.preview_dialog import confirm_action

_CHANGE, _DISCARD = "Change the protocol…", "Discard my edits"


class ProtocolTab(Tab[str]):
    title = "Protocol"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._stored = self._seen = ""  # now, and when the editing began
        self.text = named(QPlainTextEdit(), "Text of the protocol")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setTabChangesFocus(True)
        self.text.textChanged.connect(self._check)
        self.preset = choice("Preset", ["Start from a preset…", *PRESETS])
        self.preset.setToolTip("Put a preset's text in the box. Nothing is stored yet")
        self.preset.activated.connect(self._take_preset)
        self.state = label(wrap=True)
        about = label(
            "These rules apply to all the work so far: past reviews are counted again by them, "
            "and whales are screened again.",
            wrap=True,
        )
        buttons = self.offer(
            Command(_CHANGE, self._ask, tip="Preview which matches and whales it would change"),
            Command(_DISCARD, lambda: self._replace(self._stored), tip="Show the stored protocol"),
        )
        top = row(about, self.preset, grow=about)
        self.setLayout(column(top, self.text, self.state, buttons, grow=self.text, margin=6))

    def load(self, snapshot: Snapshot) -> str:
        return snapshot.protocol.text.replace("\r\n", "\n")  # as the box would give it back

    def present(self, data: str) -> None:
        # Other people's work must not wipe what is being typed.
        unedited, self._stored = self.text.toPlainText() == self._stored, data
        if unedited and data != self.text.toPlainText():
            self.text.setPlainText(data)
        self._check()

    def _take_preset(self, place: int) -> None:
        self.preset.setCurrentIndex(0)
        if place:
            self.session.read(lambda: load_protocol(PRESETS[place - 1]).text, self._replace)

    def _replace(self, text: str) -> None:
        """As an edit, which the box's own Undo takes back."""
        self.text.selectAll()
        self.text.insertPlainText(text)

    def _check(self) -> None:
        edited, sound = self.text.toPlainText() != self._stored, True
        self._seen = self._seen if edited else self._stored
        said = "Edited, and not yet stored." if edited else "This is the stored protocol."
        try:
            parse_protocol(self.text.toPlainText())
        except InputError as error:
            said, sound = f"This cannot be used: {error}", False
        self.state.setText(said)
        restyle(self.state, "quiet" if sound else "verdict")
        self.buttons[_CHANGE].setEnabled(edited and sound)
        self.buttons[_DISCARD].setEnabled(edited)

    def _ask(self) -> None:
        action = partial(change_protocol, text=self.text.toPlainText(), seen=self._seen)
        confirm_action(self, self.session, "Change the protocol", "Change", action)
