import os
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from estimators.errors import InputError
from tests.catalog.test_storage import tamper
from tests.support import MARKED, ROOT, contents, sighting
from workbench.catalog import history
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import examine, find_faults
from workbench.catalog.review import give_confidence
from workbench.catalog.safekeeping import copying
from workbench.catalog.safekeeping.backups import back_up, is_due, list_backups, read_backup
from workbench.catalog.safekeeping.hazards import hazards, network_place
from workbench.catalog.safekeeping.mirror import back_up_everything
from workbench.catalog.safekeeping.remedies import relink, repair
from workbench.catalog.safekeeping.restoring import restore, work_lost
from workbench.catalog.safekeeping.thinning import surplus
from workbench.catalog.store import clear_strays

single_file = pytest.mark.single_file


@pytest.fixture
def two(bench):
    bench.add(sighting("2004-04-20", MARKED), sighting("2011-04-20", MARKED))
    return bench


def ruin(file, table):
    with closing(sqlite3.connect(file)) as database:
        query = "SELECT rootpage FROM sqlite_master WHERE name = ?"
        (page,) = database.execute(query, [table]).fetchone()
    with file.open("r+b") as raw:
        raw.seek((page - 1) * 4096)
        raw.write(b"\xff" * 4096)


def name(when, revision):
    return f"{when:%Y%m%dT%H%M%SZ}-automatic-{revision}.sqlite"


def test_thinning_as_backups_come_keeps_hours_days_weeks_months_and_years():
    kept, start = set(), datetime(2020, 1, 1)
    for n in range(800):
        kept |= {name(start + timedelta(days=n, hours=h), 24 * n + h) for h in (0, 6, 12, 18)}
        kept -= surplus(kept)
    assert len(kept) < 32
    assert [len({own[:width] for own in kept}) for width in (4, 6)] == [3, 13]
    assert {f"202203{day:02}" for day in range(4, 11)} <= {own[:8] for own in kept}


@pytest.mark.parametrize("year", [1970, 2099])
def test_a_wrong_clock_costs_neither_the_latest_backups_nor_the_old(year):
    old = [name(datetime(2020, month, 1), month) for month in range(1, 7)]
    new = [name(datetime(year, 1, 1, 0, n), 10 + n) for n in range(30)]
    foreign = [
        "20200101T000000Z-format-1.sqlite",
        "mine.sqlite",
        "20209999T000000Z-automatic-1.sqlite",
    ]
    assert surplus(old + new + foreign) == set(new[:-3])


def test_a_backup_is_due_after_a_change_and_holds_everything(two):
    assert is_due(two.catalog)
    first = read_backup(back_up(two.catalog))
    assert not is_due(two.catalog)
    two.match(1, 2, 99, 99, 99)
    assert is_due(two.catalog)
    assert first.cells()[3:] == ["2", "2", "0", "0"]
    assert read_backup(back_up(two.catalog)).cells()[3:] == ["2", "1", "1", "3"]


@single_file
def test_a_damaged_database_pushes_no_backup_out(two):
    backups = back_up(two.catalog).parent
    for n in range(9):
        (backups / name(datetime(2020, 1, 1, 0, n), n)).touch()
    before = set(backups.iterdir())
    ruin(two.catalog.database.file, "scores")
    with pytest.raises(InputError, match=r"No backup was made.*damaged"):
        back_up(two.catalog, "on-request")
    assert set(backups.iterdir()) == before


@single_file
def test_an_answer_is_stored_in_the_middle_of_a_backup_which_gives_way(two, monkeypatch):
    monkeypatch.setattr(copying, "PAGES_A_STEP", 8)
    match, reviewers = two.match(1, 2), iter(two.reviewers[:3])

    def answer(step, done, total):
        if done == 16 and (reviewer := next(reviewers, None)):
            give_confidence(two.catalog, reviewer, match, 99)

    with pytest.raises(copying.DisturbedError):
        back_up(two.catalog, progress=answer, give_way=True)
    assert not any(two.catalog.database.backups.iterdir())
    assert read_backup(back_up(two.catalog, progress=answer)).holdings.reviews == 3


