"""Transactions on the server. After a broken connection, a write is known to be in or out."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, create_engine, text
from sqlalchemy.exc import DBAPIError, OperationalError

from catalog_schema.database import (
    BUSY_SECONDS,
    FORMATS,
    Database,
    copy_rows,
    format_of,
    stamp,
    upgrade,
)
from catalog_schema.single_file import SingleFile, write_whole
from catalog_schema.team import rights
from catalog_schema.team.address import Address, Login, SignInError
from estimators.errors import InputError

RECONNECT_SECONDS = 20.0
# A laptop that vanishes in the middle of a write must not keep the team locked out.
_SETTINGS = {
    "lock_timeout": f"{BUSY_SECONDS}s",
    "idle_in_transaction_session_timeout": "10min",
    "synchronous_commit": "on",
    "jit": "off",
    "tcp_keepalives_idle": 10,
    "tcp_keepalives_interval": 3,
    "tcp_keepalives_count": 3,
}
_CAUSES = {  # by the start of the SQLSTATE
    "42501": "The server does not let you do this. Ask a curator, or the catalogue's owner.",
    "42P01": "The catalogue is no longer on this server, or you are no longer in its team.",
    "55P03": "Someone else's long action is keeping the catalogue locked. Try again.",
    "53100": "The server's disk is full.",
    "25006": "The server is read-only just now.",
    "22": "The server cannot store one of the values, such as text with a null character.",
}


class ConnectionLostError(InputError):
    """The write was certainly not stored, so it can be made again."""


class NotAllowedError(InputError):
    """The server's rules forbid this to whoever has signed in."""


class Server(Database):
    def __init__(self, address: Address, login: Login) -> None:
        try:
            import psycopg
        except ImportError:
            raise InputError(
                "A team catalogue needs the 'postgres' extra: pip install '.[postgres]', "
                "or run 'python3 bootstrap.py team' once."
            ) from None
        self.address, self.login, self.backups = address, login.completed(address), None
        self._reached, self._patient = False, True
        settings = _SETTINGS | {"search_path": address.schema}

        def connect() -> Any:
            return psycopg.connect(
                host=address.host,
                port=address.port,
                dbname=address.database,
                sslmode=address.sslmode,
                user=self.login.user,
                password=self.login.password,
                options=" ".join(f"-c {name}={value}" for name, value in settings.items()),
                client_encoding="utf8",
                connect_timeout=10,
                keepalives_idle=10,
                keepalives_interval=3,
                keepalives_count=3,
                tcp_user_timeout=30_000,
            )

        self.engine = create_engine(
            "postgresql+psycopg://", creator=connect, pool_pre_ping=True, hide_parameters=True
        )

    @classmethod
    def open(cls, address: Address, login: Login) -> Self:
        """Only the owner can upgrade an older format, which is first copied to their computer."""
        server = cls(address, login)
        try:
            with server.transaction(writing=False) as connection:
                owner = rights.require_access(connection, address.schema)
                found = format_of(connection, f"The catalogue on {address}")
            server.backups = address.own_folder() / "backups" if owner else None
            if found != FORMATS[-1]:
                if server.backups is None:
                    raise InputError("The catalogue's owner must first open it with this version.")
                server.copy_to(server.backups / f"{stamp()}-format-{found}.sqlite")
                with server.transaction(writing=True) as connection:
                    rights.lift(connection)
                    upgrade(connection)
                    rights.enforce(connection)
        except BaseException:
            server.close()
            raise
        return server

    @contextmanager
    def transaction(self, *, writing: bool) -> Iterator[Connection]:
        with _explained(), self._connect() as connection:
            if not writing:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                yield connection
                return
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
            turn = "SELECT pg_advisory_xact_lock(hashtext(:schema)), pg_current_xact_id()::text"
            number = connection.execute(text(turn), {"schema": self.address.schema}).one()[1]
            yield connection
            # A number counts for nothing after a crash, when the server can give it out again.
            last = _last_entry(connection)
            try:
                connection.commit()
            except DBAPIError as error:
                if not (error.connection_invalidated and self._committed(number, last)):
                    raise

    def copy_to(self, file: Path) -> None:
        with self.transaction(writing=False) as source:
            self.copy_from(source, file)

    def copy_from(self, source: Connection, file: Path) -> None:
        if not rights.require_access(source, self.address.schema):
            raise InputError("Only the catalogue's owner on the server can copy all of it.")

        def write(partial: Path) -> None:
            with (
                closing(SingleFile(partial, new=True)) as copy,
                copy.transaction(writing=True) as target,
            ):
                upgrade(target, format_of(source, self.address))
                copy_rows(source, target)

        write_whole(file, write)

    def damage(self, connection: Connection) -> list[str]:
        return rights.faults(connection)

    def stop_waiting(self) -> None:
        self._patient = False

    def _connect(self) -> Connection:
        """A server that has answered before is given time to restart."""
        give_up = time.monotonic() + RECONNECT_SECONDS * self._reached
        while True:
            try:
                connection, self._reached = self.engine.connect(), True
                return connection
            except OperationalError as error:
                cause = str(error.orig).splitlines()[0].rpartition("failed: ")[2]
                if any(word in cause for word in ("password", "authentication", "role ")):
                    raise SignInError(
                        f"{self.address} did not accept the user or the password ({cause})."
                    ) from None
                if time.monotonic() > give_up or not self._patient:
                    self._reached = False  # what is queued behind this need not wait as long
                    raise ConnectionLostError(
                        f"The server {self.address} cannot be reached: {cause}."
                    ) from None
                time.sleep(0.25)

    def _committed(self, number: str, last: tuple[Any, ...]) -> bool:
        """The answer to a commit was lost, so ask the server what became of the write."""
        give_up = time.monotonic() + 3 * RECONNECT_SECONDS
        while time.monotonic() < give_up and self._patient:
            try:
                with self._connect() as connection:
                    # Our turn comes only when the broken transaction has ended, either way.
                    turn = text("SELECT pg_advisory_xact_lock(hashtext(:schema))")
                    connection.execute(turn, {"schema": self.address.schema})
                    return _last_entry(connection, last[0]) == last and _is_done(connection, number)
            except (ConnectionLostError, DBAPIError):
                time.sleep(0.25)
        raise InputError(
            "The connection broke just as this was being stored, and the server has not come back. "
            "When it has, the log will show whether it was stored."
        )


def _last_entry(connection: Connection, through: int | None = None) -> tuple[Any, ...]:
    query = "SELECT id, at, actor, summary FROM log WHERE id <= :through ORDER BY id DESC LIMIT 1"
    row = connection.execute(text(query), {"through": through or 2**31 - 1}).first()
    return tuple(row or (0,))


def _is_done(connection: Connection, number: str) -> bool:
    query = (
        "SELECT CASE WHEN CAST(:number AS xid8) < pg_current_xact_id() "
        "THEN pg_xact_status(CAST(:number AS xid8)) END"
    )
    return connection.execute(text(query), {"number": number}).scalar() == "committed"


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        if error.connection_invalidated:
            raise ConnectionLostError(
                "The connection to the server broke, and this action was not stored. "
                "Everything before it is safe."
            ) from error
        state = getattr(error.orig, "sqlstate", None) or "22" * ("NUL" in str(error.orig))
        if cause := next((own for start, own in _CAUSES.items() if state.startswith(start)), None):
            kind = NotAllowedError if state == "42501" else InputError
            raise kind(f"{cause} Nothing was changed.") from error
        raise
