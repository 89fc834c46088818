"""Choose a survey, a day or a span of images, and give them a camera and altitudes."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox

from estimators.errors import InputError, counted
from workbench.catalog.lengths.altitudes import Exposures, read_exposures
from workbench.catalog.lengths.overview import Overview, Scope
from workbench.catalog.records import day_text
from workbench.gui.screens.scale.forms import Forms
from workbench.gui.screens.scale.page import Page
from workbench.gui.screens.scale.table import ScaleTable, cells
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, label, named, row
from workbench.gui.widgets.listing import Listing
from workbench.gui.widgets.task import run_task


class ImagesPage(Page):
    title = "Images"
    narrowed = Signal(object)  # a Scope

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.listing = Listing(self)
        self.table = ScaleTable(self.listing)
        self.survey, self.day = named(QComboBox(), "Survey"), named(QComboBox(), "Day")
        self.lacking = QCheckBox("Only those without a scale")
        self.lacking.setToolTip("They can be measured, but get no length until they have one.")
        for box, tip in ((self.survey, "List one survey"), (self.day, "List one day")):
            box.setToolTip(tip)
            box.setMinimumWidth(140)
            box.activated.connect(self._narrow)
        self.lacking.clicked.connect(self._narrow)
        self._summary, self._detail = label(kind="strong", wrap=True), label(wrap=True)
        self._count = label(kind="quiet")
        self.listing.moved.connect(self._describe)
        every = self.offer(
            ("Select all", lambda _: self.listing.select_all(), "Ctrl+A", "Shift selects a span")
        )
        actions = (
            ("Give a camera…", Forms.equipment, "C", "And an altimeter. Tilts are read too"),
            ("From EXIF…", Forms.exif, "E", "The height that each picture itself records"),
            ("From a log…", Forms.log, "L", "A DJI flight log or a laser altimeter's, by time"),
            ("Type it…", Forms.typed, "T", "One altitude or tilt for all that are selected"),
            ("Clear…", Forms.clear, "", "Take the reading away, and any typed tilt"),
            ("Grade…", Forms.grade, "G", "Give imported MorphoMetriX measurements a grade"),
        )
        buttons = self.offer(*((t, partial(self._act, f), key, tip) for t, f, key, tip in actions))
        filters = row(self.survey, self.day, self.lacking, every, self._count, grow=every)
        parts = (self._summary, filters, self.table, self._detail, buttons)
        self.setLayout(column(*parts, grow=self.table, margin=6))

    def present(self, data: Overview) -> None:
        super().present(data)
        scope = data.scope
        surveys = [survey.id for survey in data.surveys]
        self.survey.clear()
        self.survey.addItems(["All surveys", *(survey.name for survey in data.surveys)])
        self.survey.setCurrentIndex([None, *surveys].index(scope.survey))
        self.day.clear()
        self.day.addItems(["All days", *map(day_text, data.days)])
        self.day.setCurrentIndex([None, *data.days].index(scope.day))
        self.lacking.setChecked(scope.lacking)
        self._summary.setText(data.summary)
        self.table.empty_text = (
            "Every image here has a scale."
            if scope.lacking and data.days
            else "There are no pictures yet. Import some, or crop them from a camera card."
        )
        self.table.fill(data)
        self.listing.replace(data.images, data.ids, hold_place=True)

    def _narrow(self) -> None:
        if data := self.shown:
            survey = [None, *(own.id for own in data.surveys)][self.survey.currentIndex()]
            day = [None, *data.days][self.day.currentIndex()]
            self.narrowed.emit(Scope(survey, day, self.lacking.isChecked()))

    def _describe(self) -> None:
        self._count.setText(f"{counted(int(self.listing.selected.sum()), 'image')} selected")
        image, data = self.listing.current, self.shown
        if image is None or data is None:
            self._detail.clear()
            return
        scale, parts = data.scales[image.id], []
        if scale.camera:
            parts.append(f"Camera: {scale.camera.name}.")
        if scale.reading_m is not None:
            parts.append(f"Reading: {scale.reading_m:g} m ({scale.reading_from}).")
        if not scale.fault(image):
            altitude = scale.altitude()
            parts.append(f"Altitude: {altitude.metres:.2f} ± {altitude.se:.2f} m.")
            parts += ["Its tilt is not known."] * (scale.tilt is None)
        self._detail.setText(" ".join([f"Image {image.id}.", *parts, cells(data, image)[-1]]))

    def _act(self, form: Callable[[Forms], None], data: Overview) -> None:
        if not (ids := self.listing.selected_ids):
            raise InputError("Select some images first.")
        catalog = self.session.catalog

        def ask(images: Exposures) -> None:
            form(Forms(self, self.session, data.equipment, images, ids))

        read = partial(read_exposures, catalog, ids)
        run_task(self, "Reading pictures", read, ask, self.session.fail)
