"""A full-screen window for a part of a screen, on another monitor if there is one."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QCloseEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, label, row, unfocused


class OtherWindow(QWidget):
    """The keyboard does here what it does in the main window, whose messages are repeated."""

    closed = Signal()

    def __init__(self, home: QWidget, session: Session) -> None:
        super().__init__(home, Qt.WindowType.Window)
        self._home = home
        self.prompt, self._message = label(kind="strong"), label(wrap=True)
        session.said.connect(self._message.setText)
        session.refused.connect(self._message.setText)
        back = unfocused(Command("Back to the main window", self.close, ("Esc",)).button())
        # A full screen has no title bar to name the catalogue, or say that it is simulated.
        self._title = label(kind="quiet")
        footer = row(self._title, self._message, self.prompt, back, grow=self._message)
        self._layout = column(footer, margin=8)
        self.setLayout(self._layout)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def present(self, content: QWidget) -> None:
        main = self._home.window()
        for action in self.actions():
            self.removeAction(action)
        if isinstance(main, QMainWindow):
            self.addActions(main.menuBar().actions())
        self._layout.insertWidget(0, content, 1)
        self._message.clear()
        self.setWindowTitle(main.windowTitle())
        self._title.setText(main.windowTitle().rpartition(" – ")[0])
        others = (screen for screen in QGuiApplication.screens() if screen is not main.screen())
        screen = next(others, main.screen())
        self.setScreen(screen)
        self.setGeometry(screen.availableGeometry())
        self.showFullScreen()
        self.activateWindow()
        self.setFocus()

    def event(self, event: QEvent) -> bool:
        """Keys that are no shortcut, such as a confidence's digits, go to the main window."""
        if not isinstance(event, QKeyEvent):
            return super().event(event)
        if event.key() == Qt.Key.Key_Escape:
            event.accept()
            if event.type() is QEvent.Type.KeyPress:
                self.close()
        elif (target := self._home.window().focusWidget()) and target.window() is not self:
            QApplication.sendEvent(target, event)
        return True

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()
