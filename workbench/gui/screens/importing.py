"""Choose files, see what they would change, then import them."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPlainTextEdit

from estimators.errors import InputError, counted, name_some
from workbench.catalog.ingest import Batch, Preview, commit_import, preview_import
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.exchange import tables
from workbench.exchange.dates import DateOrder, parse_iso_date
from workbench.exchange.sources import read_sources
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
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
    "Choose a folder of cropped pictures, a sighting table or an effort table, or drop them on "
    "this window.\n\nYou will see what would be added before anything is written. Pictures are "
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
        self._files = Command("Choose files…", self._choose_files, ("Ctrl+I",))
        self._folder = Command("Choose a folder…", self._choose_folder, ("Ctrl+Shift+I",))
        self._again = Command("Read them again", self._preview, ("F5",))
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
        self._chosen = label(kind="quiet", wrap=True)
        choosers = (self._files.button(), self._folder.button(), self._again.button())
        options = (label("03/04/2011 means"), self.order, label("   Date for undated pictures"))
        self.set_content(
            column(
                label("Import", "title"),
                row(*choosers, None),
                row(*options, self.undated, self.overwrite, None),
                self._chosen,
                self.preview,
                row(None, self.import_button),
                grow=self.preview,
            )
        )

    def commands(self) -> list[Command]:
        return [self._files, self._folder, self._again, self._commit]

    def load(self, snapshot: Snapshot, person: Person) -> None:
        return None

    def present(self, data: None) -> None:
        """The preview stands until other files are chosen; the import checks it all again."""

    def aim_at(self, subject: object) -> None:
        if isinstance(subject, list):
            self._paths = subject
            self.order.setCurrentIndex(0)
            self.undated.clear()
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

        def read(progress: Progress) -> tuple[Batch, Preview]:
            batch = read_sources(paths, order, parse_iso_date(undated), progress)
            return batch, preview_import(self.session.catalog, batch, overwrite)

        self._offer(None, "Nothing has been read yet.")
        run_task(self, "Reading", read, lambda found: self._show(*found), self._failed)

    def _show(self, batch: Batch, preview: Preview) -> None:
        if preview.problems:
            count = counted(len(preview.problems), "problem")
            heading = f"Nothing can be imported yet. Mend {count}, then read the files again."
            self._offer(None, _text(heading, preview.problems[:_PROBLEMS_SHOWN], preview.notes))
        elif preview.changes_something:
            heading = "Nothing has been written yet. Importing will bring:"
            self._offer(batch, _text(heading, preview.lines(), preview.notes))
        else:
            self._offer(None, _text("There is nothing new.", preview.lines(), preview.notes))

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
