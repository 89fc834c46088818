"""Opening a card, and moving through its passes and frames."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QComboBox, QListWidget, QPlainTextEdit, QSizePolicy

from estimators.errors import counted
from workbench.catalog.card.cropping import place_images
from workbench.catalog.card.frames import GAP_SECONDS, Card, Frame, read_card
from workbench.catalog.card.places import Flight
from workbench.catalog.card.progress import (
    FramedWhale,
    is_set_aside,
    recognise,
    stored_frame,
    toggle_aside,
    whales_in,
)
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.card.flight_form import FlightForm
from workbench.gui.screens.card.frame_feed import FrameFeed
from workbench.gui.screens.card.frame_view import FrameView
from workbench.gui.screens.card.position import OpenCard
from workbench.gui.screens.card.strip import Strip
from workbench.gui.screens.card.whales import WhalePanel
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, row, unfocused
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress

_Done = tuple[OpenCard, Mapping[Frame, Sequence[FramedWhale]], set[Frame]] | None
_GAPS = (2, 5, GAP_SECONDS, 30, 60, 120, 300)
_PANS = {"Left": (1, 0), "Right": (-1, 0), "Up": (0, 1), "Down": (0, -1)}
_INVITATION = (
    "Open a camera card, or any folder of uncropped frames.\n\nThe frames are grouped into passes. "
    "Choose the best of each, then click every whale's rostrum and fluke notch.\nOnly the frames "
    "that you crop are copied into the catalogue, and the card is never changed."
)


class CardScreen(Screen[_Done]):
    title = "Camera card"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.open: OpenCard | None = None  # the card, or one stored frame that is being recropped
        self._card: OpenCard | None = None
        self._paths: Sequence[Path] = ()
        self.view, self.strip = FrameView(), Strip(session)
        self.whales = WhalePanel(session, self.view)
        self._feed = FrameFeed(self.view, session)
        self.passes = unfocused(named(QListWidget(), "Passes"))
        self.passes.setUniformItemSizes(True)
        self.passes.setAlternatingRowColors(True)
        self.passes.clicked.connect(lambda index: self._enter(index.row()))
        self.strip.picked.connect(self._go)
        self.view.changed.connect(self._prompt)
        self.passes.setSpacing(2)
        self._gap = unfocused(named(QComboBox(), "Pause between passes"))
        self._gap.setToolTip("A longer pause between two frames starts a new pass. Keys: [ and ]")
        self._gap.addItems([f"New pass after {gap} s" for gap in _GAPS])
        self._gap.setCurrentIndex(_GAPS.index(GAP_SECONDS))
        self._gap.currentIndexChanged.connect(self._regroup)
        self._summary, self._step, self._about = label(), label(kind="strong"), label(kind="quiet")
        for long in (self._summary, self._step, self._about):
            long.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._commands = self._make_commands()
        opener, self._flight, self._notes, best, aside, onward = (
            command.button(primary=index == 0) for index, command in enumerate(self._commands[:6])
        )
        self._side = holder(column(self.passes, self._gap, grow=self.passes), 172)
        self._moves = holder(row(best, aside, None, onward))
        middle = column(self._step, self.view, self.strip, self._moves, grow=self.view)
        across = row(self._side, middle, self.whales, grow=middle)
        self._work = holder(column(across, self._about, grow=across))
        self._invitation = label(_INVITATION, "strong", wrap=True)
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        top = row(opener, self._flight, self._notes, self._summary, grow=self._summary)
        body = column(self._invitation, self._work)
        self.set_content(column(top, body, grow=body))

    def _make_commands(self) -> list[Command]:
        """The first six have buttons."""
        folder = partial(dialogs.choose_folder, self, "Open a card", lambda f: self.aim_at([f]))
        files = partial(dialogs.choose_files, self, "Open frames", "Frames (*.*)", self.aim_at)
        return [
            Command("Open a card…", folder, ("Ctrl+I",), tip="Any folder of uncropped frames."),
            Command(
                "Position and altitude…", self._ask_flight, ("T",), tip="Track, launch height."
            ),
            Command("Notes…", self._show_notes, ("I",), tip="Damaged, undated and other files."),
            Command("Sharpest", self._sharpest, ("B",), tip="Go to this pass's sharpest frame."),
            Command("Set aside", self._set_aside, ("X",), tip="This pass has nothing to crop."),
            Command("Next pass", self._onward, ENTER, tip="Go to the next pass that is to do."),
            Command("Open some frames…", files, ("Ctrl+Shift+I",)),
            Command("Read the card again", lambda: self._read(self._paths, again=True), ("F5",)),
            Command("Next frame", partial(self._step_frame, 1), ("Right",), repeats=True),
            Command("Previous frame", partial(self._step_frame, -1), ("Left",), repeats=True),
            Command("Pass below", partial(self._step_pass, 1), ("Down",), repeats=True),
            Command("Pass above", partial(self._step_pass, -1), ("Up",), repeats=True),
            Command("Shorter passes", partial(self._step_gap, -1), ("[",)),
            Command("Longer passes", partial(self._step_gap, 1), ("]",)),
            Command("Take back the first click", self.view.let_go, ("Backspace",)),
            *self.whales.commands,
            Command("Zoom in", partial(self.view.zoom, 1.5), ("+", "="), repeats=True),
            Command("Zoom out", partial(self.view.zoom, 1 / 1.5), ("-",), repeats=True),
            Command("Fit the frame", self.view.fit, ("F",)),
            *(
                Command(
                    f"Pan {key.lower()}",
                    partial(self.view.pan, QPointF(*way) * 80),
                    (f"Shift+{key}",),
                    repeats=True,
                )
                for key, way in _PANS.items()
            ),
        ]

    def commands(self) -> Sequence[Command]:
        return self._commands

    def aim_at(self, subject: object) -> None:
        """Paths to open, or an image of the catalogue to crop. Else the last card comes back."""
        self.open = self._card
        if isinstance(subject, list):
            self._read(subject)
        elif isinstance(subject, Image):
            if (frame := stored_frame(self.session.catalog, subject)) is None:
                self.session.refused.emit(f"Image {subject.id} has no picture to crop.")
                return
            self.open = OpenCard(Card([frame]), {frame: frame.source.sha256})
            self.open.regroup(GAP_SECONDS)
            self.whales.expect(self.open, subject.id)
            self.view.show_picture("Loading…")
            self.view.fit()

    def load(self, snapshot: Snapshot, person: Person) -> _Done:
        if (card := self.open) is None:
            return None
        aside = {frames[0] for frames in card.passes if is_set_aside(snapshot, frames)}
        return card, whales_in(self.session.catalog, card.known), aside

    def present(self, data: _Done) -> None:
        self._invitation.setVisible(data is None)
        self._work.setVisible(data is not None)
        for part in (self._flight, self._side, self.strip, self._moves):
            part.setVisible(data is not None and data[0] is self._card)
        self._notes.setVisible(bool(data and data[0].card.notes))
        self._summary.clear()
        if data is None:
            return
        card = data[0]
        card.whales, card.aside = data[1:]
        self._notes.setText(f"{counted(len(card.card.notes), 'note')}…  (I)")
        if self.passes.count() != len(card.passes):
            self.passes.clear()
            self.passes.addItems(["\n"] * len(card.passes))
        for index, frames in enumerate(card.passes):
            self.passes.item(index).setText(card.pass_text(frames))
        self._summary.setText(
            f"  {sum(map(card.is_done, card.passes)):,} of "
            f"{counted(len(card.passes), 'pass', 'passes')} done, "
            f"{counted(len(card.card.frames), 'frame')}"
            if card is self._card
            else "  A frame from the catalogue. Its scores and matches stay with each image."
        )
        if card.fresh:
            card.fresh = False
            self._enter(card.next_to_do(0) or 0)
        else:
            self._go(card.at_frame)

    def _read(self, paths: Sequence[Path], again: bool = False) -> None:
        def read(progress: Progress) -> OpenCard:
            card = read_card(paths, progress)
            return OpenCard(card, recognise(self.session.catalog, card.frames, progress))

        def take(card: OpenCard) -> None:
            if again and self._card:
                card.flight = self._card.flight
            self.open, self._card, self._paths = card, card, paths
            self.view.show_picture("Loading…")
            self._regroup()

        if paths:
            run_task(self, "Opening the card", read, take, self.session.fail)

    def _regroup(self) -> None:
        if self.open:
            self.open.regroup(_GAPS[self._gap.currentIndex()])
            self.refresh()

    def _enter(self, index: int) -> None:
        """At the first frame that is cropped, or else the sharpest if that is known by now."""
        if (card := self.open) and 0 <= index < len(card.passes):
            card.at_pass, frames = index, card.passes[index]
            cropped = [place for place, frame in enumerate(frames) if frame in card.whales]
            self._go(cropped[0] if cropped else self.strip.sharpest(frames) or 0)
            self.view.fit()

    def _go(self, place: int) -> None:
        if (card := self.open) is None or not 0 <= place < len(card.frames):
            return
        card.at_frame = place
        coming = card.passes[card.at_pass + 1][:30] if card.at_pass + 1 < len(card.passes) else ()
        self.passes.setCurrentRow(card.at_pass)
        self._feed.show(card.frame)
        self.whales.show_frame(card)
        self.strip.show_pass(card.frames, place, card.whales, coming)
        self.session.pictures.prefetch(f.source for f in card.frames[place + 1 : place + 3])
        self._about.setText(card.frame_text())
        self._prompt()

    def _prompt(self) -> None:
        more = "Drag a point to move it, or click another whale's rostrum."
        first = more if self.view.crops else "Click the tip of a whale's rostrum."
        self._step.setText("Now click its fluke notch." if self.view.rostrum else first)

    def _step_frame(self, by: int) -> None:
        self._go(self.open.at_frame + by if self.open else 0)

    def _step_pass(self, by: int) -> None:
        self._enter(self.open.at_pass + by if self.open else 0)

    def _step_gap(self, by: int) -> None:
        self._gap.setCurrentIndex(min(max(self._gap.currentIndex() + by, 0), len(_GAPS) - 1))

    def _sharpest(self) -> None:
        if self.open and (best := self.strip.sharpest(self.open.frames)) is not None:
            self._go(best)

    def _onward(self) -> None:
        if card := self.open:
            if (index := card.next_to_do(card.at_pass + 1)) in (None, card.at_pass):
                self.session.said.emit("No other pass is left to do. Score the images with Ctrl+3.")
            else:
                self._enter(index or 0)

    def _set_aside(self) -> None:
        if (card := self.open) and card is self._card:
            self.session.write(partial(toggle_aside, frames=card.frames))
            if card.frames[0] not in card.aside:
                self._onward()

    def _show_notes(self) -> None:
        if self.open and (notes := self.open.card.notes):
            text = named(QPlainTextEdit("\n".join(notes)), "Notes on the card")
            text.setReadOnly(True)
            dialogs.form(self, "Notes on the card", [text]).resize(760, 380)

    def _ask_flight(self) -> None:
        if (card := self.open) and card is self._card:
            self._form = FlightForm(self, card.card.frames, card.flight, partial(self._fly, card))

    def _fly(self, card: OpenCard, flight: Flight) -> None:
        def place(catalog: Catalog, person: Person) -> int:
            whales = whales_in(catalog, card.known).items()
            places = {w.id: flight.place(frame.exposure) for frame, own in whales for w in own}
            return place_images(catalog, person, places)

        def done(count: int) -> None:
            self.session.said.emit(f"Used for new crops, and for {count:,} made already.")

        card.flight = flight
        self.session.write(place, done)
        self.refresh()
