"""The questions behind each action on the selected images."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from estimators.errors import InputError, counted
from workbench.catalog.lengths import altitudes
from workbench.catalog.lengths.height_log import HeightLog, TimedLog
from workbench.catalog.lengths.scale import Equipment
from workbench.exchange.dates import AmbiguousDatesError, DateOrder
from workbench.exchange.height_logs import read_height_log
from workbench.exchange.tracks import parse_offset
from workbench.gui.screens.scale.page import chooser
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.fields import GradeField, NumberField, labelled
from workbench.gui.widgets.layout import Part, label, named
from workbench.gui.widgets.mend_form import choice
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog, confirm_action
from workbench.gui.widgets.task import run_task

_KEEP = 0  # no row has this id


@dataclass(frozen=True)
class Forms:
    """`images` has the other whales of the selected images' frames too."""

    parent: QWidget
    session: Session
    held: Equipment
    images: altitudes.Exposures
    selected: Sequence[int]

    def equipment(self) -> None:
        if not self.held.cameras:
            self.session.refused.emit("There is no camera yet. Add one on the Cameras tab.")
            return
        boxes = {}
        for kind, own in (("Camera", self.held.cameras), ("Altimeter", self.held.altimeters)):
            names: dict[str, int | None] = {item.name: item.id for item in own.values()}
            box = chooser(kind, {"(leave as it is)": _KEEP, **names, "(none)": None})
            box.setToolTip(f"The {kind.lower()} that these pictures were taken with.")
            boxes[f"{kind.lower()}_id"] = box
        boxes["camera_id"].setCurrentIndex(int(len(self.held.cameras) == 1))

        def plan() -> Action:
            chosen = {
                k: box.currentData() for k, box in boxes.items() if box.currentData() != _KEEP
            }
            return partial(altitudes.give_equipment, images=self.images, **chosen)

        about = "With no altimeter, a reading is taken as the true altitude."
        self._ask("Give a camera to", plan, about, *boxes.values())

    def exif(self) -> None:
        launch = _launch_field()

        def plan() -> Action:
            return partial(altitudes.take_exif, images=self.images, launch_m=launch.value())

        about = (
            "A DJI drone records its height above take-off, and its gimbal's tilt. Other cameras "
            "record only a GPS altitude, which is poor, and need no launch height."
        )
        self._ask("Altitudes from EXIF for", plan, about, launch)

    def log(self) -> None:
        def chosen(paths: list[Path]) -> None:
            if paths[1:]:
                self.session.refused.emit("Choose one log here. The Import screen takes many.")
            else:
                self._read_log(paths[0], None)

        kinds = "Logs (*.csv *.CSV *.txt *.tsv *.xlsx)"
        dialogs.choose_files(self.parent, "Choose a log", kinds, chosen)

    def typed(self) -> None:
        metres = NumberField("Altitude (m)", "Above the water, as the altimeter read it.")
        tilt = NumberField("Tilt (degrees)", "Off the vertical: 0 is straight down.")

        def plan() -> Action:
            typed = metres.value(), tilt.value()
            return lambda catalog, person: altitudes.type_reading(
                catalog, person, self.images, *typed
            )

        self._ask("Type the altitude of", plan, "What is left empty stays as it is.", metres, tilt)

    def clear(self) -> None:
        action = partial(altitudes.clear_readings, images=self.images)
        confirm_action(self.parent, self.session, "Clear the readings", "Clear", action)

    def grade(self) -> None:
        field = GradeField()

        def plan() -> Action:
            if (grade := field.grade()) is None:
                raise InputError("Choose a lab and grade.")
            return partial(altitudes.grade_imported, ids=self.selected, grade=grade)

        about = "Only imported measurements change. Those made here keep their measurers' grades."
        PreviewDialog(
            self.parent, self.session, "Grade", "Store", plan, [label(about, wrap=True), field]
        )
        field.setFocus()

    def _read_log(self, path: Path, order: DateOrder | None) -> None:
        def failed(error: BaseException) -> None:
            if not isinstance(error, AmbiguousDatesError):
                self.session.fail(error)
                return
            orders = choice("Order of day and month", [own.value for own in DateOrder])
            dialogs.form(
                self.parent,
                "Dates",
                [label(f"In {path.name}, does the day or the month come first?"), orders],
                "Read",
                lambda: self._read_log(path, DateOrder(orders.currentText())),
            )

        run_task(self.parent, "Reading", lambda _: read_height_log(path, order), self._time, failed)

    def _time(self, log: HeightLog) -> None:
        offset, launch = named(QLineEdit(), "Camera's clock ahead by"), _launch_field()
        offset.setPlaceholderText("such as 0, -8:00 or +0:00:12")
        offset.setToolTip("The camera's clock minus the log's, in hours, minutes and seconds.")

        def plan() -> Action:
            timed = TimedLog(log, parse_offset(offset.text()), launch.value())
            return partial(altitudes.take_log, images=self.images, log=timed)

        fields = (offset, launch) if log.above_launch else (offset,)
        self._ask(
            "Altitudes from a log for", plan, " ".join([log.description, *log.notes]), *fields
        )

    def _ask(self, verb: str, plan: Callable[[], Action], about: str, *fields: QWidget) -> None:
        title = f"{verb} {counted(len(self.images), 'image')}"
        if len(self.images) > len(self.selected):
            about += " The other whales of the same frames are included."
        parts: list[Part] = [label(about, wrap=True), labelled(*fields)]
        PreviewDialog(self.parent, self.session, title, "Store", plan, parts)
        fields[0].setFocus()


def _launch_field() -> NumberField:
    return NumberField("Launch height (m)", "From the water up to the camera at take-off.")
