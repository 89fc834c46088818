"""Open a catalogue, and find out who is to work on it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from catalog_schema.database import TEAM_FILE
from catalog_schema.team.address import Address, Login, SignInError
from estimators.errors import InputError
from workbench.catalog.gate import Catalog, catalog_folder
from workbench.catalog.packets.archive import ANSWERS_SUFFIX
from workbench.catalog.packets.format import Manifest
from workbench.catalog.packets.unpacking import is_packet, manifest_of, unpack
from workbench.catalog.people import join
from workbench.catalog.records import Person
from workbench.gui import preferences, restoring, team
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.task import run_task
from workbench.gui.worker import Worker
from workbench.progress import Progress


class Opener(QObject):
    opened = Signal(Catalog, Person, bool)  # and whether its data are simulated
    opened_packet = Signal(Catalog, Person, Manifest)
    refused = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._reader = Worker(self)

    def open(self, folder: Path, person: str | None = None, login: Login | None = None) -> None:
        """Asks who is working, unless `person` or the server says."""
        folder = catalog_folder(folder)
        if is_packet(folder):
            self.open_packet(folder)
        elif folder.suffix.lower() == ANSWERS_SUFFIX:
            self.refused.emit("These are a packet's answers. Open their catalogue, then drop them.")
        elif (folder / TEAM_FILE).is_file():
            self._sign_in(folder, login or Login(), keep=False)
        elif person is not None:
            self.enter(lambda _: Catalog.open(folder), person)
        else:
            run_task(self._window, "Opening", lambda _: _with_names(folder), self._ask, self._fail)

    def open_packet(self, path: Path) -> None:
        def work(progress: Progress) -> tuple[Catalog, Person, Manifest]:
            manifest = manifest_of(folder := unpack(path, progress=progress))
            catalog = Catalog.open(folder)
            return catalog, join(catalog, manifest.person), manifest

        run_task(self._window, "Opening", work, lambda f: self.opened_packet.emit(*f), self._fail)

    def enter(self, opener: Callable[[Progress], Catalog], name: str) -> None:
        def work(progress: Progress) -> tuple[Catalog, Person, bool]:
            catalog = opener(progress)
            try:
                return catalog, join(catalog, name), catalog.is_simulated()
            except BaseException:
                catalog.close()
                raise

        run_task(self._window, "Opening", work, lambda found: self.opened.emit(*found), self._fail)

    def ask_login(self, folder: Path, why: str = "") -> None:
        try:
            address = Address.read(folder)
        except InputError as error:
            self._fail(error)
            return
        team.ask_login(self._window, address, why, lambda *given: self._sign_in(folder, *given))

    def _ask(self, found: tuple[Catalog, list[str]]) -> None:
        catalog, known = found
        # A large catalogue is read while the name is typed. Any fault shows when it is entered.
        self._reader.run(catalog.snapshot, lambda _: None, lambda _: None)
        usual = preferences.recall("person")
        dialog = dialogs.ask_name(
            self._window, known, usual, lambda n: self.enter(lambda _: catalog, n)
        )
        dialog.rejected.connect(catalog.close)

    def _sign_in(self, folder: Path, login: Login, keep: bool) -> None:
        def work(_: Progress) -> tuple[Catalog, Person, bool, str | None]:
            catalog = Catalog.open(folder, login)
            person = join(catalog, catalog.signed_in_name())
            unkept = login.remember(Address.read(folder), keep) if login.user else None
            return catalog, person, catalog.is_simulated(), unkept

        def done(found: tuple[Catalog, Person, bool, str | None]) -> None:
            self.opened.emit(*found[:3])
            if found[3]:
                self.refused.emit(found[3])

        def failed(error: BaseException) -> None:
            if isinstance(error, SignInError):
                self.ask_login(folder, error.cause * bool(login.user))
            else:
                self._fail(error)

        run_task(self._window, "Signing in", work, done, failed)

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(str(error))
        restoring.offer_if_damaged(self._window, error, self.open, self._fail)


def _with_names(folder: Path) -> tuple[Catalog, list[str]]:
    catalog = Catalog.open(folder)
    return catalog, [person.name for person in catalog.people().values() if not person.retired]
