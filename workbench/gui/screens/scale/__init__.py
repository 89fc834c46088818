"""Cameras, altimeters and each image's altitude: what turns pixels into metres."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget

from workbench.catalog.lengths.overview import Overview, Scope, overview
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.scale.altimeters import AltimetersPage
from workbench.gui.screens.scale.cameras import CamerasPage
from workbench.gui.screens.scale.images import ImagesPage
from workbench.gui.screens.scale.page import Page
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, named


class ScaleScreen(Screen[Overview]):
    title = "Scale"
    counts = True
    own_actions = ("scale", "calibrate")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._scope = Scope()
        self._aim: int | None = None
        self.images = ImagesPage(session)
        self.cameras = CamerasPage(session, lambda: self.images.listing.current)
        self.altimeters = AltimetersPage(session)
        self._all: list[Page] = [self.images, self.cameras, self.altimeters]
        self.tabs = named(QTabWidget(), "Parts of the scale")
        self.tabs.setDocumentMode(True)
        for page in self._all:
            self.tabs.addTab(page, page.title)
        self.images.narrowed.connect(self._narrow)
        self.set_content(column(self.tabs))

    def commands(self) -> list[Command]:
        return [
            replace(command, run=partial(self._run, page, command))
            for page in self._all
            for command in page.commands
        ]

    def aim_at(self, subject: object) -> None:
        image = subject.id if isinstance(subject, Image) else subject
        if isinstance(image, int):
            self._aim = image
            self.tabs.setCurrentWidget(self.images)

    def load(self, snapshot: Snapshot, person: Person) -> Overview:
        image = snapshot.images.get(self._aim or 0)
        scope = Scope(image.survey, image.date) if image else self._scope
        return overview(self.session.catalog, scope)

    def present(self, data: Overview) -> None:
        self._scope = data.scope
        for page in self._all:
            page.present(data)
        if self._aim is not None:
            self.images.listing.go_to_image(self._aim)
            self._aim = None
        if self.hasFocus():
            self.images.table.setFocus()

    def _narrow(self, scope: Scope) -> None:
        self._scope = scope
        self.refresh()

    def _run(self, page: Page, command: Command) -> None:
        self.tabs.setCurrentWidget(page)
        command.run()
