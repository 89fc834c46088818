import shutil
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from catalog_schema import tables
from catalog_schema.database import FORMATS
from estimators.errors import InputError
from tests.support import ROOT, contents, sighting
from workbench.catalog import history
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import find_faults
from workbench.catalog.protocol import load_protocol, parse_protocol

pytestmark = pytest.mark.single_file


def tamper(bench, statement):
    with closing(sqlite3.connect(bench.catalog.folder / "catalogue.sqlite")) as database, database:
        database.execute(statement)


def test_the_migrations_build_the_declared_tables(bench):
    with bench.catalog.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_newer_format_is_refused_unharmed(bench):
    tamper(bench, "UPDATE alembic_version SET version_num = '999'")
    before = contents(bench.catalog.folder)
    with pytest.raises(InputError, match="newer"):
        Catalog.open(bench.catalog.folder)
    assert contents(bench.catalog.folder) == before


@pytest.mark.parametrize("number", FORMATS)
def test_a_catalogue_of_every_format_opens_whole_after_a_backup(tmp_path, number):
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / f"catalogue-format-{number}.zip", tmp_path)
    assert contents(tmp_path)["alembic_version"] == {(number,)}
    before = contents(tmp_path, without=("files", "alembic_version"))
    with Catalog.open(tmp_path) as catalog:
        assert find_faults(catalog) == []
        after = contents(tmp_path)
        for table, rows in before.items():
            width = max(map(len, rows), default=0)
            assert {row[:width] for row in after[table]} == rows
        assert history.undo(catalog, "Curator").summary == "Scored image 6"
        assert catalog.snapshot().label(1) == "007"
        assert (catalog.snapshot().images[6].scores, find_faults(catalog)) == ({}, [])
    assert number == "1" or all(before[name] for name in ("rings", "second_scores", "examples"))
    assert len([*tmp_path.glob(f"backups/*format-{number}.sqlite")]) == (number != FORMATS[-1])


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "catalogue.sqlite").write_text("not a database" * 100)
    with pytest.raises(InputError, match="damaged"):
        Catalog.open(tmp_path)


def test_the_folder_can_move(bench, tmp_path):
    bench.add(sighting("2011-04-19"))
    bench.catalog.close()
    with Catalog.open(shutil.move(bench.catalog.folder, tmp_path / "ġ 100% #1?")) as moved:
        assert find_faults(moved) == []


def test_a_write_that_fails_leaves_nothing_and_sends_no_notice(bench):
    notices, before = [], contents(bench.catalog.folder)
    bench.catalog.listeners.append(notices.append)
    with pytest.raises(ZeroDivisionError), bench.catalog.write("Curator", "test") as tx:
        tx.insert(tables.effort, date="2011-04-19", hours=1)
        raise ZeroDivisionError
    assert (contents(bench.catalog.folder), notices) == (before, [])
    bench.add(sighting("2011-04-19"))
    assert [notice.summary for notice in notices] == ["Imported 1 new image"]


def test_check_finds_damage_and_importing_again_restores_a_picture(bench):
    bench.add(*(sighting("2011-04-19") for _ in range(2)))
    first, second = map(bench.catalog.picture_of, bench.now.images.values())
    first.unlink()
    second.write_bytes(b"rot")
    assert ["missing" in fault for fault in find_faults(bench.catalog)] == [True, False]
    bench.load(bench.folder / "table.csv")
    assert find_faults(bench.catalog) == []
    tamper(bench, "UPDATE identities SET whale = 1")
    assert "Image 2 is stored as whale 1" in find_faults(bench.catalog)[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("threshold = 95", "threshold = 0.95", "verification.threshold"),
        ("threshold = 95", "treshold = 95", "lacks 'verification.threshold'"),
        ("[matching]", "[matching]\nlook_behind = 1", "no setting 'matching.look_behind'"),
        ('"rostrum"', '"tail"', "screening.zones"),
        ('"05-20"', '"20-05"', "unlimited_from"),
        ("[matching]", "[matching", "not valid TOML"),
    ],
)
def test_a_faulty_protocol_is_explained(old, new, cause):
    with pytest.raises(InputError, match=cause):
        parse_protocol(load_protocol("bowhead-2011").text.replace(old, new))
