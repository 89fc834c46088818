"""The search box, the filters and the order of the list."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from estimators.errors import InputError
from estimators.scores import Identifiability, Quality, Zone
from workbench.catalog.browsing.index import Status
from workbench.catalog.browsing.query import Order, Query, days_of
from workbench.catalog.records import Role, Survey
from workbench.gui.commands import Command
from workbench.gui.widgets.layout import column, label, named, row


class Choice(QComboBox):
    """Its values stay in Python: Qt would turn some enums into plain numbers or text."""

    def __init__(self, name: str, tip: str, values: Mapping[str, object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.values = list(values.values())
        self.addItems(list(values))

    @property
    def value(self) -> Any:
        return self.values[self.currentIndex()]


class Filters(QWidget):
    changed = Signal()

    def __init__(self, zones: Sequence[Zone]) -> None:
        super().__init__()
        self.search = named(QLineEdit(clearButtonEnabled=True), "Search")
        self.search.setPlaceholderText("Search: whale, alias, survey, date, role or file  (Ctrl+F)")
        self.search.setToolTip("Lists the images that have every word you type")
        self.first_day, self.last_day = _day("From date"), _day("To date")
        self.survey = Choice("Survey", "Only this survey's images", {"Any survey": None})
        self.zone = Choice(
            "Zone",
            "The zone that must have the quality and the marks",
            {"Any zone": None} | {zone.label.capitalize(): zone for zone in zones},
        )
        self.quality = Choice(
            "Quality",
            "The image's own quality score",
            {"Any quality": None} | {f"Quality {q.value}{_or_better(q)}": q for q in Quality},
        )
        self.marks = Choice(
            "Identifiability",
            "The image's own identifiability score",
            {"Any marks": None} | {f"Marks {m.value}{_or_better(m)}": m for m in Identifiability},
        )
        roles = {role.label.capitalize(): frozenset({role}) for role in Role}
        self.role = Choice(
            "Role",
            "The whale's role in the image",
            {"Any role": None, **roles, "No role": frozenset({None})},
        )
        self.marked = Choice(
            "Marked",
            "Whether the whale, over all its images, is screened as marked",
            {"Marked or not": None, "Marked": True, "Not marked": False},
        )
        statuses = [status for status in Status if zones or status is not Status.UNSCORED]
        self.status = Choice(
            "Status",
            "Matched: a verified match or a merge joins some of the whale's images",
            {"Any status": None} | {status.label.capitalize(): status for status in statuses},
        )
        orders = {f"By {order.value.lower()}": order for order in Order}
        self.order = Choice("Order", "What the list is sorted by", orders)
        self.descending = QCheckBox("Reversed")
        self.descending.setToolTip("Sort the other way round")
        self.reset = Command("Show all", self.clear, ("Ctrl+Shift+F",), tip="Clear every filter")
        scored = (self.zone, self.quality, self.marks)
        self._texts = (self.search, self.first_day, self.last_day)
        self._choices = (self.survey, *scored, self.role, self.marked, self.status)
        dates = (label("From"), self.first_day, label("to"), self.last_day)
        ordering = (self.order, self.descending, self.reset.button())
        layout = column(row(self.search, *dates, *ordering, grow=self.search), row(*self._choices))
        layout.setSpacing(5)
        self.setLayout(layout)
        for choice in () if zones else scored:
            choice.hide()
        for text in self._texts:
            text.textChanged.connect(self.changed)
        for choice in (*self._choices, self.order):
            choice.currentIndexChanged.connect(self.changed)
        self.descending.toggled.connect(self.changed)

    def query(self) -> Query:
        first, last = self.first_day.text().strip(), self.last_day.text().strip()
        query = Query(
            self.search.text(),
            self.survey.value,
            days_of(first)[0] if first else None,
            days_of(last)[1] if last else None,
            self.zone.value,
            self.quality.value,
            self.marks.value,
            self.role.value,
            self.marked.value,
            self.status.value,
            self.order.value,
            self.descending.isChecked(),
        )
        if query.first_day and query.last_day and query.first_day > query.last_day:
            raise InputError(f"The dates run backwards: {first} is after {last}.")
        return query

    def offer(self, surveys: Sequence[Survey]) -> None:
        """If the chosen survey has gone, all are shown."""
        box, chosen = self.survey, self.survey.value
        values: list[object] = [None, *(survey.id for survey in surveys)]
        names = [survey.name for survey in surveys]
        if values != box.values or names != [box.itemText(i) for i in range(1, box.count())]:
            box.blockSignals(True)
            box.clear()
            box.values = values
            box.addItems(["Any survey", *names])
            box.setCurrentIndex(values.index(chosen) if chosen in values else 0)
            box.blockSignals(False)

    def clear(self) -> None:
        for text in self._texts:
            text.clear()
        for choice in self._choices:
            choice.setCurrentIndex(0)


def _or_better(grade: Quality | Identifiability) -> str:
    return " or better" if grade.rank else ""


def _day(name: str) -> QLineEdit:
    edit = named(QLineEdit(), name)
    edit.setPlaceholderText("yyyy-mm-dd")
    edit.setToolTip("A year, a month or a day: 2011, 2011-04 or 2011-04-19")
    edit.setFixedWidth(edit.fontMetrics().horizontalAdvance("yyyy-mm-dd") + 20)
    return edit
