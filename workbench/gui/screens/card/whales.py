"""The whales of the frame in view: cropping them, their roles and their cows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

from PySide6.QtWidgets import QGridLayout, QLineEdit, QListWidget, QWidget

from estimators.errors import InputError, counted
from workbench.catalog.card.cropping import add_crop, recrop, remove_crop
from workbench.catalog.card.frames import Frame
from workbench.catalog.card.pairs import give_role, link_next_cow
from workbench.catalog.card.progress import whales_in
from workbench.catalog.gate import Catalog
from workbench.catalog.records import Person, Role
from workbench.exchange.dates import parse_iso_date
from workbench.gui.commands import Command
from workbench.gui.screens.card.frame_view import FrameView
from workbench.gui.screens.card.position import OpenCard
from workbench.gui.screens.card.upright import UprightView
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, label, named, unfocused
from workbench.vision.crop import Crop
from workbench.vision.pictures import Picture, inspect_picture

_ROLES = (
    ("Cow", Role.COW_WITH_CALF, "M"),
    ("Calf", Role.CALF, "C"),
    ("Yearling's cow", Role.COW_WITH_YEARLING, "W"),
    ("Yearling", Role.YEARLING, "Y"),
    ("No role", None, "A"),
)
_UNSAVED = 0  # stands for the id of a crop on its way to the catalogue


@dataclass
class _Choice:
    """The worker fills in a new crop's id, so a key pressed straight after it finds its whale."""

    image: int | None = None
    unsaved: Crop | None = None
    settled: bool = False  # its write has succeeded or failed


@lru_cache(maxsize=4)
def _inspected(frame: Frame) -> Picture:
    return inspect_picture(frame.path)


