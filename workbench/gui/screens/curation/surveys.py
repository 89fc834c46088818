"""Rename and merge surveys, and move a span of days from one to another."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from workbench.catalog.records import Survey, day_text
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.surveys import move_span, rename_survey
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import Part, column, current_row, fill, label, named, row, table
from workbench.gui.widgets.mend_form import choice, day_field, day_of, survey_field
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog

_MERGE = "Merge into another survey…"
_ABOUT = (
    "Each survey is one capture occasion, so moving images between surveys changes the "
    "recaptures. The report's stored choices, and what was matched elsewhere, follow the images."
)
_Data = tuple[Snapshot, list[list[str]]]


class SurveysTab(Tab[_Data]):
    title = "Surveys"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._snapshot: Snapshot | None = None
        self.list = table("Surveys", "Survey", "First day", "Last day", "Images")
        self._about = label(_ABOUT, wrap=True)
        actions = {
            "Rename this survey…": (self._rename, "Only its name changes"),
            _MERGE: (self._merge, "All its images move to the other survey"),
            "Move a span of days…": (self._move, "To another survey, or to a new one"),
        }
        buttons = self.offer(
            *(Command(t, partial(self._with, run), tip=tip) for t, (run, tip) in actions.items())
        )
        self.setLayout(column(self._about, self.list, buttons, margin=6))

    def load(self, snapshot: Snapshot) -> _Data:
        images = snapshot.roster.by_survey
        return snapshot, [
            [s.name, day_text(s.first_day), day_text(s.last_day), f"{len(images[s.id]):,}"]
            for s in snapshot.roster.surveys
        ]

    def present(self, data: _Data) -> None:
        self._snapshot, rows = data
        fill(self.list, rows)
        self._about.setText(_ABOUT if rows else "There are no surveys yet. Import some images.")
        for title, button in self.buttons.items():
            button.setEnabled(len(rows) > (title == _MERGE))

    def _with(self, run: Callable[[Snapshot, Survey], None]) -> None:
        if self._snapshot and (place := current_row(self.list)) >= 0:
            run(self._snapshot, self._snapshot.roster.surveys[place])

    def _rename(self, _: Snapshot, survey: Survey) -> None:
        name = named(QLineEdit(survey.name), "Name of the survey")

        def plan() -> Action:
            return partial(rename_survey, survey=survey.id, name=name.text())

        title = f"Rename the survey {survey.name}"
        PreviewDialog(self, self.session, title, "Rename", plan, [label("New name"), name])
        name.setFocus()
        name.selectAll()

    def _merge(self, snapshot: Snapshot, survey: Survey) -> None:
        others = [own.name for own in snapshot.roster.surveys if own != survey]
        into = choice("Survey to merge into", others)

        def plan() -> Action:
            return partial(move_span, survey=survey.id, to=into.currentText())

        fields = [label(f"Move every image of {survey.name} into"), into]
        PreviewDialog(self, self.session, f"Merge the survey {survey.name}", "Merge", plan, fields)

    def _move(self, snapshot: Snapshot, survey: Survey) -> None:
        first, last = (
            day_field("First day", survey.first_day),
            day_field("Last day", survey.last_day),
        )
        into = survey_field(snapshot, "")

        def plan() -> Action:
            span = day_of(first), day_of(last)
            return partial(move_span, survey=survey.id, to=into.currentText(), span=span)

        fields: list[Part] = [
            row(label(f"Move the images of {survey.name} from"), first, label("to"), last, None),
            row(label("into this survey, or type a new name"), into, grow=into),
        ]
        PreviewDialog(self, self.session, f"Move days out of {survey.name}", "Move", plan, fields)
