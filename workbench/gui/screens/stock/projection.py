"""The Projection tab: the assessed population's course under a strike limit."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from workbench.exchange.stock_tables import Kind
from workbench.gui.commands import Command
from workbench.gui.screens.stock.assessing import Assessing
from workbench.gui.screens.stock.page import Page
from workbench.gui.widgets.layout import column, holder, label, named, row


class ProjectionTab(QWidget):
    def __init__(self, assessing: Assessing) -> None:
        super().__init__()
        self._assessing = own = assessing
        self.limit = named(QSpinBox(maximum=100_000), "Strikes a year")
        self.years = named(QSpinBox(minimum=1, maximum=500), "Years ahead")
        form = QFormLayout()
        for field, tip in (
            (self.limit, "Every strike is taken to kill a whale."),
            (self.years, "From the year after the last known catch."),
        ):
            field.setToolTip(tip)
            field.setKeyboardTracking(False)
            form.addRow(field.accessibleName(), field)
        self.limit.valueChanged.connect(lambda limit: own.choose(strike_limit=limit))
        self.years.valueChanged.connect(lambda years: own.choose(projection_years=years))
        self.commands = [
            Command("Project", own.run, ("Shift+F5",), tip="Fit the model first, if need be."),
            Command(
                "Use a schedule…",
                lambda: own.ask_table(Kind.STRIKES),
                tip="A table of year and strikes. Each limit holds until the next.",
            ),
            Command(
                "Use a constant limit",
                lambda: own.set_table(Kind.STRIKES, None),
                tip="Stop using the schedule.",
            ),
        ]
        project, use, forget = self.commands
        self._forget = forget.button()
        self.schedule = label(kind="quiet", wrap=True)
        self.page = Page("The projection")
        self.freshness = label(kind="quiet", wrap=True)
        top = row(project.button(primary=True), self.freshness, grow=self.freshness)
        main = column(top, self.page, grow=self.page)
        side = column(form, row(use.button(), self._forget), self.schedule, None)
        layout = row(holder(side, 330), main, grow=main)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        own.changed.connect(self._present)
        own.ran.connect(lambda shown: self.page.show_html(shown.projection))

    def _present(self) -> None:
        own, choices = self._assessing, self._assessing.choices
        with QSignalBlocker(self.limit), QSignalBlocker(self.years):
            self.limit.setValue(round(choices.strike_limit))
            self.years.setValue(choices.projection_years)
        schedule = choices.tables.get(Kind.STRIKES)
        self.limit.setEnabled(not schedule)
        self._forget.setEnabled(bool(schedule))
        self.schedule.setText(f"The limits come from {schedule.name}." if schedule else "")
        if not own.shown:
            self.freshness.setText("Press Project. It uses the choices of the Assessment tab.")
        elif own.fit_is_current and own.shown.run.choices.same_limits(choices):
            self.freshness.setText("")
        else:
            self.freshness.setText(
                "The choices or the catalogue have changed since. Project again."
            )
