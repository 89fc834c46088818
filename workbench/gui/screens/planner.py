"""Try out a survey before flying it."""

import datetime as dt

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QLineEdit

from estimators.errors import InputError
from workbench.analysis.planning import outlook, read_plan
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets.layout import card, column, holder, label, named, row


class PlannerScreen(Screen[list[str]]):
    title = "Plan"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        year = dt.date.today().year
        self._form = QFormLayout()
        self._typed: tuple[float, float, float, str, str, float, int, float]
        self._abundance = self._number("Whales, calves apart", 17_000, 1, 1e7, 500)
        self._p_star = self._number("Proportion marked, p*", 0.27, 0.001, 1, 0.01)
        self._survival = self._number("Survival", 0.99, 0.001, 1, 0.005)
        self._years = self._text("Survey years", f"{year + 1}, {year + 2}")
        self._images = self._text("Images in each", "1500")
        self._flown = self._number("Of these, already flown", 0, 0, 11, 1)
        self._per_whale = self._number("Images per whale", 1.36, 1, 50, 0.05)
        self._target = self._number("Target CV", 0.15, 0.01, 0.99, 0.01)
        self.headline, self.details = label(kind="strong", wrap=True), label(wrap=True)
        about = label(
            "Give one number of images for every survey, or one for each. The forecast is for "
            "abundance in the last primary period. It takes the population as stable, every whale "
            "as equally easy to photograph, and every match as found, so a real survey does worse.",
            "quiet",
            wrap=True,
        )
        answer = column(card(column(self.headline, self.details)), about, None)
        body = row(holder(self._form, 380), answer, grow=answer)
        self.set_content(column(label("Plan a survey", "title"), body, grow=body))
        self._read_form()

    def load(self, snapshot: Snapshot, person: Person) -> list[str]:
        try:
            return outlook(read_plan(*self._typed[:-1]), self._typed[-1]).sentences()
        except InputError as error:
            return [str(error)]

    def present(self, data: list[str]) -> None:
        self.headline.setText(data[0])
        self.details.setText("\n\n".join(data[1:]))

    def _read_form(self) -> None:
        self._typed = (
            self._abundance.value(),
            self._p_star.value(),
            self._survival.value(),
            self._years.text(),
            self._images.text(),
            self._per_whale.value(),
            int(self._flown.value()),
            self._target.value(),
        )

    def _edited(self) -> None:
        self._read_form()
        self.refresh()

    def _number(
        self, name: str, value: float, least: float, most: float, step: float
    ) -> QDoubleSpinBox:
        box = named(QDoubleSpinBox(), name)
        box.setDecimals(0 if step >= 1 else 3)
        box.setRange(least, most)
        box.setSingleStep(step)
        box.setValue(value)
        box.valueChanged.connect(self._edited)
        self._form.addRow(name, box)
        return box

    def _text(self, name: str, value: str) -> QLineEdit:
        field = named(QLineEdit(value), name)
        field.textEdited.connect(self._edited)
        self._form.addRow(name, field)
        return field
