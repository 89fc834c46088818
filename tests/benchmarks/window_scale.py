"""The real window on a large catalogue: python -m tests.benchmarks.window_scale IMAGES [FOLDER].

FOLDER keeps the simulated catalogue between runs; each run works on a fresh copy with an empty
cache. Keys are pressed at a fast person's pace, counted from when each picture is on screen.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image
from PySide6.QtCore import QEvent, QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from workbench.catalog.gate import Catalog
from workbench.gui import preferences
from workbench.gui.application import application
from workbench.gui.responsiveness import keep_responsive
from workbench.gui.session import Session
from workbench.gui.window import MainWindow
from workbench.gui.workspace import SCREENS

now = time.perf_counter


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def stolen_seconds():
    """The time for which a virtual machine's host kept its cores from it."""
    stat = Path("/proc/stat")
    return int(stat.read_text().split()[8]) / os.sysconf("SC_CLK_TCK") if stat.exists() else 0


class Run(QObject):
    """`script` is a generator, stepped by a timer whose delays show who holds the loop."""

    def __init__(self, folder, options):
        super().__init__()
        self.folder, self.options = folder, options
        self.times, self.held = defaultdict(list), defaultdict(float)
        self.doing, self._last = "starting", now()
        self._stolen = stolen_seconds()
        self.window, self.memory = MainWindow(), {}
        self.window.show()
        self._steps = self.script()
        self._timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)
        self._timer.start()

    def _tick(self):
        self.held[self.doing] = max(self.held[self.doing], now() - self._last)
        self._last = now()
        try:
            next(self._steps)
        except BaseException as error:
            self._timer.stop()
            QApplication.exit(not isinstance(error, StopIteration))
            if not isinstance(error, StopIteration):
                raise

    @property
    def screen(self):
        return self.window.workspace.current

    def press(self, key):
        both = QKeySequence(key)[0]
        target = QApplication.focusWidget() or self.window
        QTest.keyClick(target, both.key(), both.keyboardModifiers())

    def eventFilter(self, watched, event):
        self._painted |= event.type() is QEvent.Type.Paint
        return False

    def until(self, ready, name=None, since=None):
        """A step with a name is timed until the window has been painted."""
        start = since or now()
        while not ready():
            if now() - start > 25:
                raise TimeoutError(self.doing)
            # Looking too often would slow the work that is being timed.
            self._timer.setInterval(2 if now() - start < 0.1 else 10)
            yield
        if name:
            self._painted, marker = False, self.window.statusBar()
            marker.installEventFilter(self)
            marker.update()  # is painted in one go with whatever else is due
            self._timer.setInterval(1)
            while not self._painted:
                yield
            self.times[name].append(now() - start)

    def rest(self, seconds):
        end = now() + seconds
        self._timer.setInterval(5)
        while now() < end:
            yield

    def go(self, title, ready=lambda: True):
        self.doing, start = title, now()
        self.window.activateWindow()
        self.window.workspace.go_to(title)
        yield from self.until(lambda: not self.screen.loading and ready(), f"enter {title}", start)

    def answer(self, name, shown, keys):
        """Press the keys, and time the last of them until the next picture has been painted."""
        before = shown()
        for key in keys[:-1]:
            self.press(key)
            yield from self.rest(0.05)
        start = now()
        self.press(keys[-1])
        yield from self.until(lambda: shown() != before and self._showing(), name, start)

    def _showing(self):
        shown = getattr(self.screen, "comparison", None) or self.screen.pane.view
        return shown.showing and not self.screen.loading

    def script(self):
        yield from self.rest(0.3)
        self.doing, start = "opening", now()
        self.window.open_catalog(self.folder, "Reviewer 3")
        yield from self.until(
            lambda: self.window.workspace and not self.screen.loading, "open", start
        )
        self._time_writes(self.window.workspace.session)
        yield from self.until(self.screen.matrix.rowCount, "open, with every count", start)
        yield from self.go("Score", self._showing)
        for _ in range(self.options.images):
            yield from self.rest(self.options.pace)
            yield from self.answer("next image", lambda: self.screen.image, "1U2M1UQX")
        yield from self.go("Review", self._showing)
        for _ in range(min(self.options.images, len(self.screen.queue) - 1)):
            yield from self.rest(2 * self.options.pace)
            yield from self.answer("next review", lambda: self.screen.queue[0], [*"99", "Return"])
        yield from self._browse()
        for kind in SCREENS:
            yield from self.go(kind.title)
            yield from self.rest(1)
        yield from self._match()
        self.memory["the last pair"] = peak_memory()
        yield from self._wait_for_ranking()
        self.memory["ranking between years"] = peak_memory()
        yield from self._crop()
        self.memory["cropping"] = peak_memory()
        self.doing = "closing"
        self.window.close_catalog()

    def _browse(self):
        yield from self.go("Browse")
        for text in ("2004", "W12", "img_77", "2019-04-2", "1"):
            yield from self.rest(0.5)
            for typed in (text, ""):
                before, start = self.screen.count.text(), now()
                self.screen.search.setText(typed)
                if typed != "1":  # which nearly every image has
                    changed = lambda old=before: self.screen.count.text() != old  # noqa: E731
                    yield from self.until(changed, "filter", start)
                else:
                    break

    def _crop(self):
        (card := self.folder.with_name("Card")).mkdir()
        for number, frame in enumerate(sorted((self.folder / "frames").iterdir())):
            exif, data = Image.Exif(), frame.read_bytes()
            taken = f"2019:05:10 10:{number // 2:02}:0{number % 2}"
            exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = taken
            block = b"\xff\xe1" + (len(exif.tobytes()) + 2).to_bytes(2) + exif.tobytes()
            (card / frame.name).write_bytes(data[:2] + block + data[2:])
            yield
        yield from self.go("Camera card")
        view = self.screen.view
        self.screen.aim_at([card])
        for _ in range(6):
            yield from self.until(lambda: view.picture is not None and not view.crops)
            self.window.activateWindow()
            yield from self.rest(1)
            for point in ((2808, 800), (2808, 2950)):
                QTest.mouseClick(
                    view, Qt.MouseButton.LeftButton, pos=view.to_screen(point).toPoint()
                )
                yield from self.rest(0.3)
            yield from self.until(lambda: view.crops)
            view.zoom(4)
            yield from self.rest(0.7)
            self.press("Return")

    def _match(self):
        yield from self.go("Match", self._showing)
        for phase, share in (("1", 0.5), ("2", 0.25), ("3", 0.25)):
            self.press(phase)
            yield from self.until(self._showing)
            for number in range(round(share * self.options.pairs)):
                yield from self.rest(self.options.pace)
                while not self.screen._ready() or not self._showing():
                    yield  # a ranked order has just come in
                search, key = self.screen.search, "Y" if number % 100 == 99 else "N"
                yield from self.answer(
                    "next pair", lambda: (id(self.screen.search), self.screen.position), key
                )
                self.times["ranked"].append(search.ranked)

    def _wait_for_ranking(self):
        """Its index is the largest thing that a matcher's window holds."""
        self.doing, start = "ranking", now()
        while not self.window.workspace.session.ranker.ranking(self.screen._work.sides):
            yield from self.rest(1)
        self.times["further wait for ranking"].append(now() - start)

    def _time_writes(self, session):
        def write(action, done=lambda _: None):
            name, start = f"commit on {self.doing}", now()

            def timed(catalog, person):
                result = action(catalog, person)
                self.times[name].append(now() - start)
                return result

            Session.write(session, timed, done)

        session.write = write

    def report(self):
        ranked = self.times.pop("ranked", [0])
        print("| Step | Times | Median, ms | 95th percentile, ms | Slowest, ms |\n|" + " --- |" * 5)
        for name, own in self.times.items():
            figures = " | ".join(f"{1000 * s:,.0f}" for s in np.percentile(own, (50, 95, 100)))
            print(f"| {name} | {len(own)} | {figures} |")
        held = ", ".join(f"{name} {1000 * longest:.0f}" for name, longest in self.held.items())
        print(f"\nLongest hold of the event loop, ms: {held}")
        peaks = ", ".join(f"{name} {peak:.2f}" for name, peak in self.memory.items())
        print(f"Peak memory, GB, after: {peaks}")
        print(f"Taken by the machine's host: {stolen_seconds() - self._stolen:.0f} s.")
        print(f"Pairs in ranked order: {np.mean(ranked):.0%}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", type=int)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--pairs", type=int, default=2_000)
    parser.add_argument("--images", type=int, default=100, help="to score, and to review")
    parser.add_argument("--pace", type=float, default=0.3, help="seconds a pair")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        kept, copy = options.folder or Path(scratch, "built"), Path(scratch, "Simulated")
        if not kept.exists():  # in a process of its own, so that its memory does not count
            builder = [sys.executable, "-m", "tests.benchmarks.large_catalogue"]
            subprocess.run([*builder, kept, str(options.size)], check=True)
        Catalog.open(kept).close()  # upgrades one that an earlier version built
        copy.mkdir()
        shutil.copy(kept / "catalogue.sqlite", copy)
        os.sync()
        for name in ("pictures", "frames"):
            (copy / name).symlink_to(kept.resolve() / name)
        preferences._settings = lambda: QSettings(f"{scratch}/own.ini", QSettings.Format.IniFormat)
        keep_responsive(app := application())
        run = Run(copy, options)
        failed = app.exec()
        run.window.close()
        run.report()
    sys.exit(failed)


if __name__ == "__main__":
    main()