@single_file
def test_a_restore_keeps_the_present_reloads_readers_and_reuses_no_id(two):
    folder, backup = two.catalog.folder, read_backup(back_up(two.catalog))
    assert "No work" in work_lost(folder, backup)[0]
    two.add(sighting("2011-04-21"))
    two.match(1, 2, 99, 99, 99)
    assert two.whales() == [[1, 2], [3]]
    assert "5 actions will be lost" in work_lost(folder, backup)[0]
    kept = restore(folder, backup, "Curator")
    assert (two.whales(), find_faults(two.catalog)) == ([[1], [2]], [])
    two.add(sighting("2011-04-22"))
    assert (two.whales(), two.match(1, 4)) == ([[1], [2], [4]], 2)
    assert "3 actions will be lost" in work_lost(folder, read_backup(kept))[0]
    restore(folder, read_backup(kept), "Curator")
    two.add(sighting("2011-04-23"))
    assert (two.whales(), find_faults(two.catalog)) == ([[1, 2], [3], [5]], [])


@single_file
@pytest.mark.parametrize("harm", ["header", "counters", "scores", "cut", "empty", "gone"])
def test_a_ruined_database_is_restored_whatever_journal_it_left(two, harm):
    file, backup = two.catalog.database.file, read_backup(back_up(two.catalog))
    two.add(sighting("2011-04-21"))
    assert len(two.now.images) == 3
    journal = file.with_name("catalogue.sqlite-journal")
    with closing(sqlite3.connect(file, isolation_level=None)) as writer:
        writer.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM identities;")
        writer.execute("UPDATE images SET notes = hex(zeroblob(100000))")
        hot = journal.read_bytes()
    if harm in ("counters", "scores"):
        ruin(file, harm)
    elif harm == "gone":
        file.unlink()
        journal.write_bytes(hot)
    else:
        file.write_bytes({"header": b"rot" * 9999, "cut": file.read_bytes()[:9000]}.get(harm, b""))
    assert work_lost(file.parent, backup)
    kept = restore(file.parent, backup, "Curator")
    assert (kept is None) == (harm == "gone")
    assert (two.whales(), find_faults(two.catalog)) == ([[1], [2]], [])
    two.add(sighting("2011-04-22"))
    assert max(two.now.images) > 3


