"""A throwaway PostgreSQL server on the loopback address.

`python -m tests.postgres COMMAND...` starts one, runs the command with the tests pointed at it,
and removes it again.
"""

import itertools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from catalog_schema.team import members
from catalog_schema.team.address import Address, Login
from workbench.catalog.gate import Catalog
from workbench.catalog.team import move_to_server

VARIABLE = "BOWHEAD_TEST_PORT"
PASSWORD = "only for tests"
OWNER = Login("owner", PASSWORD)
PEOPLE = 16  # roles person_1 and on, which the owner can act as

needs_server = pytest.mark.skipif(
    VARIABLE not in os.environ,
    reason="these need PostgreSQL: .venv/bin/python -m tests.postgres python3 bootstrap.py test",
)
_schemas = itertools.count()


class Cluster:
    def __init__(self, durable=False):
        found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
        if found[-1] is None:
            sys.exit("PostgreSQL's initdb was not found. Install PostgreSQL first.")
        self._programs, self.folder = Path(found[-1]).parent, Path(tempfile.mkdtemp())
        self._user = "postgres" if os.geteuid() == 0 else None  # the server refuses to be root
        (self.folder / "password").write_text(PASSWORD)
        if self._user:
            shutil.chown(self.folder, self._user)
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self._options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync={'on' if durable else 'off'}"
        options = "--no-sync -E UTF8 --locale C -U admin -A scram-sha-256 --pwfile password -D data"
        self._run("initdb", *options.split())
        self.start()
        with connect(self.port, "admin", "postgres") as admin:
            admin.execute(f"CREATE ROLE owner LOGIN CREATEROLE PASSWORD '{PASSWORD}'")
            admin.execute("CREATE DATABASE bowhead OWNER owner")
            for n in range(1, PEOPLE + 1):
                admin.execute(f"CREATE ROLE person_{n} LOGIN PASSWORD '{PASSWORD}' ROLE owner")

    def start(self):
        self._run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", self._options)

    def crash(self):
        """With no checkpoint and no goodbye, so that the next start has to recover."""
        self._run("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.crash()
        finally:
            shutil.rmtree(self.folder)

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        subprocess.run(command, user=self._user, cwd=self.folder, check=True, capture_output=True)


def connect(port, user, database="bowhead", schema="public"):
    import psycopg

    place = {"host": "127.0.0.1", "port": port, "dbname": database}
    options = f"-c search_path={schema}"
    return psycopg.connect(**place, user=user, password=PASSWORD, options=options, autocommit=True)


def new_address(port=None):
    port = port or int(os.environ[VARIABLE])
    return Address("127.0.0.1", port, schema=f"test_{os.getpid()}_{next(_schemas)}")


def login_of(person):
    return Login(f"person_{person.id}", PASSWORD)


class AsEachPerson(Catalog):
    """One object for a whole team. Each write has its actor's rights on the server, and each read
    has those of a plain member, so that a test fails if the server's rules forbid honest work."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._acting = threading.local()

    @classmethod
    def moved(cls, catalog, curator, plain_member, port=None):
        move_to_server(catalog, curator, new_address(port), OWNER)
        team = cls.open(catalog.folder, OWNER)
        team._reader, team._curator = plain_member.id, curator.id
        with team.database.transaction(writing=True) as connection:
            connection.exec_driver_sql("DELETE FROM logins")
        return team

    def signed_in(self):
        return None

    @contextmanager
    def write(self, actor, action, *rest, **options):
        known = {person.name: person.id for person in self.people().values()}
        self._acting.person = known.get(actor, 0)  # anyone else acts as the owner
        try:
            with super().write(actor, action, *rest, **options) as tx:
                yield tx
        finally:
            del self._acting.person

    def admit_everyone(self):
        with self.database.transaction(writing=True) as connection:
            self._admit(connection)

    def _admit(self, connection, which="> 0"):
        new = f"SELECT id FROM people WHERE id {which} EXCEPT SELECT person_id FROM logins"
        for person in connection.exec_driver_sql(new).scalars().all():
            members.admit(connection, person, f"person_{person}", None)

    @contextmanager
    def _transaction(self, writing):
        with self.database.transaction(writing=writing) as connection:
            person = getattr(self._acting, "person", self._curator) if writing else self._reader
            if writing and person:
                self._admit(connection, f"= {person}")
            if person:
                connection.exec_driver_sql(f"SET LOCAL ROLE person_{person}")
            yield connection


if __name__ == "__main__":
    with Cluster() as cluster:
        status = subprocess.call(sys.argv[1:], env=os.environ | {VARIABLE: str(cluster.port)})
    sys.exit(status)
