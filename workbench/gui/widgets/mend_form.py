"""The fields for mending many images at once. Only what is ticked is changed."""

import datetime as dt
import re
from collections.abc import Sequence

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QGridLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from estimators.errors import InputError
from estimators.scores import Identifiability, Quality, ZoneScore
from workbench.catalog.mending import Mend
from workbench.catalog.records import Image, Role
from workbench.catalog.snapshot import Snapshot
from workbench.gui.widgets.layout import holder, named, row

_ROLES = [None, *Role]


class MendForm(QWidget):
    """The fields start at the values of `first`."""

    def __init__(self, snapshot: Snapshot, first: Image) -> None:
        super().__init__()
        self._zones = snapshot.protocol.zones
        self.date = day_field("New date", first.date)
        self.days = named(QSpinBox(), "Days to add")
        self.days.setRange(-40_000, 40_000)
        self.clock = named(QLineEdit(), "Hours and minutes to add")
        self.clock.setPlaceholderText("such as +1:00 or -8:30")
        self.survey = survey_field(snapshot, snapshot.roster.survey_names[first.survey])
        self.role = choice("New role", [role.label if role else "none" for role in _ROLES])
        self.role.setCurrentIndex(_ROLES.index(first.role))
        self.zone = choice("Zone", [zone.label for zone in self._zones])
        self.quality = choice("Quality", [grade.value for grade in Quality])
        self.marks = choice("Identifiability", [grade.value for grade in Identifiability])
        self.how = choice("Add or replace", ["add", "replace with"])
        self.notes = named(QLineEdit(), "Text of the notes")
        rows: dict[str, tuple[str, list[QWidget]]] = {
            "Set the date": ("Give them all one date, and keep their times", [self.date]),
            "Shift by days": ("A negative number makes them earlier", [self.days]),
            "Shift the clock": ("For a camera set wrong. It carries over midnight", [self.clock]),
            "Survey": ("Choose a survey, or type the name of a new one", [self.survey]),
            "Role": ("A calf is left out of the estimate", [self.role]),
            "Score": ("A zone, its quality and its marks", [self.zone, self.quality, self.marks]),
            "Notes": ("Add to each image's notes, or replace them", [self.how, self.notes]),
        }
        self.ticks = {title: QCheckBox(title) for title in rows}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for place, (title, (tip, widgets)) in enumerate(rows.items()):
            if title == "Score" and not self._zones:
                continue
            fields = holder(row(*widgets))
            fields.setEnabled(False)
            self.ticks[title].toggled.connect(fields.setEnabled)
            for side, widget in enumerate((self.ticks[title], fields)):
                widget.setToolTip(tip)
                grid.addWidget(widget, place, side)

    def mend(self) -> Mend:
        on = {title for title, tick in self.ticks.items() if tick.isChecked()}
        score = ZoneScore.parse(f"{self.quality.currentText()} {self.marks.currentText()}")
        return Mend(
            date=day_of(self.date) if "Set the date" in on else None,
            days=self.days.value() if "Shift by days" in on else 0,
            clock=_shift(self.clock.text()) if "Shift the clock" in on else dt.timedelta(),
            survey=self.survey.currentText() if "Survey" in on else None,
            sets_role="Role" in on,
            role=_ROLES[self.role.currentIndex()],
            scores={self._zones[self.zone.currentIndex()]: score} if "Score" in on else {},
            notes=self.notes.text() if "Notes" in on else None,
            replaces_notes=self.how.currentIndex() == 1,
        )


def choice(name: str, items: Sequence[str]) -> QComboBox:
    box = named(QComboBox(), name)
    box.addItems(items)
    return box


def survey_field(snapshot: Snapshot, shown: str) -> QComboBox:
    box = choice("Name of the survey", [survey.name for survey in snapshot.roster.surveys])
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setCompleter(None)  # type: ignore[arg-type]  # a new '2011' must not become '2011 autumn'
    box.setCurrentText(shown)
    return box


def day_field(name: str, day: dt.date) -> QDateEdit:
    field = named(QDateEdit(QDate(day.year, day.month, day.day)), name)
    field.setLocale(QLocale(QLocale.Language.English))
    field.setDisplayFormat("d MMM yyyy")
    field.setCalendarPopup(True)
    field.setMinimumWidth(field.fontMetrics().horizontalAdvance("30 May 2000") + 44)
    return field


def day_of(field: QDateEdit) -> dt.date:
    day = field.date()
    return dt.date(day.year(), day.month(), day.day())


def _shift(text: str) -> dt.timedelta:
    found = re.fullmatch(r"([-+−]?)\s*(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", text.strip())
    if not found:
        raise InputError(f"A shift of the clock is written like +1:00 or -8:30:15, not '{text}'.")
    size = dt.timedelta(hours=int(found[2]), minutes=int(found[3]), seconds=int(found[4] or 0))
    return -size if found[1] in ("-", "−") else size
