"""The one click, and the choices behind it."""

import re
from html import unescape
from pathlib import Path

from PySide6.QtCore import QEvent, QUrl
from PySide6.QtGui import QDesktopServices, QPalette
from PySide6.QtWidgets import QComboBox, QTextBrowser

from estimators.errors import InputError
from workbench.analysis.occasions import primary_periods
from workbench.analysis.options import Options, options_of_results, store_options, stored_options
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.report.choices import Choices
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, row
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress

# Qt knows too little CSS for the page's own style.
_STYLE = """<style>
h1 {{ font-size: large; }} h2 {{ color: {link}; }} .banner {{ color: {warning}; }}
.headline {{ font-size: x-large; font-weight: 600; }} .caption, .subtitle {{ color: {quiet}; }}
th, td {{ padding: 2px 6px; text-align: left; }} .number {{ text-align: right; }}
</style>"""


def in_theme(html: str, own: QPalette) -> str:
    colours = {"link": own.link(), "warning": own.linkVisited(), "quiet": own.placeholderText()}
    style = _STYLE.format_map({name: brush.color().name() for name, brush in colours.items()})
    # Qt knows no figures either, and would run a caption on beside its picture.
    html = re.sub("<(/?)figure>", r"<\1div>", html).replace("</figcaption>", "</p>")
    html = html.replace("<figcaption>", '<p class="caption">')
    return re.sub("(?s)<style>.*?</style>", style, html, count=1)


class ReportScreen(Screen[tuple[Snapshot, Options]]):
    title = "Report"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.folder = session.catalog.folder / "report"
        self._export_at_once = False
        self._snapshot: Snapshot | None = None
        self.choices = Choices()
        self.page = named(QTextBrowser(openLinks=False), "The report")
        self.freshness = label(kind="quiet", wrap=True)
        self.export_button = Command("Estimate and export", self.export).button(primary=True)
        self._others = [
            Command("Open the PDF", lambda: self._open(self.folder / "report.pdf")),
            Command("Show the folder", lambda: self._open(self.folder)),
            Command("Export to another folder…", self._choose_folder),
        ]
        buttons = row(self.export_button, *(command.button() for command in self._others), None)
        self.section = named(QComboBox(), "Go to a section")
        self.section.setMinimumWidth(260)
        self.section.activated.connect(lambda: self.page.scrollToAnchor(self.section.currentData()))
        main = column(
            buttons,
            row(self.freshness, self.section, grow=self.freshness),
            self.page,
            grow=self.page,
        )
        self.set_content(row(holder(column(self.choices), 330), main, grow=main))

    def commands(self) -> list[Command]:
        return self._others

    def aim_at(self, subject: object) -> None:
        self._export_at_once = subject == "export"

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, Options]:
        return snapshot, stored_options(snapshot)

    def present(self, data: tuple[Snapshot, Options]) -> None:
        self._snapshot, options = data
        if not self._snapshot.images:
            self.show_nothing("There is nothing to estimate yet. Import some images first.")
            return
        self.choices.present(self._snapshot, options)
        self._show_report(self._snapshot.revision)
        if self._export_at_once:
            self._export_at_once = False
            self.export()

    def export(self) -> None:
        """A curator's choices become the catalogue's; anyone else's hold for this report only."""
        catalog, person, folder = self.session.catalog, self.session.person, self.folder
        if self.loading or self._snapshot is None or not self._snapshot.images:
            return
        try:
            options, curator = self.choices.options(), self._snapshot.people[person.id].curator
        except InputError as error:
            self.session.fail(error)
            return

        seen = stored_options(self._snapshot)
        own_choices = not curator and options != seen
        if folder.parent == catalog.folder and re.fullmatch(r"report(-trial-\d+)?", folder.name):
            # A trial must not take the place of the team's report.
            name = f"report-trial-{person.id}" if own_choices else "report"
            self.folder = folder = catalog.folder / name

        def work(progress: Progress) -> int:
            from workbench.analysis import export  # slow to import, so not on the window's thread

            primary_periods(catalog.snapshot(), options)  # unusable choices are not stored
            if curator:
                store_options(catalog, person.name, options, seen)
            return export.estimate(catalog, folder, options, progress).snapshot.revision

        run_task(self, "Estimating", work, self._show_report, self.session.fail)

    def _show_report(self, revision: int) -> None:
        self.section.clear()
        self.section.addItem("Summary", "top")
        try:
            _, written = options_of_results(self.folder / "results.json")
            html = (self.folder / "report.html").read_text("utf-8")
            self.page.setHtml(in_theme(html, self.palette()))
        except (InputError, OSError):
            self.page.clear()
            self.freshness.setText(f"No report has been written yet. It will go to {self.folder}")
            return
        for anchor, title in re.findall(r'<h2 id="(.*?)">(.*?)</h2>', html):
            self.section.addItem(unescape(title), anchor)
        self.freshness.setText(
            f"This report is up to date. It is in the folder {Path(*self.folder.parts[-2:])}."
            if written == revision
            else "The catalogue has changed since this report was written. Estimate again."
        )

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.PaletteChange and self.isVisible() and not self.loading:
            self.refresh()

    def _choose_folder(self) -> None:
        def chosen(folder: Path) -> None:
            self.folder = folder
            self.export()

        dialogs.choose_folder(self, "The report's folder", chosen)

    def _open(self, path: Path) -> None:
        if not path.exists():
            self.session.refused.emit("There is no report yet. Choose 'Estimate and export'.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self.session.refused.emit(f"No program here can open {path}")
