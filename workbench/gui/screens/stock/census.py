"""The Census tab: the curator's table on the left, and what comes of it on the right."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from estimators.census.years import CensusYear
from estimators.errors import InputError
from workbench.analysis.census.choices import (
    CensusChoices,
    change_census,
    published_rows,
    stored_census,
)
from workbench.catalog.snapshot import Snapshot
from workbench.exchange.census import read_census, write_census, write_series
from workbench.gui.commands import Command
from workbench.gui.screens.stock.census_fitter import CensusFitter
from workbench.gui.screens.stock.census_grid import CensusGrid
from workbench.gui.screens.stock.census_p4 import ask_for_p4
from workbench.gui.screens.stock.census_view import CensusView
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, row

if TYPE_CHECKING:
    from workbench.analysis.census.distances import MeasuredP4

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods)"


class CensusTab(QWidget):
    """Every edit is stored at once, and Undo takes it back."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.choices, self._request = session, CensusChoices(), 0
        self.grid, self.view, self.source = CensusGrid(), CensusView(), label("", "quiet", True)
        self.fitter = CensusFitter(session, self.view)
        self.grid.edited.connect(self._store_rows)
        self.photo_id = QCheckBox("Add this catalogue's photo-ID estimates")
        self.photo_id.setToolTip("One for each primary period. Notes says what is assumed.")
        self.photo_id.clicked.connect(lambda on: self._choose(photo_id=on))
        self.calves = named(QDoubleSpinBox(), "Calves to add to the photo-ID estimates")
        self.calves.setToolTip("Photo-ID leaves out calves. This is their share of all whales.")
        self.calves.setRange(0, 20)
        self.calves.setDecimals(1)
        self.calves.setSuffix("% calves")
        self.calves.setKeyboardTracking(False)
        self.calves.valueChanged.connect(lambda v: self._choose(calf_share=round(v / 100, 3)))
        self.in_report = QCheckBox("Put the census in the report")
        self.in_report.setToolTip("The one-click report gains a section on the census.")
        self.in_report.clicked.connect(lambda on: self._choose(in_report=on))
        edits: list[tuple[str, Callable[[], object], str]] = [
            ("Add a year", self.grid.start_row, "Type in the table's empty last row."),
            ("Remove the year", self._remove, "Remove the row that the cursor is in."),
            ("P4 from distances…", self._measure, "From one year's table of date and distance_km."),
            ("Load a census table…", self._load, "Replace this table with a CSV or a spreadsheet."),
            ("Use the published table", self._reset, "Go back to Zeh and Punt's Table 3."),
        ]
        self.commands = [
            *(Command(title, self._as_curator(run), tip=tip) for title, run, tip in edits),
            Command("Save the table…", self._save_table, tip="As a CSV file that loads again."),
            Command("Save the series…", self._save_series, tip="Abundances, CVs and correlations."),
        ]
        buttons = [command.button() for command in self.commands]
        self._editing: list[QWidget] = [*buttons[:5], self.photo_id, self.in_report]
        left = column(
            self.source,
            self.grid,
            row(*buttons[:3]),
            row(*buttons[3:6]),
            row(self.photo_id, self.calves, None),
            row(self.in_report, None, buttons[6]),
            grow=self.grid,
        )
        self.setLayout(row(holder(left, 500), self.view, grow=self.view, margin=6))

    def present(self, snapshot: Snapshot) -> None:
        """`snapshot` may be older than an edit on its way, so what is stored is read after it."""
        self._reload()

    def flush(self) -> None:
        self.grid.finish_typing()

    def _reload(self) -> None:
        self._request += 1
        request, person = self._request, self.session.person.id

        def load() -> tuple[CensusChoices, bool]:
            snapshot = self.session.catalog.snapshot()
            published_rows()  # read here, so that the window's thread finds them ready
            return stored_census(snapshot), snapshot.people[person].curator

        def done(found: tuple[CensusChoices, bool]) -> None:
            if request == self._request:
                self._show(*found)

        self.session.read(load, done)

    def _show(self, choices: CensusChoices, curator: bool) -> None:
        self.choices = choices
        self.grid.show_rows(choices.cells)
        self.grid.set_editable(curator)
        for widget in self._editing:
            widget.setEnabled(curator)
        self.photo_id.setChecked(choices.photo_id)
        self.in_report.setChecked(choices.in_report)
        self.calves.setEnabled(curator and choices.photo_id)
        if self.calves.value() != round(100 * choices.calf_share, 1):
            self.calves.blockSignals(True)
            self.calves.setValue(100 * choices.calf_share)
            self.calves.blockSignals(False)
        whose = (
            "This catalogue's own table." if choices.rows is not None else "Zeh and Punt's Table 3."
        )
        how = "Type in a cell to change it." if curator else "Only a curator can change it."
        self.source.setText(f"{whose} {how}")
        self.fitter.fit(choices)

    def _as_curator(self, run: Callable[[], object]) -> Callable[[], object]:
        def guarded() -> None:
            self.flush()
            if self.grid.editable:
                run()
            else:
                self.session.refused.emit("Only a curator can do this.")

        return guarded

    def _change(self, change: Callable[[CensusChoices], CensusChoices], summary: str) -> None:
        def done(changed: bool) -> None:
            if changed:
                self.session.said.emit(f"{summary}. Undo takes it back.")

        self.session.write(lambda own, who: change_census(own, who.name, change, summary), done)
        self._reload()

    def _choose(self, **values: Any) -> None:
        self._change(lambda old: replace(old, **values), "Changed the choices of the census")

    def _store_rows(self) -> None:
        seen, rows = self.choices.rows, self.grid.rows()
        self.choices = self.choices.with_rows(rows)

        def change(stored: CensusChoices) -> CensusChoices:
            if stored.rows != seen:
                raise InputError("The census table has just been changed. Make your edit again.")
            return stored.with_rows(rows)

        self._change(change, "Edited the census table")

    def _remove(self) -> None:
        if not self.grid.remove_current():
            self.session.refused.emit("Click a year in the census table first.")

    def _reset(self) -> None:
        self._change(lambda old: replace(old, rows=None), "Went back to the published census")

    def _load(self) -> None:
        def read(path: Path) -> None:
            notes: list[str] = []

            def store(table: list[CensusYear]) -> None:
                self._change(lambda old: old.with_table(table), f"Loaded the census of {path.name}")
                if notes:
                    dialogs.form(self, "Loaded", [label("\n\n".join(notes), wrap=True)])

            self.session.count(lambda: read_census(path, notes), store)

        self._choose_one("The census table", read)

    def _measure(self) -> None:
        def store(own: "MeasuredP4") -> None:
            summary = f"Computed the {own.method} P4 of {own.year}"
            self._change(lambda old: old.with_p4(own.year, own.method, own.p4.estimate), summary)

        self._choose_one(
            "One year's dates and distances offshore",
            lambda path: ask_for_p4(self, self.session, path, self.choices, store),
        )

    def _choose_one(self, title: str, then: Callable[[Path], object]) -> None:
        def chosen(paths: list[Path]) -> None:
            if paths[1:]:
                self.session.refused.emit("Choose one file at a time.")
            else:
                then(paths[0])

        dialogs.choose_files(self, title, _TABLES, chosen)

    def _save_table(self) -> None:
        self.flush()
        self._save("census.csv", lambda path: write_census(path, self.choices.cells))

    def _save_series(self) -> None:
        def write(path: Path) -> None:
            census = self.fitter.fitted(stored_census(self.session.catalog.snapshot()))
            write_series(path, census.series, census.labels)

        self.flush()
        self._save("abundances.csv", write)

    def _save(self, name: str, write: Callable[[Path], None]) -> None:
        def work(path: Path) -> str:
            self.session.catalog.require_not_own_file(path)
            write(path)
            return f"Saved {path}"

        def chosen(path: Path) -> None:
            self.session.count(lambda: work(path), self.session.said.emit)

        dialogs.choose_new_file(self, "Save as", name, chosen)
