"""The whale's images by year, with its composites, roles and companions."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from workbench.catalog.composites import Composite, Source
from workbench.catalog.records import Image
from workbench.catalog.whale_page.page import WhalePage
from workbench.gui import mending
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, named, row, table
from workbench.gui.widgets.listing import Listing
from workbench.gui.widgets.pane import Pane
from workbench.gui.widgets.thumbnails import Thumbnails

_MOST = 200  # rows in a table
_SOURCES = {Source.ONE_IMAGE: "one image", Source.SET: "set", Source.PROPOSED: "proposed"}


class ImagesSection(QWidget):
    chosen = Signal(object)  # an image of another whale

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._page: WhalePage | None = None
        self.listing = Listing(self)
        self.grid = named(Thumbnails(self.listing, session.pictures, _caption), "Images by year")
        self.grid.setFixedWidth(360)
        self.pane = Pane(session.pictures, tools=True)
        zones = [zone.value.upper() for zone in session.protocol.zones]
        self.composites = table("Composites", "Survey", *zones, "From")
        self.composites.setToolTip("Set by a person, or proposed from the images' own scores")
        self.composites.setSelectionMode(self.composites.SelectionMode.NoSelection)
        self.companions = table("Seen with", "Year", "Who", "Whale", "Known by")
        self.companions.setToolTip("Double-click a whale, or press Enter, to open its page")
        self.companions.itemActivated.connect(self._open_companion)
        self._roles = label(wrap=True)
        self._split = Command(
            "Split off the selected…",
            self._split_off,
            ("Ctrl+Shift+S",),
            tip="For a curator: make the selected images another whale. You see the effect first",
        )
        scores = (label("Composite scores", "strong"), self.composites) if zones else ()
        family = (label("Roles and companions", "strong"), self._roles, self.companions)
        facts = column(*scores, *family)
        facts.addStretch()
        left = column(self.grid, self._split.button(), grow=self.grid)
        self.setLayout(row(left, self.pane, holder(facts, 360), grow=self.pane, margin=8))
        self.setFocusProxy(self.grid)
        self.listing.moved.connect(self._show_current)

    def commands(self) -> list[Command]:
        return [
            Command("Select all its images", self.listing.select_all, ("Ctrl+A",)),
            Command("Select or deselect this image", self.listing.toggle, ("Ctrl+Space", "Ins")),
            self._split,
        ]

    def show_page(self, page: WhalePage) -> str:
        self._page, images = page, page.images
        self.grid.set_groups([str(image.date.year) for image in images])
        self.listing.replace(np.fromiter(images, object), np.array([image.id for image in images]))
        fill(self.composites, [_composite(page, own) for own in page.composites[:_MOST]])
        roles = dict.fromkeys(f"{i.date.year}: {i.role.label}." for i in images if i.role)
        alone = [] if page.companions else ["No cow, calf or other whale is recorded with it."]
        self._roles.setText(" ".join([*(roles or ["No role is recorded."]), *alone]))
        name = page.snapshot.label
        fill(
            self.companions,
            [
                [str(own.image.date.year), own.relation, name(own.image.whale), own.because]
                for own in page.companions[:_MOST]
            ],
        )
        self.companions.setVisible(not alone)
        return f"Images ({len(images):,})"

    def _show_current(self) -> None:
        if image := self.listing.current:
            file = image.photograph.file_name if image.photograph else image.key
            self.pane.show_images(file, [image])

    def _open_companion(self) -> None:
        if self._page:
            self.chosen.emit(self._page.companions[current_row(self.companions)].image)

    def _split_off(self) -> None:
        if self.isVisible() and (selected := self.listing.selected_ids):
            mending.split_images(self, self._session, selected)
        else:
            self._session.refused.emit("Under Images, select those that are another whale.")


def _caption(image: Image) -> tuple[str, str]:
    return f"Image {image.id}", f"{image.date.day} {image.date:%b} {(image.time or '')[:5]}".strip()


def _composite(page: WhalePage, composite: Composite) -> list[str]:
    snapshot = page.snapshot
    return [
        snapshot.roster.survey_names[composite.survey] if composite.survey else "All",
        *(str(composite.scores.get(zone, "–")) for zone in snapshot.protocol.zones),
        _SOURCES[composite.source] if composite.scores else "unscored",
    ]
