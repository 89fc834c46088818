"""Choose files, see what they would change, then import them."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit

from estimators.errors import InputError, counted, name_some
from workbench.catalog.ingest import Batch, Preview, commit_import, preview_import
from workbench.catalog.ingest.batch import SheetColumns
from workbench.catalog.ingest.remembered import remembered_mappings
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.exchange import tables
from workbench.exchange.dates import DateOrder, parse_iso_date
from workbench.exchange.mapping import Mappings
from workbench.exchange.sources import read_sources
from workbench.exchange.text import CODE_PAGES
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.importing_answers import AnswersForm
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.column_matching import match_columns
from workbench.gui.widgets.layout import column, label, named, row
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress
from workbench.vision import pictures

_ORDERS = {
    "Ask if it is unclear": None,
    "3 April (day first)": DateOrder.DAY_FIRST,
    "4 March (month first)": DateOrder.MONTH_FIRST,
}
_INVITATION = (
    "Choose a folder of cropped pictures, a sighting table, an effort table, MorphoMetriX files "
    "or a flight log, or drop them on this window."
    "\n\nYou will see what would be added before anything is written. Pictures are "
    "copied into the catalogue, and your own files are never changed.\n\nFor uncropped frames, "
    "use the Camera card screen."
)
_PROBLEMS_SHOWN = 500


class ImportScreen(Screen[None]):
    title = "Import"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._paths: Sequence[Path] = ()
        self._batch: Batch | None = None
        self._sheets: list[SheetColumns] = []
        self._confirmed: dict[str, dict[str, str]] = {}
        self._asked: set[str] = set()
        self._files = Command("Choose files…", self._choose_files, ("Ctrl+I",))
        self._folder = Command("Choose a folder…", self._choose_folder, ("Ctrl+Shift+I",))
        self._again = Command("Read them again", self._preview, ("F5",))
        self._match = Command(
            "Match columns…",
            lambda: self._ask(self._sheets),
            ("Ctrl+M",),
            tip="Say what each column holds, in a sheet with headings of its own.",
        )
        self._match_button = self._match.button()
        self._match_button.setEnabled(False)
        self.code_page = named(QComboBox(), "Alphabet")
        self.code_page.setToolTip("For a CSV file that is not Unicode, if its accents look wrong.")
        self.code_page.addItem("Detect it", None)
        for code_page, title in CODE_PAGES.items():
            self.code_page.addItem(title, code_page)
        self.code_page.activated.connect(self._preview)
        self._commit = Command("Import", self._import, ("Ctrl+Return",))
        self.import_button = self._commit.button(primary=True)
        self.import_button.setEnabled(False)
        self.order = named(QComboBox(), "Order of day and month")
        self.order.addItems(list(_ORDERS))
        self.undated = named(QLineEdit(placeholderText="2011-04-19"), "Date if none")
        self.undated.setFixedWidth(110)
        self.overwrite = QCheckBox("Overwrite values that differ")
        self.overwrite.setToolTip("Otherwise a table only fills what the catalogue leaves blank.")
        self.order.activated.connect(self._preview)
        self.undated.editingFinished.connect(self._date_edited)
        self.overwrite.clicked.connect(self._preview)
        self.preview = named(QPlainTextEdit(_INVITATION, readOnly=True), "Preview")
        self.answers = AnswersForm()
        self.answers.edited.connect(lambda: self._offer(None, "Press Enter to read them again."))
        self.answers.finished.connect(self._preview)
        self._chosen = label(kind="quiet", wrap=True)
        choosers = (self._files.button(), self._folder.button(), self._again.button())
        options = (label("03/04/2011 means"), self.order, label("   Date for undated pictures"))
        self.set_content(
            column(
                label("Import", "title"),
                row(*choosers, self._match_button, None),
                row(*options, self.undated, self.overwrite, None),
                row(label("Alphabet"), self.code_page, None),
                self.answers,
                self._chosen,
                self.preview,
                row(None, self.import_button),
                grow=self.preview,
            )
        )

    def commands(self) -> list[Command]:
        return [self._files, self._folder, self._again, self._match, self._commit]

    def load(self, snapshot: Snapshot, person: Person) -> None:
        return None

    def present(self, data: None) -> None:
        """The preview stands until other files are chosen; the import checks it all again."""

    def aim_at(self, subject: object) -> None:
        if isinstance(subject, list):
            self._paths = subject
            self.order.setCurrentIndex(0)
            self.code_page.setCurrentIndex(0)
            self._sheets, self._confirmed, self._asked = [], {}, set()
            self._match_button.setEnabled(False)
            self.undated.clear()
            self.answers.reset()
            self.overwrite.setChecked(False)
            self._chosen.setText(name_some(subject, 4))
            self._preview()

    def _choose_files(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in sorted(pictures.SUFFIXES | tables.SUFFIXES))
        dialogs.choose_files(self, "Import", f"Pictures and tables ({patterns})", self.aim_at)

    def _choose_folder(self) -> None:
        dialogs.choose_folder(self, "Import a folder", lambda folder: self.aim_at([folder]))

    def _date_edited(self) -> None:
        if self.undated.isModified():
            self.undated.setModified(False)
            self._preview()

    def _preview(self) -> None:
        if not self._paths:
            return
        paths, order = self._paths, _ORDERS[self.order.currentText()]
        undated, overwrite = self.undated.text(), self.overwrite.isChecked()
        code_page, confirmed = self.code_page.currentData(), dict(self._confirmed)
        try:
            answers = self.answers.answers()
        except InputError as error:
            self._failed(error)
            return

        def read(progress: Progress) -> tuple[Batch, Preview]:
            mappings = Mappings(remembered_mappings(self.session.catalog), confirmed)
            batch = read_sources(
                paths, order, parse_iso_date(undated), progress, code_page, mappings, answers
            )
            return batch, preview_import(self.session.catalog, batch, overwrite)

        self._offer(None, "Nothing has been read yet.")
        run_task(self, "Reading", read, lambda found: self._show(*found), self._failed)

    def _show(self, batch: Batch, preview: Preview) -> None:
        self.answers.suit(batch)
        if preview.problems:
            count = counted(len(preview.problems), "problem")
            heading = f"Nothing can be imported yet. Mend {count}, then read the files again."
            self._offer(None, _text(heading, preview.problems[:_PROBLEMS_SHOWN], preview.notes))
        elif preview.changes_something:
            heading = "Nothing has been written yet. Importing will bring:"
            self._offer(batch, _text(heading, preview.lines(), preview.notes))
        else:
            self._offer(None, _text("There is nothing new.", preview.lines(), preview.notes))
        self._sheets = list({sheet.signature: sheet for sheet in batch.sheets}.values())
        self._match_button.setEnabled(bool(self._sheets))
        self._ask([s for s in self._sheets if s.suggested and s.signature not in self._asked])

    def _ask(self, sheets: Sequence[SheetColumns]) -> None:
        """One sheet after another; the files are read again after the last."""
        if not sheets:
            return
        self._asked |= {sheet.signature for sheet in sheets}

        def confirm(choices: dict[str, str]) -> None:
            self._confirmed[sheets[0].signature] = choices
            if sheets[1:]:
                self._offer(None, "Read the files again to use the columns as you matched them.")
                self._ask(sheets[1:])
            else:
                self._preview()

        match_columns(self, sheets[0], confirm)

    def _import(self) -> None:
        if (batch := self._batch) is None:
            return
        catalog, actor = self.session.catalog, self.session.person.name
        overwrite = self.overwrite.isChecked()
        run_task(
            self,
            "Importing",
            lambda progress: commit_import(catalog, actor, batch, overwrite, progress),
            lambda done: self._offer(None, _text("Imported:", done.lines(), done.notes)),
            self._failed,
        )

    def _failed(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self._offer(None, str(error))

    def _offer(self, batch: Batch | None, text: str) -> None:
        self._batch = batch
        self.import_button.setEnabled(batch is not None)
        self.preview.setPlainText(text)


def _text(heading: str, lines: Sequence[str], notes: Sequence[str]) -> str:
    listed = "\n".join(f"  •  {line}" for line in lines)
    return "\n\n".join([heading, listed, *(f"Note: {note}" for note in notes)])
