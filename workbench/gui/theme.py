"""Colours and styles. The accents are Okabe and Ito's, and no state is told by colour alone."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

BLUE, ORANGE, GREEN = "#0072b2", "#b84f00", "#007a5a"
BACKDROP = "#14191e"  # behind pictures
RING = "#f0e442"  # round marks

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
QTreeView::item {{ padding: 2px 5px; }}
QListWidget#strip {{ background: {BACKDROP}; border: 0; }}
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
QWidget#sidebar QListWidget::item {{ padding: 8px 10px; }}
QWidget#sidebar QListWidget::item:selected {{ background: {BLUE}; color: white; }}
"""


def apply(app: QApplication) -> None:
    app.setStyle("Fusion")
    palette = QPalette(QColor("#f3f5f7"), QColor("#f3f5f7"))
    for role, colour in {
        QPalette.ColorRole.Base: "#ffffff",
        QPalette.ColorRole.AlternateBase: "#f3f6f9",
        QPalette.ColorRole.Midlight: "#dde3e8",
        QPalette.ColorRole.PlaceholderText: "#55616d",
        QPalette.ColorRole.Highlight: BLUE,
        QPalette.ColorRole.HighlightedText: "#ffffff",
    }.items():
        palette.setColor(role, QColor(colour))
    app.setPalette(palette)
    app.setStyleSheet(_STYLE)
