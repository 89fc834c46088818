"""Drive the real window as a person would: by keys and clicks."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QLineEdit, QMenu

from workbench.gui.window import MainWindow
from workbench.gui.worker import Worker


class Driver:
    def __init__(self):
        self.window = MainWindow()
        self.window.show()
        self.settle()

    @property
    def screen(self):
        return self.window.workspace.current

    @property
    def front(self):
        return QApplication.activeModalWidget() or self.window

    def settle(self):
        """Wait until no background work is left, and the front window has the keyboard."""
        quiet = 0
        for _ in range(200_000):
            QTest.qWait(0)
            time.sleep(0.001)  # unlike qWait, this lets the workers run
            busy = any(worker.pending for worker in self.window.findChildren(Worker))
            soon = self.window.findChildren(QTimer, "soon")
            busy |= any(timer.isActive() for timer in soon)
            if not self.front.isActiveWindow():
                self.front.activateWindow()
                busy = True
            quiet = 0 if busy else quiet + 1
            if quiet > 3:
                return
        raise TimeoutError("the window never came to rest")

    def press(self, *keys, wait=True):
        for key in keys:
            both = QKeySequence(key)[0]
            target = QApplication.focusWidget() or self.front
            QTest.keyClick(target, both.key(), both.keyboardModifiers())
            if wait:
                self.settle()

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)
        self.settle()

    def fill(self, name, text):
        (field,) = (f for f in self.front.findChildren(QLineEdit) if f.accessibleName() == name)
        field.setFocus()
        field.selectAll()
        self.type(text)

    def click(self, title):
        (button,) = (
            button
            for button in self.front.findChildren(QAbstractButton)
            if button.isVisible()
            and title in (button.text().split("  (")[0], button.accessibleName())
        )
        assert button.isEnabled()
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.settle()

    def click_at(self, widget, point):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=point)
        self.settle()

    def choose(self, title):
        """An entry of any menu."""
        menus = self.window.findChildren(QMenu)
        (action,) = {a for menu in menus for a in menu.actions() if a.text() == title}
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def wait_until(self, ready, seconds=20):
        give_up = time.monotonic() + seconds
        while not ready():
            assert time.monotonic() < give_up
            self.settle()
        self.settle()

    def choose_path(self, path):
        """Answer a file dialog."""
        self.front.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.front.accept()
        self.settle()

    def open(self, folder, person):
        self.window.open_catalog(folder, person)
        self.settle()

    def become(self, person):
        self.press("Ctrl+U")
        self.type(person)
        self.press("Return")
        assert self.window.workspace.session.person.name == person

    def text(self):
        """Every label that can be read just now, and the status bar."""
        labels = [label.text() for label in self.front.findChildren(QLabel) if label.isVisible()]
        return "\n".join([*labels, self.window.statusBar().currentMessage()])

    def close(self):
        self.window.close()
        self.window.deleteLater()
        QTest.qWait(1)
