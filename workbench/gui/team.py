"""Dialogs for a team's catalogue: signing in, moving to a server and back, and who may sign in."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QSpinBox, QWidget

from catalog_schema.team.address import SSL_MODES, Address, Login, last_user
from workbench.catalog import team
from workbench.gui.commands import Command
from workbench.gui.menus import Entry, Inside
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import current_row, fill, label, named, row, table
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace
from workbench.progress import Progress


def _fields(*widgets: QWidget) -> QFormLayout:
    form = QFormLayout()
    for widget in widgets:
        form.addRow(widget.accessibleName(), widget)
    return form


def _secret(name: str, hint: str) -> QLineEdit:
    field = named(QLineEdit(placeholderText=hint), name)
    field.setEchoMode(QLineEdit.EchoMode.Password)
    return field


class _Credentials:
    def __init__(self, user: str = "") -> None:
        self.user = named(QLineEdit(user), "User")
        self.password = _secret("Password", "Empty, if this computer already knows it")
        self.keep = QCheckBox("Keep the password in this computer's keyring")

    def login(self) -> Login:
        return Login(self.user.text().strip() or None, self.password.text() or None)


def ask_login(
    parent: QWidget, address: Address, why: str, then: Callable[[Login, bool], object]
) -> None:
    """Calls back with the login, and whether to keep its password."""
    own = _Credentials(last_user(address) or "")
    about = label(why or f"This catalogue is on the server {address}.", wrap=True)
    parts = about, _fields(own.user, own.password), own.keep
    dialogs.form(
        parent, "Sign in", parts, "Sign in", lambda: then(own.login(), own.keep.isChecked())
    )
    (own.password if own.user.text() else own.user).setFocus()


def move_to_server(workspace: Workspace) -> None:
    session, own = workspace.session, _Credentials()
    host = named(QLineEdit(placeholderText="db.example.org"), "Server")
    port, encryption = named(QSpinBox(), "Port"), named(QComboBox(), "Encryption (sslmode)")
    port.setRange(1, 65_535)
    port.setValue(Address.port)
    encryption.addItems(SSL_MODES)
    database = named(QLineEdit(Address.database), "Database")
    schema = named(QLineEdit(Address.schema), "Name there (schema)")

    def move() -> None:
        place = host.text().strip(), port.value(), database.text().strip(), schema.text().strip()
        sslmode, login, keep = encryption.currentText(), own.login(), own.keep.isChecked()

        def work(progress: Progress) -> str:
            address = Address(*place, sslmode)
            kept = team.move_to_server(session.catalog, session.person, address, login, progress)
            return (
                f"The old file and its backups are in {kept}. {login.remember(address, keep) or ''}"
            )

        def done(note: str) -> None:
            next_step = (
                "Put this folder where the team can reach it, then choose File, Team, Members."
            )
            said = label(f"The catalogue is on the server. {next_step}\n\n{note}", wrap=True)
            folder, window = session.catalog.folder, workspace.window()
            workspace.wants_reopening.emit(folder, login)
            dialogs.form(window, "Moved", [said])

        workspace.current.flush()
        session.read(
            lambda: None, lambda _: run_task(workspace, "Moving", work, done, session.fail)
        )

    about = label(
        "Several people can then work at once, each signing in under their own name. The pictures "
        "stay in this folder. You become the owner, who alone can add members and make backups. "
        "Ask your IT staff for a PostgreSQL database and a user that may create in it.",
        wrap=True,
    )
    form = _fields(host, port, database, schema, encryption, own.user, own.password)
    dialogs.form(workspace, "Move to a server", [about, form, own.keep], "Move", move)
    host.setFocus()


def bring_back(workspace: Workspace) -> None:
    session = workspace.session
    dialogs.confirm(
        workspace,
        "The catalogue becomes one file in its folder again, with all the team's work. Nobody can "
        "sign in any more, and anyone who can open the folder can read the reviewers' confidences.",
        "Bring back",
        lambda: run_task(
            workspace,
            "Bringing back",
            lambda _: team.bring_back(session.catalog),
            lambda _: workspace.wants_reopening.emit(session.catalog.folder, None),
            session.fail,
        ),
    )


def members(workspace: Workspace) -> None:
    session = workspace.session
    listed, names = table("Members", "Person", "Signs in as"), list[str]()

    def reload(_: object = None) -> None:
        def rows() -> list[list[str]]:
            users = team.logins(session.catalog)
            return [[p.name, users.get(p.id, "")] for p in session.catalog.people().values()]

        def show(found: list[list[str]]) -> None:
            names[:] = [name for name, _ in found]
            if still_open:
                fill(listed, found)

        session.read(rows, show)

    def add() -> None:
        name, user = (
            named(QLineEdit(names[current_row(listed)]), "Person"),
            named(QLineEdit(), "User"),
        )
        password = _secret("New password", "Empty, if the server already has this user")

        def admit() -> None:
            given = name.text(), user.text(), password.text() or None
            session.write(lambda catalog, _: team.add_member(catalog, *given), reload)

        dialogs.form(dialog, "Let a person sign in", [_fields(name, user, password)], "Add", admit)
        user.setFocus()

    def remove() -> None:
        name = names[current_row(listed)]
        session.write(lambda catalog, _: team.remove_member(catalog, name), reload)

    buttons = row(Command("Let sign in…", add).button(), Command("Stop", remove).button(), None)
    still_open = [True]
    dialog = dialogs.form(workspace, "Members", [listed, buttons])
    dialog.finished.connect(lambda: still_open.clear())
    reload()


def _owns(workspace: Workspace) -> bool:
    catalog = workspace.session.catalog
    return catalog.is_team and catalog.database.backups is not None


MENU: list[Entry] = [
    Inside("Move to a server…", move_to_server, when=lambda w: not w.session.catalog.is_team),
    Inside("Members…", members, when=_owns),
    Inside("Bring back from the server…", bring_back, when=_owns),
]
