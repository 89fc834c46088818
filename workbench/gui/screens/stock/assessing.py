"""The choices and the last run, which the Assessment and Projection tabs share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QAbstractSpinBox, QWidget

from workbench.analysis.stock.choices import Choices, store_choices
from workbench.exchange.stock_tables import Content, Kind, read_content, write_examples
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.analysis.stock.running import Run

_GAVE_WAY = "The assessment's stored choices have changed, and have replaced your unsaved ones."


@dataclass(frozen=True)
class Shown:
    """A run, and its two pages as HTML."""

    run: "Run"
    assessment: str
    projection: str


class Assessing(QObject):
    """A curator's choices become the catalogue's; anyone else's last until it is closed.

    The statistics and figures are slow to import, so only the work itself imports them.
    """

    changed = Signal()
    ran = Signal(object)  # a Shown

    def __init__(self, screen: QWidget, session: Session) -> None:
        super().__init__(screen)
        self._screen, self._session = screen, session
        self.choices = self._stored = Choices()
        self.shown: Shown | None = None
        self.curator = False
        self._revision = 0

    def follow(self, stored: Choices, curator: bool, revision: int) -> None:
        """Choices in hand give way only if the catalogue's have moved, as by an undo.

        Or if a curator takes over, who must not store another person's unawares.
        """
        if stored != self._stored or curator > self.curator:
            if self.curator and self.choices not in (stored, self._stored):
                self._session.refused.emit(_GAVE_WAY)
            self.choices = self._stored = stored
        self.curator, self._revision = curator, revision
        self.changed.emit()

    @property
    def fit_is_current(self) -> bool:
        if not (self.shown and self.choices.same_fit(self.shown.run.choices)):
            return False
        return not self.choices.uses_catalogue or (self.shown.run.revision or 0) >= self._revision

    def choose(self, **values: Any) -> None:
        self.choices = replace(self.choices, **values)
        if "in_report" in values:
            self.store()
        self.changed.emit()

    def take_typed(self) -> None:
        """A key, or a button that takes no focus, would leave a number being typed unread."""
        for spin in self._screen.findChildren(QAbstractSpinBox):
            if spin.hasFocus():
                spin.interpretText()

    def store(self) -> None:
        if self.curator and (choices := self.choices) != self._stored:
            seen, self._stored = self._stored, choices
            self._session.write(lambda own, who: store_choices(own, who.name, choices, seen))

    def set_table(self, kind: Kind, content: Content | None) -> None:
        self.choices = self.choices.with_table(kind, content)
        self.store()
        self.changed.emit()

    def ask_table(self, kind: Kind) -> None:
        def chosen(paths: list[Path]) -> None:
            notes: list[str] = []

            def work(_: Progress) -> Content:
                from workbench.exchange.stock_inputs import require_readable

                require_readable(content := read_content(paths[0], kind, notes), kind)
                return content

            def done(content: Content) -> None:
                self.set_table(kind, content)
                self._session.said.emit(" ".join([f"{kind.words}: read {content.name}.", *notes]))

            if paths[1:]:
                self._session.refused.emit("Choose one file.")
            else:
                run_task(self._screen, "Reading the table", work, done, self._session.fail)

        title = f"{kind.words}: a table with {kind.form.wanted}"
        dialogs.choose_files(self._screen, title, "Tables (*.csv *.tsv *.xlsx *.xls *.ods)", chosen)

    def ask_examples(self) -> None:
        self._into_folder("A folder for the examples", write_examples)

    def ask_export(self) -> None:
        """Of the choices on show, which are first run if they have not been."""

        def write(folder: Path) -> None:
            from workbench.analysis.stock.export import write_assessment

            assert self.shown
            write_assessment(self.shown.run, folder)

        self.run(then=lambda: self._into_folder("A folder for the assessment's report", write))

    def run(self, afresh: bool = False, then: Callable[[], object] = lambda: None) -> None:
        """The last fit is kept if only the projection's choices have changed."""
        self.take_typed()
        catalog, choices, seen = self._session.catalog, self.choices, self._stored
        kept = self.shown.run if self.shown and self.fit_is_current and not afresh else None
        saver = self._session.person.name if self.curator else None

        def work(progress: Progress) -> Shown:
            from workbench.analysis.report.assessment import pages
            from workbench.analysis.report.html import render_html
            from workbench.analysis.stock.feeding import Feeder
            from workbench.analysis.stock.running import run_assessment

            moved = kept and choices.uses_catalogue and catalog.revision() != kept.revision
            if saver:  # first, so that the run records the revision which holds its choices
                store_choices(catalog, saver, choices, seen)
            if kept and not moved:
                run = replace(kept.projected(choices), revision=catalog.revision())
            else:
                run = run_assessment(choices, Feeder(catalog, progress), progress)
            progress("Drawing", 0, 1)
            return Shown(run, *map(render_html, pages(run)))

        def done(shown: Shown) -> None:
            self.shown = shown
            self.ran.emit(shown)
            self.changed.emit()
            then()

        # Behind any edit that is still on its way to the catalogue.
        self._session.read(
            lambda: None,
            lambda _: run_task(self._screen, "Assessing", work, done, self._session.fail),
        )

    def _into_folder(self, title: str, write: Callable[[Path], object]) -> None:
        def chosen(folder: Path) -> None:
            run_task(
                self._screen,
                "Writing",
                lambda _: write(folder),
                lambda _: self._session.said.emit(f"Written to {folder}"),
                self._session.fail,
            )

        dialogs.choose_folder(self._screen, title, chosen)
