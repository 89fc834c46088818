import threading

import pytest

from tests.support import MARKED, Bench, sighting
from workbench.catalog.safekeeping.backups import back_up, list_backups, read_backup
from workbench.catalog.safekeeping.restoring import restore
from workbench.gui import keeper, session


@pytest.fixture
def two(tmp_path):
    bench = Bench(tmp_path / "bench")
    bench.add(sighting("2004-04-20", MARKED), sighting("2011-04-20", MARKED))
    with bench.catalog:
        yield bench


@pytest.fixture
def eager(monkeypatch):
    for name, value in (("TICK_MS", 10), ("PAUSE_SECONDS", 0), ("EVERY_SECONDS", 0.05)):
        monkeypatch.setattr(keeper, name, value)


def test_the_window_backs_up_at_opening_and_after_work(user, two, eager):
    def reviews():
        return [own.holdings.reviews for own in list_backups(two.catalog.database.backups)]

    user.open(two.catalog.folder, "Curator")
    user.wait_until(lambda: reviews() == [0])
    two.match(1, 2, 99)
    user.wait_until(lambda: reviews()[0] == 1)


def test_a_failed_backup_is_said(user, two, eager):
    two.catalog.database.backups.write_text("a file in the way")
    user.open(two.catalog.folder, "Curator")
    user.wait_until(lambda: "automatic backup failed" in user.text())


def test_closing_does_not_wait_for_a_stuck_backup(user, two, eager, monkeypatch):
    started, freed = threading.Event(), threading.Event()
    monkeypatch.setattr(keeper, "_CLOSING_SECONDS", 0.01)
    monkeypatch.setattr(keeper, "back_up", lambda *_, **__: (started.set(), freed.wait(30)))
    user.open(two.catalog.folder, "Curator")
    user.wait_until(started.is_set)
    thread = user.window.workspace.session.keeper._thread
    user.press("Ctrl+W")
    assert thread.is_alive() and user.window.workspace is None
    freed.set()


def test_a_synced_folder_is_warned_of(user, two):
    (two.folder / ".stfolder").touch()
    user.open(two.catalog.folder, "Curator")
    assert "synced by Syncthing" in user.text()


def test_backing_up_and_restoring_from_the_menu(user, two):
    user.open(two.catalog.folder, "Curator")
    user.choose("Back up now")
    two.match(1, 2, 99, 99, 99)
    user.choose("Restore a backup…")
    user.click("Continue")
    user.press("Return")
    assert two.whales() == [[1, 2]]
    user.click("Restore")
    assert len(user.window.workspace.session.catalog.snapshot().roster.whales) == 2


def test_another_window_notices_a_restore(user, two, monkeypatch):
    monkeypatch.setattr(session, "_POLL_MS", 50)
    backup = read_backup(back_up(two.catalog))
    user.open(two.catalog.folder, "Scorer 1")
    restore(two.catalog.folder, backup, "Curator")
    user.wait_until(lambda: "Restored the backup" in user.text())
    assert user.window.workspace.session.person.id in two.now.people


def test_check_finds_lost_pictures_again(user, two):
    two.catalog.picture_of(two.now.images[1]).unlink()
    user.open(two.catalog.folder, "Curator")
    user.choose("Check the catalogue")
    user.click("Find lost pictures…")
    user.choose_path(two.folder)
    assert "1 of 1" in user.text() and "are sound" in user.text()


def test_a_catalogue_too_damaged_to_open_offers_its_backups(user, two):
    back_up(two.catalog)
    two.catalog.database.file.write_text("rot" * 999)
    user.open(two.catalog.folder, "Curator")
    user.click("Continue")
    user.click("Restore")
    user.type("Curator")
    user.press("Return")
    assert len(user.window.workspace.session.catalog.snapshot().images) == 2
