"""Start the application."""

import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from workbench import __version__
from workbench.gui import crashes, preferences, theme
from workbench.gui.icon import draw_icon
from workbench.gui.responsiveness import keep_responsive
from workbench.gui.window import MainWindow


def application() -> QApplication:
    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(sys.argv[:1])
    app.setOrganizationName("Bowhead Workbench")
    app.setApplicationName("Bowhead Workbench")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(QPixmap.fromImage(draw_icon())))
    theme.apply(app, preferences.theme())
    return app


def run(folder: Path | None, person: str | None = None) -> None:
    app = application()
    keep_responsive(app)
    app.styleHints().colorSchemeChanged.connect(lambda: theme.apply(app, preferences.theme()))
    window = MainWindow()
    sys.excepthook = lambda _, error, __: crashes.report(window, error)
    window.show()
    if folder is not None:
        QTimer.singleShot(0, lambda: window.open_catalog(folder, person))
    app.exec()
