"""The shares of calves, subadults and adults, and the settings behind them."""

from functools import partial
from pathlib import Path

from estimators.errors import counted
from estimators.lengths.choices import Choices
from workbench.analysis.length_results import export_lengths
from workbench.analysis.lengths import LengthStudy, study_lengths, with_cases
from workbench.catalog.lengths.choices import default_choices, store_choices, stored_choices
from workbench.catalog.lengths.sighted import sighted_in
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.lengths.form import SettingsForm
from workbench.gui.screens.lengths.results import Results
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, row
from workbench.gui.widgets.task import run_task


class LengthsScreen(Screen[tuple[LengthStudy, Choices, bool]]):
    title = "Lengths"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.study: LengthStudy | None = None
        self._tried: Choices | None = None  # in place of the catalogue's
        self._shown: Choices | None = None
        self._stored: Choices | None = None
        self._seen: Choices | None = None  # what was stored when the form last showed it
        self.form, self.results = SettingsForm(), Results()
        self.form.entered.connect(self._work_out)
        self._whose = label(kind="quiet", wrap=True)
        self._commands = [
            Command("Work out", self._work_out, ("Ctrl+R",), tip="With the settings as typed"),
            Command(
                "Keep for the report",
                self._keep,
                tip="A curator makes these settings the catalogue's",
            ),
            Command(
                "The paper's settings",
                self._reset,
                tip="Koski et al. (2006), with the protocol's weeks",
            ),
            Command(
                "Export lengths…",
                self._choose_file,
                tip="Each image's length, SE, grade, BESTLEN and GRLEN",
            ),
        ]
        work_out, self._keep_button, reset, export = (
            command.button(primary=place == 0) for place, command in enumerate(self._commands)
        )
        buttons = row(work_out, self._keep_button), row(reset, export)
        side = column(label("Settings", "strong"), self.form, self._whose, *buttons, grow=self.form)
        self.set_content(row(holder(side, 340), self.results, grow=self.results))

    def commands(self) -> list[Command]:
        turn, tabs = self.results.tabs.setCurrentIndex, self.results.tabs
        return [
            *self._commands,
            *(
                Command(f"Show the {tabs.tabText(n).lower()}", partial(turn, n), (f"Alt+{n + 1}",))
                for n in range(tabs.count())
            ),
        ]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[LengthStudy, Choices, bool]:
        with self.session.catalog.read() as connection:
            snapshot = self.session.catalog.snapshot(connection)
            sighted = sighted_in(connection, snapshot)
        stored = stored_choices(snapshot)
        study = study_lengths(sighted, self._tried or stored)
        return study, stored, snapshot.people[person.id].curator

    def present(self, data: tuple[LengthStudy, Choices, bool]) -> None:
        study, stored, curator = data
        self.study, self._stored = study, stored
        if not study.measured:
            self.show_nothing(
                "No image has a length yet.\nGive images a scale (F6) and measure them (F7), or "
                "import a sighting table with length_m and length_grade."
            )
            return
        if study.choices != self._shown:  # a reload must not wipe what is being typed
            self.form.present(study.choices)
        self._shown = study.choices
        if own := study.choices == stored:
            self._tried, self._seen = None, stored
        self._whose.setText(
            "These are the catalogue's settings, which the report uses."
            if own
            else "The report does not use these settings until a curator keeps them."
        )
        self._keep_button.setEnabled(curator)
        self.results.present(study)
        self.count_more(partial(with_cases, study), self.results.show_cases)

    def _work_out(self) -> None:
        if self._shown:
            self._tried = self.form.choices()
            self.refresh()

    def _reset(self) -> None:
        self.form.present(default_choices(self.session.protocol))
        self._work_out()

    def _keep(self) -> None:
        def kept(_: None) -> None:
            self._tried = None
            self.refresh()
            self.session.said.emit("The report will use these settings.")

        if self._shown:
            # Whoever has been told of another's change may then replace it.
            choices, seen, self._seen = self.form.choices(), self._seen, self._stored
            self.session.write(
                lambda catalog, person: store_choices(catalog, person, choices, seen), kept
            )

    def _choose_file(self) -> None:
        if self._shown:
            dialogs.choose_new_file(
                self, "Export lengths", "lengths.xlsx", partial(self._export, self._shown)
            )

    def _export(self, choices: Choices, path: Path) -> None:
        def done(rows: int) -> None:
            self.session.said.emit(f"The lengths of {counted(rows, 'image')} are in {path}")

        catalog = self.session.catalog
        run_task(
            self,
            "Exporting",
            lambda _: export_lengths(catalog, path, choices),
            done,
            self.session.fail,
        )
