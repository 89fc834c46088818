"""The Assessment tab: the choices and tables on the left, and what the model says on the right."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHeaderView,
    QSpinBox,
    QWidget,
)

from workbench.analysis.stock.choices import SCENARIOS, Choices, Feed
from workbench.exchange.stock_tables import Kind
from workbench.gui.commands import Command
from workbench.gui.screens.stock.assessing import Assessing
from workbench.gui.screens.stock.page import Page
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, named, row, table

_KINDS = [kind for kind in Kind if kind is not Kind.STRIKES]
_FEEDS = {
    Feed.NONE: "Nothing",
    Feed.BOTH: "Abundance and lengths",
    Feed.ABUNDANCE: "Abundance",
    Feed.LENGTHS: "Lengths",
}


def _source(choices: Choices, kind: Kind) -> str:
    name = choices.tables[kind].name if kind in choices.tables else kind.form.usual
    if kind is Kind.ABUNDANCES:
        name = "the census" if choices.census_series else name
        return name + ", catalogue" * (choices.feed in (Feed.BOTH, Feed.ABUNDANCE))
    composition = {"length": Kind.LENGTHS, "age": Kind.AGES}.get(choices.scenario, Kind.PROPORTIONS)
    if kind in (Kind.PROPORTIONS, Kind.LENGTHS, Kind.AGES) and kind is not composition:
        return f"unused: {name}" if kind in choices.tables else "not in this scenario"
    if kind in (Kind.PROPORTIONS, Kind.LENGTHS) and choices.feed in (Feed.BOTH, Feed.LENGTHS):
        return "the catalogue, if measured"
    return name


class AssessmentTab(QWidget):
    def __init__(self, assessing: Assessing) -> None:
        super().__init__()
        self._assessing = own = assessing
        self.scenario = named(QComboBox(), "Scenario")
        self.scenario.addItems(list(SCENARIOS.values()))
        self.feed = named(QComboBox(), "From this catalogue")
        self.feed.addItems(list(_FEEDS.values()))
        self.size_of_lengths = named(
            QSpinBox(maximum=10**6, singleStep=100), "Lengths' sample size"
        )
        self.size_of_lengths.setSpecialValueText("Default")
        self.multiplier = named(QDoubleSpinBox(), "Ages' SEs times")
        self.multiplier.setRange(0.01, 100)
        self.seed = named(QSpinBox(maximum=2**31 - 1), "Random seed")
        self.census = QCheckBox("Take the abundances from the Census tab")
        self.census.setToolTip("The series fitted there takes the place of the table's.")
        self.in_report = QCheckBox("Include in the one-click report")
        self.in_report.setToolTip("With its projection. Only a curator can change this.")
        self._form = QFormLayout()
        for field, tip in (
            (self.scenario, "What the model is fitted to, besides the abundances."),
            (self.feed, "Its abundance joins the series. Its lengths replace the published ones."),
            (self.size_of_lengths, "Effective: the paper's 2,000, or the catalogue's bootstrap's."),
            (self.multiplier, "Above 1, the ages of the catch weigh less."),
            (self.seed, "The same seed gives the same result."),
        ):
            field.setToolTip(tip)
            self._form.addRow(field.accessibleName(), field)
        for spin in (self.size_of_lengths, self.multiplier, self.seed):
            spin.setKeyboardTracking(False)
        self.scenario.currentIndexChanged.connect(lambda k: own.choose(scenario=[*SCENARIOS][k]))
        self.feed.currentIndexChanged.connect(lambda k: own.choose(feed=[*_FEEDS][k]))
        self.size_of_lengths.valueChanged.connect(
            lambda size: own.choose(length_sample_size=size or None)
        )
        self.multiplier.valueChanged.connect(lambda by: own.choose(age_se_multiplier=by))
        self.seed.valueChanged.connect(lambda seed: own.choose(seed=seed))
        self.census.toggled.connect(lambda on: own.choose(census_series=on))
        self.in_report.toggled.connect(lambda on: own.choose(in_report=on))

        self.tables = table("The assessment's tables", "Table", "From")
        self.tables.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.tables.itemActivated.connect(lambda: own.ask_table(self._kind))
        self.commands = [
            Command("Assess", partial(own.run, afresh=True), ("F5",), tip="Fit the model."),
            Command("Export the assessment…", own.ask_export, tip="As PDF, HTML, Excel and JSON."),
            Command(
                "Use my table…",
                lambda: own.ask_table(self._kind),
                tip="Replace the chosen table with a file of yours.",
            ),
            Command(
                "Back to the default",
                lambda: own.set_table(self._kind, None),
                tip="Stop using your file for the chosen table.",
            ),
            Command("Write the examples…", own.ask_examples, tip="Every table, as a file to edit."),
        ]
        run, export, *of_tables = self.commands
        use, forget, examples = (command.button() for command in of_tables)
        self.page = Page("The assessment")
        self.freshness = label(kind="quiet", wrap=True)
        side = column(
            *(self._form, self.census, self.tables, row(use, forget), examples, self.in_report),
            grow=self.tables,
        )
        top = row(run.button(primary=True), export.button(), self.freshness, grow=self.freshness)
        main = column(top, self.page, grow=self.page)
        layout = row(holder(side, 330), main, grow=main)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        own.changed.connect(self._present)
        own.ran.connect(lambda shown: self.page.show_html(shown.assessment))

    @property
    def _kind(self) -> Kind:
        return _KINDS[max(current_row(self.tables), 0)]

    def _present(self) -> None:
        own, choices = self._assessing, self._assessing.choices
        fields = self.scenario, self.feed, self.size_of_lengths, self.multiplier, self.seed
        blockers = [QSignalBlocker(field) for field in (*fields, self.census, self.in_report)]
        self.scenario.setCurrentIndex([*SCENARIOS].index(choices.scenario))
        self.feed.setCurrentIndex([*_FEEDS].index(choices.feed))
        self.size_of_lengths.setValue(round(choices.length_sample_size or 0))
        self.multiplier.setValue(choices.age_se_multiplier)
        self.seed.setValue(choices.seed)
        self.census.setChecked(choices.census_series)
        self.in_report.setChecked(choices.in_report)
        for blocker in blockers:
            blocker.unblock()
        self.in_report.setEnabled(own.curator)
        self._form.setRowVisible(self.size_of_lengths, choices.scenario == "length")
        self._form.setRowVisible(self.multiplier, choices.scenario == "age")
        fill(self.tables, [[kind.words, _source(choices, kind)] for kind in _KINDS])
        if not own.shown:
            self.freshness.setText("Choose a scenario and its tables, then press Assess.")
        else:
            stale = "The choices or the catalogue have changed since. Assess again."
            self.freshness.setText("" if own.fit_is_current else stale)
