"""What can be done with the chosen image, the pinned one and the selection."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QPushButton

from workbench.catalog.matching import propose_match
from workbench.catalog.records import Image
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.whale_page.page import by_time
from workbench.gui import mending
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.listing import Listing
from workbench.gui.widgets.pane import Pane

_STRIP = 40  # images either side of the one shown; the whale's page has them all


class Actions:
    def __init__(self, screen: Screen[Any], listing: Listing, comparison: Comparison) -> None:
        self._screen, self._session = screen, screen.session
        self._listing, self._left, self._right = listing, comparison.left, comparison.right
        self._snapshot: Snapshot | None = None
        self._score = Command("Score", self._send_to_score, ("S",), tip="Score the chosen image")
        self._shown = [
            Command("Pin on the left", self._pin, ("P",), tip="Keep this whale, to compare others"),
            Command(
                "Propose as one whale",
                self._propose,
                ("Ctrl+M",),
                tip="Send the pinned and the chosen image to the reviewers",
            ),
            self._score,
            Command("Crop", self._crop, ("Ctrl+R",), tip="Mark the rostrum and the notch again"),
            Command(
                "Mend…",
                self._mend,
                ("F2",),
                tip="For a curator: correct the selected images. You see the effect first",
            ),
            Command(
                "Merge…",
                self._merge,
                ("Ctrl+Shift+M",),
                tip="For a curator: join the pinned and the chosen whale without review",
            ),
        ]

    def commands(self) -> list[Command]:
        unlink = Command("Withdraw or restore this image's imported ID", self._toggle_link)
        measure = Command("Measure this image", self._measure, ("Ctrl+Shift+L",))
        return [*self._shown, measure, unlink]

    def buttons(self) -> list[QPushButton]:
        scored = bool(self._session.protocol.zones)
        return [command.button() for command in self._shown if scored or command is not self._score]

    def follow(self, snapshot: Snapshot) -> None:
        self._snapshot, pinned = snapshot, self._left.view.image
        self.put(self._left, snapshot.images.get(pinned.id) if pinned else None)

    def put(self, pane: Pane, image: Image | None) -> None:
        if image is None or self._snapshot is None:
            pane.show_images("P pins a whale here" if pane is self._left else "", [])
            return
        own = by_time(self._snapshot.roster.whales[image.whale])
        place = [other.id for other in own].index(image.id)
        own = own[max(place - _STRIP, 0) : place + _STRIP]
        names = " = ".join(self._snapshot.names(image.whale)) or self._snapshot.label(image.whale)
        pane.show_images(names, own, min(place, _STRIP))
        pane.choose(image)

    def open_page(self) -> None:
        self._with_chosen(lambda image: self._screen.wants.emit("Whale", image))

    def _with_chosen(self, act: Callable[[Image], object]) -> None:
        if image := self._right.view.image:
            act(image)
        else:
            self._session.refused.emit("Choose an image in the list first.")

    def _with_both(self, act: Callable[[int, int], object]) -> None:
        one, other = self._left.view.image, self._right.view.image
        if one is None or other is None:
            self._session.refused.emit("Pin one whale on the left, then choose the other.")
        else:
            act(one.id, other.id)

    def _pin(self) -> None:
        self._with_chosen(lambda image: self.put(self._left, image))

    def _propose(self) -> None:
        self._with_both(
            lambda one, other: self._session.write(
                lambda catalog, person: propose_match(catalog, person, one, other),
                lambda match: self._session.said.emit(
                    f"Match {match} now waits for its reviewers."
                ),
            )
        )

    def _send_to_score(self) -> None:
        if self._session.protocol.zones:
            self._with_chosen(lambda image: self._screen.wants.emit("Score", image))

    def _measure(self) -> None:
        self._with_chosen(lambda image: self._screen.wants.emit("Measure", image))

    def _crop(self) -> None:
        def send(image: Image) -> None:
            if image.photograph:
                self._screen.wants.emit("Camera card", image)
            else:
                self._session.refused.emit(f"Image {image.id} has no picture to crop.")

        self._with_chosen(send)

    def _mend(self) -> None:
        if selected := self._listing.selected_ids:
            mending.mend_images(self._screen, self._session, selected)
        else:
            self._session.refused.emit("Select the images to mend first.")

    def _merge(self) -> None:
        self._with_both(lambda *two: mending.merge_whales(self._screen, self._session, *two))

    def _toggle_link(self) -> None:
        self._with_chosen(lambda own: mending.toggle_name_link(self._screen, self._session, own.id))