class WhalePanel(QWidget):
    def __init__(self, session: Session, view: FrameView) -> None:
        super().__init__()
        self._session, self._view = session, view
        self._open: OpenCard | None = None
        self._frame: Frame | None = None
        self._choice = _Choice()
        self.list = unfocused(named(QListWidget(), "Whales in this frame"))
        self.list.setFixedHeight(76)
        self.list.clicked.connect(lambda index: self._choose_row(index.row()))
        view.drawn.connect(self._add)
        view.moved.connect(self._move)
        view.picked.connect(self.choose)
        session.rewound.connect(self._settle)
        roles = [
            Command(title, partial(self._give, role), (key,), tip=_role_tip(role))
            for title, role, key in _ROLES
        ]
        others = [
            Command("Other cow", self._link, ("L",), tip="Link to the next cow of this pass."),
            Command("Swap ends", self._swap, ("S",), tip="For a whale that is upside down."),
            Command("Remove", self._remove, ("Del",), tip="Remove this crop. Undo restores it."),
        ]
        self.commands = [*roles, *others, Command("Next whale of the frame", self._next, ("N",))]
        buttons = QGridLayout()
        buttons.setSpacing(4)
        for index, command in enumerate([*roles, *others]):
            buttons.addWidget(command.button(), *divmod(index, 2))
        self.upright = UprightView(view)
        self.setLayout(column(self.upright, self.list, buttons, grow=self.upright))
        self.setFixedWidth(max(260, buttons.sizeHint().width()))

    def show_frame(self, card: OpenCard) -> None:
        if card.frame is not self._frame:
            self._choice = _Choice()
            self._view.let_go()
        self._open, self._frame = card, card.frame
        ids, choice, view = [whale.id for whale in card.in_frame], self._choice, self._view
        if choice.image in ids or choice.settled:
            choice.unsaved = None
        if choice.image not in ids and not choice.unsaved:
            self._choice = choice = _Choice(ids[-1] if ids else None)
        view.crops = {whale.id: whale.crop for whale in card.in_frame if whale.crop}
        view.crops |= {_UNSAVED: choice.unsaved} if choice.unsaved else {}
        view.captions = {whale.id: card.whale_text(whale) for whale in card.in_frame}
        view.chosen = _UNSAVED if choice.unsaved else choice.image
        self.list.clear()
        self.list.addItems(list(view.captions.values()))
        self.list.setCurrentRow(ids.index(choice.image) if choice.image in ids else -1)
        view.update()
        self.upright.update()

    def choose(self, image: int) -> None:
        if self._open and image != _UNSAVED:
            self._choice = _Choice(image)
            self.show_frame(self._open)

    def expect(self, card: OpenCard, image: int) -> None:
        """Choose an image of a frame whose whales have yet to be loaded."""
        self._open, self._frame, self._choice = None, card.frame, _Choice(image)
        self._view.let_go()

    def _settle(self) -> None:
        self._choice.settled = True

    def _choose_row(self, row: int) -> None:
        if self._open and (whales := self._open.in_frame):
            self.choose(whales[row % len(whales)].id)

    def _next(self) -> None:
        self._choose_row(self.list.currentRow() + 1)

    def _add(self, crop: Crop) -> None:
        if (card := self._open) is None:
            return
        frame, prefer = card.frame, self._choice.image
        if not (frame.exposure.taken or card.in_frame):
            self._ask_date(card, partial(self._save, card, frame, crop, prefer))
        else:
            self._save(card, frame, crop, prefer)

    def _save(self, card: OpenCard, frame: Frame, crop: Crop, prefer: int | None) -> None:
        self._choice = choice = _Choice(unsaved=crop)
        place, undated = card.flight.place(frame.exposure), card.undated

        def save(catalog: Catalog, person: Person) -> int:
            picture = _inspected(frame)
            if picture.exposure.taken != frame.exposure.taken and frame not in card.known:
                raise InputError(f"{frame.path} has changed. Read the card again (F5).")
            card.known[frame] = picture.sha256
            choice.image = add_crop(catalog, person, picture, crop, place, undated, prefer)
            return choice.image

        def saved(image: int) -> None:
            choice.settled = True
            self._session.said.emit(f"Saved image {image}.")

        self._session.write(save, saved)
        self.show_frame(card)

    def _ask_date(self, card: OpenCard, then: Callable[[], None], why: str = "") -> None:
        field = named(QLineEdit(str(card.undated or "")), "Date")
        field.setPlaceholderText("2011-04-19")

        def given() -> None:
            try:
                card.undated = parse_iso_date(field.text())
            except InputError as error:
                return self._ask_date(card, then, f"{error} ")
            return then() if card.undated else self._ask_date(card, then)

        words = f"{why}{card.frame.name} has no date in its EXIF. On what day was it taken?"
        dialogs.form(self, "The frame's date", [label(words, wrap=True), field], "Crop", given)
        field.setFocus()

    def _act(
        self, action: Callable[[Catalog, Person, int, list[int]], int | None], what: str = ""
    ) -> None:
        """Do something to the chosen whale, given the ids of all those in its pass."""
        card, choice = self._open, self._choice
        if card is None or not (choice.image or choice.unsaved):
            self._session.said.emit("Crop a whale first: click its rostrum, then its fluke notch.")
            return
        frames = card.frames

        def work(catalog: Catalog, person: Person) -> int | None:
            whales = whales_in(catalog, {f: card.known[f] for f in frames if f in card.known})
            nearby = [whale.id for own in whales.values() for whale in own]
            return action(catalog, person, choice.image, nearby) if choice.image else None

        def done(lost: int | None) -> None:
            rings = f" Removed {counted(lost, 'ring')} outside the new crop." if lost else ""
            self._session.said.emit(what + rings)

        self._session.write(work, done)

    def _move(self, _: int, crop: Crop) -> None:
        self._act(lambda c, person, image, _: recrop(c, person, image, crop), "Crop saved.")

    def _swap(self) -> None:
        view = self._view
        if view.chosen is not None and (crop := view.crops.get(view.chosen)):
            view.crops[view.chosen] = swapped = Crop(crop.notch, crop.rostrum)
            self._move(view.chosen, swapped)

    def _give(self, role: Role | None) -> None:
        self._act(lambda c, person, image, nearby: give_role(c, person, image, role, nearby))

    def _link(self) -> None:
        self._act(link_next_cow)

    def _remove(self) -> None:
        self._act(lambda c, person, image, _: remove_crop(c, person, image), "Crop removed.")


def _role_tip(role: Role | None) -> str:
    return f"Record this whale as a {role.label}." if role else "Neither a cow nor her young."
