"""Keep the window's thread free while workers run Python beside it."""

import gc
import sys

import cv2
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

_FEW = 30_000  # new objects, which take a few milliseconds to look through


def keep_responsive(app: QApplication) -> None:
    """Python's own collector would stop every thread to walk a million records.

    So it runs from here, on the window's thread (where Qt's objects must be freed), and only over
    what is new. A flood of new objects is a catalogue being loaded, which holds no cycles, so it
    is passed over. Everything is looked through while the person is in another program.
    """
    # Each call from Qt into Python waits this long for a busy worker; the default is 5 ms.
    sys.setswitchinterval(0.0002)
    # OpenCV's own threads would take every core, at the priority of whoever first used them.
    cv2.setNumThreads(1)
    gc.disable()

    def collect() -> None:
        if gc.get_count()[0] < _FEW:
            gc.collect(0)
        gc.freeze()

    def collect_all(state: Qt.ApplicationState) -> None:
        if state is not Qt.ApplicationState.ApplicationActive:
            idle.start()
        else:
            idle.stop()

    def sweep() -> None:
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    often, idle = QTimer(app, interval=500), QTimer(app, interval=20_000, singleShot=True)
    often.timeout.connect(collect)
    idle.timeout.connect(sweep)
    app.applicationStateChanged.connect(collect_all)
    often.start()
