"""The choices of an analysis, as a form."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSpinBox, QTreeWidgetItem, QWidget

from estimators.errors import InputError
from estimators.screening import GIVENS_ORDERS
from workbench.analysis.occasions import default_periods, primary_periods
from workbench.analysis.options import Options
from workbench.catalog.records import Survey
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.widgets.layout import column, label, named, row, table

_SCOPES = {"In earlier periods": "earlier", "In every period": "all", "None": "none"}


class Choices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._snapshot: Snapshot | None = None
        self.rows: dict[Survey, tuple[QCheckBox, QSpinBox, QCheckBox]] = {}
        self._surveys = table("Surveys", "Survey", "Use", "Period", "For p*")
        self._surveys.setSelectionMode(self._surveys.SelectionMode.NoSelection)
        self.pool = QCheckBox("Pool p* by inverse variance")
        self.pool.setToolTip("Otherwise the images of the chosen surveys are taken together.")
        self.recompute = QCheckBox("Recompute the cows' weights")
        self.recompute.setToolTip("From this catalogue's images per whale, not the protocol's.")
        self.order = named(QComboBox(), "Screening order")
        self.covariates = named(QComboBox(), "Covariates")
        for words, scope in _SCOPES.items():
            self.covariates.addItem(words, scope)
        self.replicates = named(QSpinBox(maximum=100_000, singleStep=200), "Bootstrap replicates")
        self.seed = named(QSpinBox(maximum=2**31 - 1), "Random seed")
        self._form = QFormLayout()
        for field in (self.order, self.covariates, self.replicates, self.seed):
            self._form.addRow(field.accessibleName(), field)
        about = label(
            "Surveys with one period number form a primary period, in which the population is "
            "taken as closed. Never take p* from a survey that sought out marked whales.",
            "quiet",
            wrap=True,
        )
        reset = Command("Back to the defaults", self._reset).button()
        parts = (self._surveys, about, self.pool, self.recompute, self._form, row(reset, None))
        self.setLayout(column(label("Choices", "strong"), *parts, grow=self._surveys))

    def present(self, snapshot: Snapshot, options: Options) -> None:
        self._snapshot = snapshot
        surveys = snapshot.roster.surveys
        try:
            periods = primary_periods(snapshot, options)
        except InputError:  # surveys have come or gone since the choices were stored
            periods = default_periods([s for s in surveys if s.name not in options.leave_out])
        number = {survey: k for k, period in enumerate(periods, 1) for survey in period}
        for_p_star = options.p_star_surveys or [survey.name for survey in number][-1:]
        self._surveys.clear()
        self.rows = {}
        latest = 1
        for survey in surveys:
            latest = number.get(survey, latest)
            self.rows[survey] = (
                named(QCheckBox(), f"Use {survey.name}"),
                named(QSpinBox(minimum=1, value=latest), f"Period of {survey.name}"),
                named(QCheckBox(), f"p* from {survey.name}"),
            )
            self.rows[survey][0].setChecked(survey in number)
            self.rows[survey][2].setChecked(survey.name in for_p_star)
            item = QTreeWidgetItem(self._surveys, [survey.name])
            for place, widget in enumerate(self.rows[survey], 1):
                self._surveys.setItemWidget(item, place, widget)
        zoned = bool(snapshot.protocol.zones)
        self._surveys.setColumnHidden(3, not zoned)
        for box, value in (
            (self.pool, options.pool_p_star),
            (self.recompute, options.recompute_weights),
        ):
            box.setChecked(value)
            box.setVisible(zoned)
        own, used = snapshot.protocol.rules.order, options.rules(snapshot.protocol).order
        self.order.clear()
        for order in dict.fromkeys([own, used, *(o for o in GIVENS_ORDERS if set(o) == set(own))]):
            self.order.addItem(", ".join(zone.value.upper() for zone in order))
        self.order.setCurrentIndex(used != own)
        self._form.setRowVisible(self.order, zoned)
        self.covariates.setCurrentIndex(self.covariates.findData(options.covariates))
        self.replicates.setValue(options.replicates)
        self.seed.setValue(min(options.seed, self.seed.maximum()))

    def options(self) -> Options:
        """What equals the default is left unset, so that it follows the catalogue as it grows."""
        used = [survey for survey, (use, _, _) in self.rows.items() if use.isChecked()]
        numbers = sorted({self.rows[survey][1].value() for survey in used})
        periods = [[s for s in used if self.rows[s][1].value() == number] for number in numbers]
        for_p_star = [survey for survey, (_, _, box) in self.rows.items() if box.isChecked()]
        chosen = tuple(tuple(survey.name for survey in period) for period in periods)
        order = self.order.currentText().lower().split(", ")
        return Options(
            leave_out=tuple(survey.name for survey in self.rows if survey not in used),
            periods=() if periods == default_periods(used) else chosen,
            p_star_surveys=() if for_p_star == used[-1:] else tuple(s.name for s in for_p_star),
            pool_p_star=self.pool.isChecked(),
            recompute_weights=self.recompute.isChecked(),
            screening_order=tuple(order if self.order.currentIndex() > 0 else ()),
            covariates=self.covariates.currentData(),
            replicates=self.replicates.value(),
            seed=self.seed.value(),
        )

    def _reset(self) -> None:
        if self._snapshot:
            self.present(self._snapshot, Options())
