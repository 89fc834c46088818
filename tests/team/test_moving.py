import shutil
import subprocess
import sys
from contextlib import closing

import keyring
import keyring.backend
import pytest

from catalog_schema import database
from catalog_schema.team import rights
from catalog_schema.team.address import Address, Login, SignInError
from estimators.errors import InputError
from tests import postgres
from tests.support import MARKED, ROOT, bowhead, contents, sighting
from workbench.catalog import history, people, team
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import find_faults
from workbench.catalog.people import join
from workbench.catalog.review import give_confidence

pytestmark = postgres.needs_server


class Remembering(keyring.backend.KeyringBackend):
    priority = 0

    def __init__(self):
        self.kept = {}

    def get_password(self, service, username):
        return self.kept.get((service, username))

    def set_password(self, service, username, password):
        self.kept[service, username] = password


@pytest.fixture
def moved(bench):
    bench.add(*(sighting(f"{y}-04-19", MARKED, notes="Utqiaġvik 100%") for y in (2003, 2011)))
    bench.match(1, 2, 96, 97)
    bench.before = contents(bench.catalog.folder, without=["files"])
    bench.address = postgres.new_address()
    bench.kept = team.move_to_server(bench.catalog, bench.curator, bench.address, postgres.OWNER)
    bench.catalog = Catalog.open(bench.catalog.folder, postgres.OWNER)
    return bench


def test_there_and_back_changes_no_row_and_leaves_no_confidence_in_the_shared_folder(moved):
    folder = moved.catalog.folder
    assert not [*folder.rglob("*.sqlite")]
    assert len([*moved.kept.glob("*before-the-move.sqlite")]) == 1
    assert find_faults(moved.catalog) == []
    with Catalog.open(folder, postgres.OWNER) as still_open:
        team.bring_back(moved.catalog)
        with pytest.raises(InputError, match="no longer on this server"):
            still_open.revision()
    assert contents(folder, without=["files"]) == moved.before
    with Catalog.open(folder) as back:
        assert not back.is_team
        assert history.undo(back, "Reviewer 2").summary == "Reviewed match 1"


def test_a_window_left_open_on_the_old_file_cannot_write_to_it(bench):
    with Catalog.open(bench.catalog.folder) as left_open:
        left_open.revision()
        team.move_to_server(bench.catalog, bench.curator, postgres.new_address(), postgres.OWNER)
        with pytest.raises(InputError, match="moved"):
            join(left_open, "Scorer 1")


def test_a_move_that_fails_leaves_the_single_file_in_use(moved, make_bench):
    other = make_bench()
    other.add(sighting("2011-04-19"))
    for address, login, cause in (
        (moved.address, postgres.OWNER, "already has a schema"),
        (postgres.new_address(), Login("owner", "wrong"), "did not accept"),
        (postgres.new_address(), Login("person_1", postgres.PASSWORD), "may not create"),
    ):
        with pytest.raises(InputError, match=cause):
            team.move_to_server(other.catalog, other.curator, address, login)
    assert other.add(sighting("2011-04-20")).new_images == 1


def test_members_sign_in_as_themselves_and_no_password_is_stored(moved, monkeypatch):
    monkeypatch.delenv("PGPASSWORD")
    monkeypatch.delenv("PGUSER")
    monkeypatch.setattr(keyring.core, "_keyring_backend", ring := Remembering())
    folder, login = moved.catalog.folder, Login(f'r "3" {moved.address.schema}', "a secret: 100%'")
    team.add_member(moved.catalog, "reviewer 3", login.user, login.password)
    with pytest.raises(InputError, match="someone else"):
        team.add_member(moved.catalog, "Reviewer 4", login.user)
    with pytest.raises(InputError, match="override"):
        team.add_member(moved.catalog, "Reviewer 4", "admin")
    with pytest.raises(SignInError):
        Catalog.open(folder, Login(login.user))

    assert login.remember(moved.address, with_password=True) is None
    with Catalog.open(folder) as own:
        me = join(own, "Reviewer 3")
        with pytest.raises(InputError, match="signed in as Reviewer 3"):
            join(own, "Reviewer 4")
        with pytest.raises(InputError, match="does not let you"):
            give_confidence(own, moved.reviewers[3], 1, 99)
        give_confidence(own, me, 1, 99)
        assert moved.whales() == [[1, 2]]
        for forbidden in (team.bring_back, lambda c: c.database.copy_to(folder / "copy.sqlite")):
            with pytest.raises(InputError, match="owner"):
                forbidden(own)
    assert [*ring.kept.values()] == [login.password]
    files = [
        p for top in (folder, moved.address.own_folder()) for p in top.rglob("*") if p.is_file()
    ]
    assert not any(b"secret" in file.read_bytes() for file in files)
    assert "secret" not in repr(contents(folder)) + repr(login)

    team.remove_member(moved.catalog, "Reviewer 3")
    with pytest.raises(SignInError, match="not in this catalogue's team"):
        Catalog.open(folder)


