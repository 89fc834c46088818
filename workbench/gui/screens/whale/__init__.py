"""One whale's page. Each tab is a section, which is given the whole page to show its part of."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QStackedWidget, QTabWidget

from estimators.errors import counted, name_some
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.whale_page.names import image_called
from workbench.catalog.whale_page.page import WhalePage, whale_page
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.whale.history import HistoryStrip
from workbench.gui.screens.whale.images import ImagesSection
from workbench.gui.screens.whale.lengths import LengthsSection
from workbench.gui.screens.whale.links import LinksSection
from workbench.gui.screens.whale.positions import PositionsSection
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, holder, label, named, restyle, row
from workbench.gui.widgets.listing import clear_of_selection
from workbench.gui.widgets.pane import view_commands

_Section = ImagesSection | LinksSection | PositionsSection | LengthsSection
_HOW = "Type a whale's ID, number or alias above, or choose an image under Browse and press Enter."


class WhaleScreen(Screen[WhalePage | None]):
    title = "Whale"
    # Not `counts`: a page takes a moment, and must not queue behind Browse's first index.

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.page: WhalePage | None = None
        self._image: int | None = None  # an image, since a merge or a split renumbers its whale
        self._arriving = False
        self.search = named(QLineEdit(clearButtonEnabled=True), "Go to whale")
        self.search.setPlaceholderText("Go to an ID, number or alias  (Ctrl+F)")
        self.search.setToolTip("Type what a whale is called, and press Enter")
        self.search.setFixedWidth(280)
        self.search.returnPressed.connect(self._look_up)
        self._name, self._summary = label(kind="title"), label(kind="quiet", wrap=True)
        self._verdict = label(kind="verdict", wrap=True)
        self._name.setMaximumWidth(420)
        self._summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.history = HistoryStrip()
        self.images, self.links = ImagesSection(session), LinksSection(session)
        self.positions, self.lengths = PositionsSection(), LengthsSection()
        self._sections: tuple[_Section, ...] = (
            self.images,
            self.links,
            self.positions,
            self.lengths,
        )
        self.tabs = named(QTabWidget(), "Sections")
        for section in self._sections:
            self.tabs.addTab(section, "")
            section.chosen.connect(self._go)
        self.history.chosen.connect(self._go)
        self._how = label(_HOW, "strong", wrap=True)
        self._how.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._body = QStackedWidget()
        self._body.addWidget(self._how)
        facts = row(self._verdict, self.history, grow=self.history)
        self._body.addWidget(holder(column(facts, self.tabs, grow=self.tabs)))
        self._verdict.setFixedWidth(290)
        self._back = Command("Find in Browse", self._browse, ("Ctrl+B",), tip="Back to the list")
        top = row(self._name, self._summary, self._back.button(), self.search, grow=self._summary)
        self.set_content(column(top, self._body, grow=self._body))
        self.show_nothing(None)
        self.setFocusProxy(self.search)

    def commands(self) -> list[Command]:
        sections = {"Images": "1", "Links": "2", "Positions": "3", "Lengths": "4"}
        return [
            Command("Go to a whale", self._begin_search, ("Ctrl+F",)),
            self._back,
            *(
                Command(f"Show the {name.lower()}", partial(self._turn_to, place), (key,))
                for place, (name, key) in enumerate(sections.items())
            ),
            *self.images.commands(),
            *self.links.commands(),
            *clear_of_selection(self._picture_commands()),
        ]

    def aim_at(self, subject: object) -> None:
        if isinstance(subject, Image):
            self._image, self._arriving = subject.id, True
            if self.page and self.page.whale != subject.whale:
                self._clear("Opening the whale's page…")  # no key may act on the last whale

    def load(self, snapshot: Snapshot, person: Person) -> WhalePage | None:
        image = self._image
        return None if image is None else whale_page(self.session.catalog, image, person)

    def present(self, data: WhalePage | None) -> None:
        if data is None:
            self._clear("That image is no longer in the catalogue. " * bool(self._image) + _HOW)
            self.search.setFocus()
            return
        self.page = data
        seen = sum(bool(images) for _, images in data.history)
        summary = f"{counted(len(data.images), 'image')} in {counted(seen, 'survey')}."
        summary += f" Also known as {name_some(data.aliases, 8)}." if data.aliases else ""
        self._name.setText(data.snapshot.label(data.whale))
        self._summary.setText(summary)
        self._verdict.setText(data.why)
        restyle(self._verdict, "marked" if data.marked else "verdict")
        self.history.show_page(data)
        for place, section in enumerate(self._sections):
            self.tabs.setTabText(place, section.show_page(data))
            self.tabs.setTabToolTip(place, f"Press {place + 1}")
        self._body.setCurrentIndex(1)
        self.setFocusProxy(self.tabs)
        if self._arriving and self._image:
            self._arriving = False
            self.images.listing.go_to_image(self._image)
            self._turn_to(0)
        elif self.tabs.hasFocus():
            self._turn_to(self.tabs.currentIndex())

    def _clear(self, why: str) -> None:
        self.page = None
        self._name.clear()
        self._summary.clear()
        self._how.setText(why)
        self._body.setCurrentIndex(0)
        self.setFocusProxy(self.search)

    def _go(self, image: Image) -> None:
        if self.page and self.images.listing.go_to_image(image.id):
            self._turn_to(0)
        else:
            self.aim_at(image)
            self.refresh()

    def _look_up(self) -> None:
        if text := self.search.text().strip():
            snapshot = self.session.catalog.snapshot
            self.session.read(lambda: image_called(snapshot(), text), self._go)

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _turn_to(self, place: int) -> None:
        self.tabs.setCurrentIndex(place)
        if self.page and self.isVisible():
            self._sections[place].setFocus()

    def _picture_commands(self) -> list[Command]:
        """Each key works on the pictures of whichever section is showing."""
        single = {own.title: own for own in view_commands(lambda: self.images.pane.view)}

        def run(command: Command) -> None:
            if self.links.isVisible():
                command.run()
            elif self.images.isVisible() and command.title in single:
                single[command.title].run()

        return [replace(own, run=partial(run, own)) for own in self.links.comparison.commands()]

    def _browse(self) -> None:
        self.wants.emit("Browse", self.images.listing.current if self.page else None)
