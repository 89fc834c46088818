"""The Score screen's commands for looking at examples, and the curator's for choosing them."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from estimators.scores import Quality
from workbench.catalog.examples import Examples, add_example, load_examples, remove_example
from workbench.catalog.records import Image
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.examples import ExamplePanel
from workbench.gui.widgets.layout import current_row, fill, label, table
from workbench.gui.widgets.score_pad import ScorePad


class ExampleChooser(QObject):
    """`offer` stores the image on show and gives it, or says why it cannot be an example."""

    def __init__(self, session: Session, pad: ScorePad, offer: Callable[[], Image | str]) -> None:
        super().__init__(pad)
        self._session, self._pad, self._offer = session, pad, offer
        self.panel = ExamplePanel(session.pictures)
        self.panel.hide()
        tip = "Show the curator's examples of each grade, for the zone and scale being scored"
        self.toggle = Command("Examples", self._toggle, ("E",), tip=tip)
        pad.moved.connect(self._draw)

    def commands(self) -> list[Command]:
        return [
            self.toggle,
            Command("More examples of each grade", self._turn, ("Shift+E",)),
            Command("Examples of the other scale", self._other_scale, ("S",)),
            Command("Make this image an example", self._add, ("Shift+A",)),
            Command("Remove an example…", self._remove, ("Delete", "Shift+D")),
        ]

    def present(self, examples: Examples) -> None:
        self.panel.examples = examples
        self._draw()

    def reload(self) -> None:
        catalog = self._session.catalog
        self._session.read(lambda: load_examples(catalog, catalog.snapshot()), self.present)

    def _draw(self) -> None:
        if not self.panel.isHidden() and self._session.protocol.zones:
            self.panel.show_scale(self._pad.zone, self._pad.scale)

    def _toggle(self) -> None:
        self.panel.setVisible(self.panel.isHidden())
        self._draw()

    def _open(self) -> None:
        self.panel.show()
        self._draw()

    def _turn(self) -> None:
        self.panel.turn += 1
        self._open()

    def _other_scale(self) -> None:
        self._pad.switch_scale()
        self._open()

    def _add(self) -> None:
        if isinstance(image := self._offer(), str):
            self._session.refused.emit(image)
        elif (score := image.scores.get(zone := self._pad.zone)) is None:
            self._session.refused.emit(f"Give the {zone.label} both its scores first.")
        else:
            grade = score.quality if self._pad.scale is Quality else score.identifiability
            self._session.write(
                lambda catalog, person: add_example(catalog, person, image.id, zone, grade),
                self._changed,
            )

    def _remove(self) -> None:
        if not self._pad.isVisible():
            return
        zone, scale = self._pad.zone, self._pad.scale
        what = f"{zone.label} {scale.__name__.lower()}"
        if not (listed := self.panel.of(zone, scale)):
            self._session.refused.emit(f"There is no example of {what} to remove.")
            return
        choice = table("Examples", "Grade", "Image")
        fill(choice, [[grade.value, f"Image {image.id}, {image.when}"] for grade, image in listed])

        def remove() -> None:
            grade, image = listed[current_row(choice)]
            self._session.write(
                lambda catalog, person: remove_example(catalog, person, image.id, zone, grade),
                self._changed,
            )

        about = label(f"Examples of {what}. The image keeps its scores.", wrap=True)
        dialogs.form(self._pad, "Remove an example", [about, choice], "Remove", remove)
        choice.setFocus()

    def _changed(self, what: str) -> None:
        self._session.said.emit(what)
        self.panel.show()
        self.reload()