def test_the_owner_upgrades_the_server_after_a_backup_and_a_newer_format_is_refused(
    moved, monkeypatch
):
    """A later format is stood in for by a migration that changes only the format's number."""
    team.add_member(moved.catalog, "Reviewer 3", "person_5")
    folder, member = moved.catalog.folder, Login("person_5", postgres.PASSWORD)
    real = database.upgrade

    def upgrade(connection, to=""):
        real(connection, to) if to else rights.run(
            connection, "UPDATE alembic_version SET version_num = 'next'"
        )

    with monkeypatch.context() as later:
        for module in ("catalog_schema.database", "catalog_schema.team.server"):
            later.setattr(f"{module}.FORMATS", (*database.FORMATS, "next"))
        later.setattr("catalog_schema.team.server.upgrade", upgrade)
        with pytest.raises(InputError, match="owner must first"):
            Catalog.open(folder, member)
        Catalog.open(folder, postgres.OWNER).close()
        with Catalog.open(folder, member) as own:
            with pytest.raises(InputError, match="does not let you"):
                give_confidence(own, moved.reviewers[3], 1, 99)
            give_confidence(own, moved.reviewers[2], 1, 99)
    assert len([*moved.kept.glob("*-format-*.sqlite")]) == 1
    with pytest.raises(InputError, match="newer"):
        Catalog.open(folder, postgres.OWNER)


def test_the_commands_take_the_demo_to_a_server_and_back(demo_folder, tmp_path):
    folder, address = shutil.copytree(demo_folder, tmp_path / "Demo"), postgres.new_address()
    before = bowhead("status", folder, "--json")
    place = "--host", address.host, "--port", address.port, "--schema", address.schema
    bowhead("team", "move", folder, *place, "--user", "owner")
    assert bowhead("status", folder, "--json") == before
    add = [sys.executable, "-m", "workbench", "team", "add", folder, "Reviewer 1", "--password"]
    subprocess.run([*add, "--user", address.schema], input=b"typed\n", cwd=ROOT, check=True)
    with closing(Catalog.open(folder, Login(address.schema, "typed"))) as own:
        assert own.signed_in_name() == "Reviewer 1"
    bowhead("team", "bring-back", folder)
    bowhead("check", folder)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('host = "postgresql://me:secret@server/db"', "name alone"),
        ('host = "a"\ndatabase = "dbname=x password=secret"', "name alone"),
        ('host = "a"\npassword = "secret"', "may set"),
        ('host = "a"\nschema = "x; DROP"', "small letters"),
        ("host", "must set host"),
    ],
)
def test_an_address_holds_nothing_but_a_place(tmp_path, text, cause):
    (tmp_path / "team.toml").write_text(text)
    with pytest.raises(InputError, match=cause) as refusal:
        Address.read(tmp_path)
    assert "secret" not in str(refusal.value)


def test_curators_cannot_orphan_a_login_or_lock_the_owner_out(moved):
    team.add_member(moved.catalog, "Matcher 1", "person_2")
    people.set_curator(moved.catalog, moved.curator, moved.matcher, True)
    with Catalog.open(moved.catalog.folder, Login("person_2", postgres.PASSWORD)) as other:
        people.add_person(other, moved.matcher, "Scorer 2")
        team.add_member(moved.catalog, "Scorer 2", "person_7")
        with pytest.raises(InputError, match="later work"):
            history.undo(other, "Matcher 1")
        with pytest.raises(InputError, match="Ask another curator"):
            people.set_curator(other, moved.matcher, moved.matcher, False)
        people.set_retired(other, moved.matcher, moved.curator, True)
    team.remove_member(moved.catalog, "Scorer 2")
    with pytest.raises(SignInError):
        Catalog.open(moved.catalog.folder, Login("person_7", postgres.PASSWORD))
