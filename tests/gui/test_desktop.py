from collections import Counter

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDropEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)

from tests.gui.driver import Driver
from tests.support import picture
from workbench.gui import crashes, theme
from workbench.gui.workspace import SCREENS

INPUTS = QLineEdit | QComboBox | QAbstractSpinBox | QAbstractItemView | QPlainTextEdit


def contrast(one, other):
    """The ratio of WCAG 2."""

    def luminance(colour):
        channels = QColor(colour).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    dark, light = sorted(map(luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("dark", [False, True])
def test_text_can_be_read_in_either_theme(dark):
    colours = {role.name: pair[dark] for role, pair in theme.COLOURS.items()}
    for text in ("Text", "PlaceholderText", "Link", "LinkVisited"):
        for ground in ("Window", "Base", "AlternateBase"):
            assert contrast(colours[text], colours[ground]) >= 4.5, (text, ground)
    assert min(contrast("white", fill) for fill in (theme.BLUE, theme.ORANGE, theme.GREEN)) >= 4.5


def test_theme_size_and_recent_catalogues_are_remembered(user, bench):
    user.open(bench.catalog.folder, "Curator")
    user.choose("Dark theme")
    assert user.window.palette().color(QPalette.Window).lightness() < 60
    user.press("F9")
    size = user.window.minimumSizeHint().grownBy(user.window.contentsMargins())
    user.window.resize(size.width(), size.height() + 33)
    height = user.window.height()
    user.window.close()

    again = Driver()
    assert again.window.height() == height
    recent = next(m for m in again.window.findChildren(QMenu) if "recent" in m.title())
    recent.aboutToShow.emit()
    again.choose(str(bench.catalog.folder))
    again.press("Return")
    assert again.window.workspace.session.person.name == "Curator"
    assert again.window.workspace.sidebar.isHidden()
    again.choose("Light theme")
    assert QApplication.palette().color(QPalette.Window).lightness() > 200
    again.close()


def test_every_screen_fits_a_laptop_names_its_inputs_and_has_no_key_twice(demo_user):
    window = demo_user.window
    for kind, key in SCREENS.items():
        demo_user.press(key)
        least = window.minimumSizeHint()
        assert least.width() <= 1300 and least.height() <= 700, kind.title
        actions = [a for menu in window.findChildren(QMenu) for a in menu.actions()]
        keys = Counter(own.toString() for action in set(actions) for own in action.shortcuts())
        assert [name for name, count in keys.items() if count > 1] == [], kind.title
        for widget in demo_user.screen.findChildren(QWidget):
            inner = isinstance(widget, QHeaderView) or isinstance(widget.parent(), INPUTS)
            if isinstance(widget, INPUTS) and not inner and widget.window() is window:
                assert widget.accessibleName(), (kind.title, widget)


def test_files_dropped_on_the_window_are_offered_for_import(user, bench):
    user.open(bench.catalog.folder, "Curator")
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(picture(bench.folder / "a.jpg", 1, "2011:04:19 10:00:00"))])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, files, Qt.LeftButton, Qt.NoModifier))
    user.settle()
    assert "1 new image" in user.screen.preview.toPlainText()


def test_an_unexpected_error_is_shown_and_logged_and_the_window_stays(user, tmp_path, monkeypatch):
    monkeypatch.setattr(crashes, "log_file", lambda: tmp_path / "logs" / "errors.log")
    crashes.report(user.window, KeyError("unforeseen"))
    user.settle()
    assert isinstance(user.front, QMessageBox)
    assert "unforeseen" in crashes.log_file().read_text()
    user.front.accept()
    assert user.window.isVisible()
