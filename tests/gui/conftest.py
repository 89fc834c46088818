import shutil

import pytest
from PySide6.QtCore import QSettings

from tests.gui.driver import Driver
from workbench.gui import preferences
from workbench.gui.application import application
from workbench.gui.screens import matching


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    own = str(tmp_path / "settings.ini")
    monkeypatch.setattr(preferences, "_settings", lambda: QSettings(own, QSettings.IniFormat))
    application()
    monkeypatch.setattr(matching, "REACTION_SECONDS", 0)
    driver = Driver()
    yield driver
    driver.close()


@pytest.fixture
def demo_user(user, demo_folder, tmp_path):
    user.open(shutil.copytree(demo_folder, tmp_path / "Demo"), "Curator")
    return user