@single_file
def test_what_cannot_be_restored_changes_nothing(two, make_bench):
    folder, good = two.catalog.folder, back_up(two.catalog)
    ruin(bad := shutil.copy(good, good.with_name("bad.sqlite")), "scores")
    tamper(other := make_bench(), "UPDATE settings SET value = 'XXX' WHERE key = 'code'")
    before = contents(folder)
    for file, cause in ((bad, "damaged"), (back_up(other.catalog), "another catalogue")):
        with pytest.raises(InputError, match=cause):
            restore(folder, read_backup(file), "Curator")
    assert contents(folder) == before
    tamper(two, "UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(InputError, match="newer"):
        restore(folder, read_backup(good), "Curator")
    (folder / "team.toml").touch()
    with pytest.raises(InputError, match="brings it back"):
        restore(folder, read_backup(good), "Curator")


def test_the_backup_from_before_an_upgrade_can_be_restored(tmp_path):
    shutil.unpack_archive(ROOT / "tests/fixtures/catalogue-format-1.zip", tmp_path)
    with Catalog.open(tmp_path) as catalog:
        history.undo(catalog, "Curator")
        (backup,) = list_backups(tmp_path / "backups")
        restore(tmp_path, backup, "Curator")
        assert catalog.snapshot().images[6].scores and find_faults(catalog) == []


def test_everything_is_backed_up_once_and_makes_a_catalogue_again(two, tmp_path):
    assert back_up_everything(two.catalog, tmp_path).copied == 2
    two.add(sighting("2011-04-21"))
    two.catalog.picture_of(two.now.images[1]).write_bytes(b"rot")
    done = back_up_everything(two.catalog, tmp_path)
    assert (done.copied, done.present, done.lacking) == (1, 2, [])
    with pytest.raises(InputError, match="Restore a backup"):
        Catalog.open(done.folder)
    restore(done.folder, list_backups(done.folder / "backups")[0], "Curator")
    with Catalog.open(done.folder) as again:
        assert (len(again.snapshot().images), find_faults(again)) == (3, [])
    for place, cause in ((tmp_path, "in use"), (two.catalog.folder, "inside")):
        with pytest.raises(InputError, match=cause):
            back_up_everything(two.catalog, place)
    assert back_up_everything(two.catalog, two.folder).lacking == ["p1.png"]


def test_lost_pictures_are_found_by_their_hash(two, tmp_path):
    first, second = map(two.catalog.picture_of, two.now.images.values())
    (elsewhere := tmp_path / "disk" / "deep").mkdir(parents=True)
    first.rename(elsewhere / "renamed.dat")
    (elsewhere / "p2.png").write_bytes(b"another picture of that name")
    second.write_bytes(b"rot")
    assert "1 of 2" in relink(two.catalog, tmp_path / "disk")
    assert "1 of 1" in relink(two.catalog, two.folder)
    assert find_faults(two.catalog) == [] and (elsewhere / "renamed.dat").exists()


@single_file
@pytest.mark.parametrize(
    ("harm", "fault"),
    [
        ("UPDATE identities SET whale = image_id", "stored as whale"),
        ("DELETE FROM identities", "stored as whale None"),
        ("UPDATE identities SET name_conflict = 1", "held back"),
        ("UPDATE verdicts SET state = 'pending'", "its reviews make it"),
        ("UPDATE verification SET threshold = 5", "another rule"),
        ("DELETE FROM counters WHERE name = 'images'", "counter of images"),
        ("UPDATE photographs SET path = 'pictures/../../p.png'", "leads out"),
    ],
)
def test_check_finds_and_repair_mends(two, harm, fault):
    two.match(1, 2, 99, 99, 99)
    tamper(two, harm)
    two.whales()
    assert fault in examine(two.catalog).repair[0]
    repair(two.catalog, "Curator")
    assert (find_faults(two.catalog), two.whales()) == ([], [[1, 2]])
    assert repair(two.catalog, "Curator") == "Nothing needs repair."


@single_file
def test_check_finds_a_gap_in_the_log(two):
    with two.catalog.read() as connection:
        triggers = connection.exec_driver_sql("SELECT name FROM sqlite_master WHERE type='trigger'")
        names = triggers.scalars().all()
    for trigger in names:
        tamper(two, f"DROP TRIGGER {trigger}")
    tamper(two, "DELETE FROM log WHERE id IN (3, 4)")
    assert find_faults(two.catalog) == ["The log lacks entry 3 to 4."]


@single_file
def test_only_our_own_abandoned_partial_files_are_cleared(two):
    picture, backup = two.catalog.picture_of(two.now.images[1]), back_up(two.catalog)
    strays = [own.with_name(f".0123abcd-{own.name}") for own in (picture, backup)]
    others = [picture, backup, backup.with_name("notes.partial"), backup.with_name(".DS_Store")]
    for file in strays + others:
        file.touch()
        os.utime(file, (0, 0))
    (fresh := picture.with_name(f".4567abcd-{picture.name}")).touch()
    assert clear_strays(two.catalog.folder) == 2
    assert all(file.exists() for file in [*others, fresh])


@pytest.mark.parametrize(
    ("place", "marker", "said"),
    [
        ("Dropbox (Lab)/whales", "x", "Dropbox"),
        ("OneDrive - Borough/whales", "x", "OneDrive"),
        ("Library/CloudStorage/GoogleDrive-x/whales", "x", "Google Drive"),
        ("Library/Mobile Documents/whales", "x", "iCloud"),
        ("work/whales", "../.stfolder", "Syncthing"),
        ("work/whales", "../.sync_1a2b.db", "Nextcloud"),
        ("whales", "catalogue (conflicted copy 2024-05-01).sqlite", "rival"),
        ("whales", "catalogue.sync-conflict-20240501-ABC.sqlite", "rival"),
        ("whales", "catalogue-LAPTOP-7.sqlite", "rival"),
        ("whales", "catalogue-old.sqlite", None),
        ("dropbox notes/whales", "../.dropbox", None),
        ("Dropbox/whales", "team.toml", None),
    ],
)
def test_synced_folders_are_known(tmp_path, place, marker, said):
    (folder := tmp_path / place).mkdir(parents=True)
    (folder / marker).touch()
    assert [said in warning for warning in hazards(folder)] == [True] * bool(said)


def test_network_folders_are_known():
    mounts = (
        "/dev/sda1 / ext4 rw 0 0\nnas:/x /mnt/the\\040lab nfs4 rw 0 0\n"
        "/dev/sdb1 /mnt/the\\040lab/local ext4 rw 0 0\nme@nas: /far fuse.sshfs rw 0 0\n"
        "//me@nas/x on /Volumes/the lab (smbfs, nodev)"
    )
    remote = ["/mnt/the lab/whales", "/far/whales", "/Volumes/the lab/whales"]
    assert all(network_place(PurePosixPath(own), mounts) for own in remote)
    local = ["/mnt/the lab/local/whales", "/farm"]
    assert not any(network_place(PurePosixPath(own), mounts) for own in local)
    assert network_place(PureWindowsPath(r"\\nas\share\whales"), "")
    assert not network_place(PureWindowsPath(r"\\?\C:\whales"), "")
