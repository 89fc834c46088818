"""The main window: its menus, and opening and closing catalogues."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget

from catalog_schema.team.address import Login
from workbench import __version__
from workbench.catalog.gate import Catalog, is_catalog
from workbench.catalog.packets.archive import ANSWERS_SUFFIX, PACKET_SUFFIX
from workbench.catalog.packets.format import Manifest
from workbench.catalog.packets.unpacking import is_packet
from workbench.catalog.protocol import load_protocol
from workbench.catalog.records import Person
from workbench.gui import preferences, safekeeping, team, theme, transfers
from workbench.gui.commands import Command
from workbench.gui.menus import Entry, Inside, Menus
from workbench.gui.opening import Opener
from workbench.gui.packets import menu as packets
from workbench.gui.packets.curating import take_answers
from workbench.gui.packets.desk import PacketDesk
from workbench.gui.session import Session
from workbench.gui.welcome import Welcome, ask_new_catalog
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, fill, holder, label, table
from workbench.gui.widgets.problem_bar import ProblemBar
from workbench.gui.workspace import SCREENS, Workspace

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
            Command("Open a packet…", self._choose_packet, tip="Work that a curator has sent you."),
            Command("Try the demo", self._open_demo),
        ]
        self.welcome = Welcome(self._starters)
        self.welcome.chosen.connect(self.open_catalog)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        layout = column(self.problem, self._pages, grow=self._pages)
        layout.setSpacing(0)
        self.setCentralWidget(holder(layout))
        self._opener = Opener(self)
        self._opener.opened.connect(self._show)
        self._opener.opened_packet.connect(self._show_packet)
        self._opener.refused.connect(self.problem.complain)
        self._menus = Menus(self, lambda: self.workspace)
        self._build_menus()
        self.statusBar()
        self.setAcceptDrops(True)
        self.resize(QSize(1300, 700).boundedTo(self.screen().availableSize()))
        self.restoreGeometry(preferences.recall_bytes("geometry"))
        self.close_catalog()

    def open_catalog(self, folder: Path, person: str | None = None) -> None:
        self._opener.open(folder, person)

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
        self._menus.update()

    def closeEvent(self, event: QCloseEvent) -> None:
        preferences.keep_bytes("geometry", self.saveGeometry())
        event.setAccepted(self._leave(self.close))

    def _leave(self, again: Callable[[], object]) -> bool:
        """Close the catalogue. If that would lose work, ask; a yes closes it and calls `again`."""

        def anyway() -> None:
            self.close_catalog()
            again()

        if workspace := self.workspace:
            workspace.current.flush()
            if not workspace.session.writes.finish():
                question = (
                    f"{workspace.session.writes.waiting_text}, because the catalogue is busy or "
                    "its server is out of reach. What cannot be saved now will be lost."
                )
                dialogs.confirm(self, question, "Close anyway", anyway)
                return False
        self.close_catalog()
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        answers = [path for path in paths if path.suffix.lower() == ANSWERS_SUFFIX]
        if self.workspace is None or is_catalog(paths[0]) or is_packet(paths[0]):
            self.open_catalog(paths[0])
        elif answers and not isinstance(self.workspace, PacketDesk):
            take_answers(self.workspace, answers)
        else:
            self.workspace.go_to("Import", paths)

    def _choose_catalog(self) -> None:
        dialogs.choose_folder(self, "Open a catalogue's folder", self.open_catalog)

    def _choose_packet(self) -> None:
        kinds, then = f"Packets (*{PACKET_SUFFIX})", self._opener.open_packet
        dialogs.choose_files(self, "Open a packet", kinds, lambda paths: then(paths[0]))

    def _create(self, folder: Path, protocol: str, person: str) -> None:
        if not person.strip():
            self.problem.complain("No catalogue was made, because it needs its curator's name.")
        else:
            self._opener.enter(
                lambda _: Catalog.create(folder, load_protocol(protocol), person), person
            )

    def _open_demo(self) -> None:
        from workbench.demo.build import CURATOR, default_folder, open_demo

        self._opener.enter(partial(open_demo, default_folder()), CURATOR)

    def _reopen(self, folder: Path, login: Login | None) -> None:
        person = self.workspace.session.person.name if self.workspace else None
        self.close_catalog()
        self._opener.open(folder, person, login)

    def _show(self, catalog: Catalog, person: Person, simulated: bool) -> None:
        if not self._leave(partial(self._show, catalog, person, simulated)):
            return
        workspace = Workspace(Session(self, catalog, person), simulated)
        preferences.keep("person", person.name)
        self._enter(workspace, catalog.folder.name, simulated)
        workspace.sidebar.setVisible(preferences.recall("sidebar") != "hidden")

    def _show_packet(self, catalog: Catalog, person: Person, manifest: Manifest) -> None:
        if not self._leave(partial(self._show_packet, catalog, person, manifest)):
            return
        desk = PacketDesk(Session(self, catalog, person), manifest)
        self._enter(desk, f"Packet from {manifest.catalogue}", manifest.simulated)

    def _enter(self, workspace: Workspace, name: str, simulated: bool) -> None:
        session, catalog = workspace.session, workspace.session.catalog
        self.problem.hide()
        self.workspace = workspace
        self._pages.setCurrentIndex(self._pages.addWidget(self.workspace))
        session.said.connect(self.statusBar().showMessage)
        session.refused.connect(self.problem.complain)
        self.workspace.switched.connect(self._menus.update)
        self.workspace.switched.connect(self.problem.hide)
        self.workspace.wants_reopening.connect(self._reopen)
        self.workspace.wants_sign_in.connect(partial(self._opener.ask_login, catalog.folder))
        name += " (simulated data)" * simulated
        self.setWindowTitle(f"{name} – Bowhead Workbench")
        preferences.remember_catalog(session.catalog.folder)
        workspace.go_to(workspace.home)

    def _build_menus(self) -> None:
        recent = QMenu("Open a recent catalogue", self)
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        file: list[Entry] = [
            *self._starters,
            recent,
            None,
            Inside("Estimate and export", lambda w: w.go_to("Report", "export"), ("Ctrl+E",)),
            *transfers.MENU,
            None,
            *safekeeping.MENU,
            {"Packets": packets.MENU},
            {"Team": team.MENU},
            None,
            Inside("Close the catalogue", lambda _: self._leave(lambda: None), ("Ctrl+W",)),
            Command("Quit", self.close, ("Ctrl+Q",)),
        ]
        edit: list[Entry] = [
            Inside("Undo", Workspace.undo, ("Ctrl+Z",)),
            Inside("Redo", lambda w: w.undo(again=True), ("Ctrl+Shift+Z", "Ctrl+Y")),
            Inside("Change who is working…", Workspace.ask_person, ("Ctrl+U",)),
            self.problem.dismiss,
        ]
        view: list[Entry] = [
            *(Command(title, partial(self._use_theme, own)) for own, title in _THEMES.items()),
            None,
            Inside("Show or hide the list of screens", self._toggle_sidebar, ("F9",)),
            Command("Full screen", self._toggle_full_screen, ("F11",)),
        ]
        go: list[Entry] = [
            Inside(kind.title, partial(Workspace.go_to, title=kind.title), (key,))
            for kind, key in SCREENS.items()
        ]
        for title, entries in {"&File": file, "&Edit": edit, "&View": view, "&Go": go}.items():
            self._menus.add(title, packets.guarded(entries))
        self._menus.add_screen_menu()
        shortcuts = Command("Keyboard shortcuts", self._shortcuts, ("F1",))
        self._menus.add("&Help", [shortcuts, Command("About", self._about)])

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

    def _shortcuts(self) -> None:
        own = list(self.workspace.current.commands()) if self.workspace else []
        sheet = table("Shortcuts", "Keys", "Does")
        fill(
            sheet,
            [[" or ".join(c.key_names), c.title] for c in own + self._menus.commands if c.keys],
        )
        sheet.setMinimumHeight(460)
        dialogs.form(
            self, "Keyboard shortcuts", [label("This screen's come first.", "quiet"), sheet]
        )

    def _about(self) -> None:
        dialogs.form(self, "About", [label(f"Bowhead Workbench {__version__}", "strong")])
