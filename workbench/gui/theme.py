"""Colours and styles. The accents are Okabe and Ito's, and no state is told by colour alone."""

from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

# Fills, each dark enough for white text. For coloured text, use the palette's `link`.
BLUE, ORANGE, GREEN = "#0072b2", "#b84f00", "#007a5a"
BACKDROP, ON_BACKDROP = "#14191e", "#c5d5e2"  # behind pictures, in either theme
RING = "#f0e442"  # round marks


class Theme(StrEnum):
    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


_Role = QPalette.ColorRole
# Each role's colour in the light theme and in the dark.
COLOURS = {
    _Role.Window: ("#f3f5f7", "#22272d"),
    _Role.Button: ("#f3f5f7", "#343b43"),
    _Role.Base: ("#ffffff", "#191d22"),
    _Role.AlternateBase: ("#f3f6f9", "#1f242a"),
    _Role.Midlight: ("#dde3e8", "#3a424b"),
    _Role.Mid: ("#9aa5af", "#66717c"),
    _Role.ToolTipBase: ("#ffffff", "#343b43"),
    **dict.fromkeys(
        (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText), ("#101418", "#e8ecef")
    ),
    _Role.PlaceholderText: ("#55616d", "#a9b4be"),
    _Role.Link: (BLUE, "#56b4e9"),
    _Role.LinkVisited: (ORANGE, "#e69f00"),
    _Role.Highlight: (BLUE, BLUE),
    _Role.Accent: (BLUE, BLUE),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
}

_STYLE = f"""
QLabel[kind="title"] {{ font-size: 17pt; font-weight: 600; }}
QLabel[kind="strong"] {{ font-size: 11pt; font-weight: 600; }}
QLabel[kind="quiet"] {{ color: palette(placeholder-text); }}
QLabel[kind="simulated"] {{ background: {ORANGE}; color: white; padding: 4px; font-weight: 600; }}
QLabel[kind="marked"] {{ background: {GREEN}; color: white; padding: 7px; font-weight: 600; }}
QLabel[kind="verdict"] {{ background: palette(midlight); padding: 7px; font-weight: 600; }}
QFrame#problem {{ background: #a32b1c; }}
QFrame#problem QLabel {{ color: white; font-weight: 600; }}
QFrame#card {{ background: palette(base); border: 1px solid palette(midlight); }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
    border: 1px solid palette(mid); background: palette(base); width: 12px; height: 12px;
}}
QTabWidget::pane {{ border-top: 1px solid palette(midlight); }}
QTreeView::item {{ padding: 2px 5px; }}
QPushButton {{ padding: 5px 12px; }}
QPushButton[primary="true"]:enabled {{
    background: {BLUE}; color: white; border: 1px solid {BLUE}; border-radius: 3px;
    font-weight: 600;
}}
QPushButton[primary="true"]:focus {{ border: 2px solid palette(text); }}
QToolButton[grade="true"]:checked {{ background: {BLUE}; color: white; border-radius: 3px; }}
QWidget#sidebar, QWidget#sidebar QListWidget {{ background: #16324a; color: white; border: 0; }}
QWidget#sidebar QLabel {{ color: #c5d5e2; }}
QWidget#sidebar QLabel[kind="simulated"] {{ color: white; }}
QWidget#sidebar QListWidget {{ outline: 0; font-size: 11pt; }}
QWidget#sidebar QListWidget::item {{ padding: 4px 10px; }}
QWidget#sidebar QListWidget::item:selected {{ background: {BLUE}; color: white; }}
"""


def apply(app: QApplication, theme: Theme = Theme.LIGHT) -> None:
    dark = theme is Theme.DARK
    if theme is Theme.SYSTEM:
        dark = app.styleHints().colorScheme() is Qt.ColorScheme.Dark
    palette = QPalette(QColor(COLOURS[_Role.Button][dark]), QColor(COLOURS[_Role.Window][dark]))
    for role, colours in COLOURS.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(COLOURS[_Role.Mid][dark]))
    app.setStyle("Fusion")
    app.setPalette(palette)
    for window in app.topLevelWidgets():
        if window.styleSheet() == _STYLE:
            window.setStyleSheet("")  # a style sheet keeps the palette that it was first given
            dress(window)


def dress(window: QWidget) -> None:
    """On the application, the sheet would be matched anew each time a widget got a parent."""
    window.setStyleSheet(_STYLE)
