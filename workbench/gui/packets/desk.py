"""An open packet: one person, one screen, and the way to send the answers back."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QLayout

from workbench.catalog.packets import offline
from workbench.catalog.packets.archive import ANSWERS_SUFFIX
from workbench.catalog.packets.format import Kind, Manifest
from workbench.gui.commands import Command
from workbench.gui.packets.screens import PacketMatching, PacketReview, PacketScoring
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import card, column, label, row
from workbench.gui.workspace import Workspace

_SCREENS: dict[Kind, type[PacketReview | PacketScoring | PacketMatching]] = {
    Kind.REVIEW: PacketReview,
    Kind.SCORE: PacketScoring,
    Kind.MATCH: PacketMatching,
}
WRITE, WRITE_KEYS = "Write the answers file…", ("Ctrl+S",)


def file_name(manifest: Manifest, suffix: str) -> str:
    """Whatever a packet calls its person, the name leads to no other folder."""
    person = re.sub(r"\W+", "-", manifest.person)[:40]
    return f"{manifest.code}-{manifest.kind}-{person}-{manifest.token[:4]}{suffix}"


class PacketDesk(Workspace):
    def __init__(self, session: Session, manifest: Manifest) -> None:
        self.manifest = manifest
        super().__init__(session, manifest.simulated)
        session.changed.connect(self._count)
        self._count()

    @property
    def home(self) -> str:
        return _SCREENS[self.manifest.kind].title

    def go_to(self, title: str, subject: object = None) -> None:
        if title == self.home:
            super().go_to(title)
        else:
            self.session.refused.emit("A packet is open. Close it to work on a catalogue.")

    def write_answers(self) -> None:
        def written(text: str) -> None:
            self.session.said.emit(text)
            self._count()

        def chosen(path: Path) -> None:
            catalog = self.session.catalog
            self.session.read(lambda: offline.write_answers(catalog, self.manifest, path), written)

        self.current.flush()
        name = file_name(self.manifest, ANSWERS_SUFFIX)
        dialogs.choose_new_file(self, "Write the answers file", name, chosen)

    def _build(self, title: str) -> Screen[Any]:
        return _SCREENS[self.manifest.kind](self.session, self.manifest)

    def _arrange(self) -> QLayout:
        self.sidebar.setParent(self)
        self.sidebar.hide()
        whose = label(f"Packet for {self.manifest.person[:40]}", "strong")
        self._standing = label(wrap=True)
        tip = "All your answers so far, in a small file for the curator. You can write it again."
        write = Command(WRITE, self.write_answers, WRITE_KEYS, tip=tip).button()
        warning = [label("Simulated data", "simulated")] * self.manifest.simulated
        bar = card(line := row(whose, self._standing, *warning, write, grow=self._standing))
        line.setContentsMargins(12, 4, 12, 4)
        return column(bar, self._stack, grow=self._stack)

    def _prepare_screens(self) -> None:
        pass

    def _count(self) -> None:
        def show(own: offline.Standing) -> None:
            unsent = " Your work is saved here, but is not yet in an answers file." * own.unsent
            self._standing.setText(own.text + unsent)

        self.session.count(lambda: offline.standing(self.session.catalog, self.manifest), show)
