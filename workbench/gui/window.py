"""The main window: its menus, and opening and closing catalogues."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget

from estimators.errors import InputError
from workbench import __version__
from workbench.catalog.gate import Catalog, is_catalog
from workbench.catalog.people import join
from workbench.catalog.protocol import load_protocol
from workbench.gui import preferences, theme, transfers
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.welcome import Welcome, ask_new_catalog
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, fill, holder, label, table
from workbench.gui.widgets.problem_bar import ProblemBar
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import SCREENS, Workspace
from workbench.progress import Progress

_THEMES = {
    theme.Theme.LIGHT: "Light theme",
    theme.Theme.DARK: "Dark theme",
    theme.Theme.SYSTEM: "Theme of the system",
}


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        theme.dress(self)
        self.workspace: Workspace | None = None
        self.problem = ProblemBar()
        self._starters = [
            Command("New catalogue…", lambda: ask_new_catalog(self, self._create), ("Ctrl+N",)),
            Command("Open a catalogue…", self._choose_catalog, ("Ctrl+O",)),
            Command("Try the demo", self._open_demo),
        ]
        self.welcome = Welcome(self._starters)
        self.welcome.chosen.connect(self.open_catalog)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        layout = column(self.problem, self._pages, grow=self._pages)
        layout.setSpacing(0)
        self.setCentralWidget(holder(layout))
        self._general: list[Command] = []
        self._need_catalog: list[QAction] = []
        self._build_menus()
        self.statusBar()
        self.setAcceptDrops(True)
        self.resize(QSize(1300, 700).boundedTo(self.screen().availableSize()))
        self.restoreGeometry(preferences.recall_bytes("geometry"))
        self.close_catalog()

    def open_catalog(self, folder: Path, person: str | None = None) -> None:
        """Asks who is working, unless `person` says."""

        def look(_: Progress) -> list[str]:
            with Catalog.open(folder) as catalog:
                return [known.name for known in catalog.people().values() if not known.retired]

        def ask(known: list[str]) -> None:
            usual = preferences.recall("person")
            dialogs.ask_name(self, known, usual, partial(self.open_catalog, folder))

        if person is None:
            run_task(self, "Opening", look, ask, self._fail)
        else:
            self._enter(lambda _: Catalog.open(folder), person)

    def close_catalog(self) -> None:
        if workspace := self.workspace:
            self.workspace = None
            workspace.current.flush()
            workspace.session.close()
            workspace.session.deleteLater()
            workspace.deleteLater()
        self.welcome.refresh()
        self._pages.setCurrentWidget(self.welcome)
        self.setWindowTitle("Bowhead Workbench")
        self._update_menus()

    def closeEvent(self, event: QCloseEvent) -> None:
        preferences.keep_bytes("geometry", self.saveGeometry())
        self.close_catalog()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if self.workspace is None or is_catalog(paths[0]):
            self.open_catalog(paths[0])
        else:
            self.workspace.go_to("Import", paths)

    def _choose_catalog(self) -> None:
        dialogs.choose_folder(self, "Open a catalogue's folder", self.open_catalog)

    def _create(self, folder: Path, protocol: str, person: str) -> None:
        if not person.strip():
            self.problem.complain("No catalogue was made, because it needs its curator's name.")
        else:
            self._enter(lambda _: Catalog.create(folder, load_protocol(protocol), person), person)

    def _open_demo(self) -> None:
        from workbench.demo.build import CURATOR, default_folder, open_demo

        self._enter(partial(open_demo, default_folder()), CURATOR)

    def _enter(self, opener: Callable[[Progress], Catalog], name: str) -> None:
        def work(progress: Progress) -> Callable[[], None]:
            catalog = opener(progress)
            person, simulated = join(catalog, name), catalog.is_simulated()
            return lambda: self._show(Session(self, catalog, person), simulated)

        run_task(self, "Opening", work, lambda show: show(), self._fail)

    def _show(self, session: Session, simulated: bool) -> None:
        self.close_catalog()
        self.problem.hide()
        self.workspace = Workspace(session, simulated)
        self._pages.setCurrentIndex(self._pages.addWidget(self.workspace))
        session.said.connect(self.statusBar().showMessage)
        session.refused.connect(self.problem.complain)
        self.workspace.switched.connect(self._update_menus)
        self.workspace.switched.connect(self.problem.hide)
        name = session.catalog.folder.name + " (simulated data)" * simulated
        self.setWindowTitle(f"{name} – Bowhead Workbench")
        preferences.remember_catalog(session.catalog.folder)
        preferences.keep("person", session.person.name)
        self.workspace.sidebar.setVisible(preferences.recall("sidebar") != "hidden")
        self.workspace.go_to("Home")

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self.problem.complain(str(error))

    def _build_menus(self) -> None:
        def inside(title: str, run: Callable[[Workspace], object], *keys: str) -> Command:
            command = Command(title, lambda: self.workspace and run(self.workspace), keys)
            needing.add(command)
            return command

        needing: set[Command] = set()
        menus = {
            "&File": [
                *self._starters,
                inside("Estimate and export", lambda w: w.go_to("Report", "export"), "Ctrl+E"),
                inside("Export the sighting table…", transfers.export_sightings),
                inside("Export capture histories…", transfers.export_inp),
                inside("Check the catalogue", transfers.check),
                inside("Close the catalogue", lambda _: self.close_catalog(), "Ctrl+W"),
                Command("Quit", self.close, ("Ctrl+Q",)),
            ],
            "&Edit": [
                inside("Undo", Workspace.undo, "Ctrl+Z"),
                inside("Redo", lambda w: w.undo(again=True), "Ctrl+Shift+Z", "Ctrl+Y"),
                inside("Change who is working…", Workspace.ask_person, "Ctrl+U"),
                self.problem.dismiss,
            ],
            "&View": [
                *(Command(title, partial(self._use_theme, own)) for own, title in _THEMES.items()),
                inside("Show or hide the list of screens", self._toggle_sidebar, "F9"),
                Command("Full screen", self._toggle_full_screen, ("F11",)),
            ],
            "&Go": [
                inside(kind.title, partial(Workspace.go_to, title=kind.title), key)
                for kind, key in SCREENS.items()
            ],
            "&Screen": [],
            "&Help": [
                Command("Keyboard shortcuts", self._shortcuts, ("F1",)),
                Command("About", self._about),
            ],
        }
        self._menus = {title: self.menuBar().addMenu(title) for title in menus}
        for title, commands in menus.items():
            for command in commands:
                self._menus[title].addAction(action := command.action(self))
                self._general.append(command)
                self._need_catalog += [action] * (command in needing)
        recent = QMenu("Open a recent catalogue", self)
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._menus["&File"].insertMenu(self._menus["&File"].actions()[2], recent)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_catalogs():
            opener = Command(path.replace("&", "&&"), partial(self.open_catalog, Path(path)))
            menu.addAction(opener.action(menu))

    def _use_theme(self, chosen: theme.Theme) -> None:
        preferences.keep("theme", chosen)
        if isinstance(app := QApplication.instance(), QApplication):
            theme.apply(app, chosen)

    def _toggle_sidebar(self, workspace: Workspace) -> None:
        workspace.sidebar.setVisible(shown := workspace.sidebar.isHidden())
        preferences.keep("sidebar", "shown" if shown else "hidden")

    def _toggle_full_screen(self) -> None:
        self.setWindowState(self.windowState() ^ Qt.WindowState.WindowFullScreen)

    def _update_menus(self) -> None:
        """A screen's shortcuts work only while they are in the menu."""
        for action in self._need_catalog:
            action.setEnabled(self.workspace is not None)
        menu = self._menus["&Screen"]
        for action in menu.actions():
            menu.removeAction(action)
        menu.addActions(self.workspace.screen_actions() if self.workspace else [])
        menu.setEnabled(not menu.isEmpty())

    def _shortcuts(self) -> None:
        own = list(self.workspace.current.commands()) if self.workspace else []
        sheet = table("Shortcuts", "Keys", "Does")
        fill(sheet, [[" or ".join(c.key_names), c.title] for c in own + self._general if c.keys])
        sheet.setMinimumHeight(460)
        dialogs.form(
            self, "Keyboard shortcuts", [label("This screen's come first.", "quiet"), sheet]
        )

    def _about(self) -> None:
        dialogs.form(self, "About", [label(f"Bowhead Workbench {__version__}", "strong")])
