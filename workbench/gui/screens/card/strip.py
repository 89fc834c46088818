"""The frames of one pass side by side, and the search for the sharpest of them."""

from collections.abc import Mapping, Sequence, Sized

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workbench.catalog.card.frames import Frame, Pass
from workbench.gui import theme
from workbench.gui.pictures import SCREEN, THUMBNAIL
from workbench.gui.session import Session
from workbench.gui.worker import Worker
from workbench.vision.previews import Previews
from workbench.vision.sharpness import sharpness

_CELL, _HEIGHT, _WORDS = 118, 100, 20


class Strip(QWidget):
    """It paints only the frames round the current one, so a pass may be of any length."""

    picked = Signal(int)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Frames of this pass")
        self.setToolTip("Sharpness is relative to the sharpest frame, and is only a suggestion.")
        self.setFixedHeight(_HEIGHT)
        self._session = session
        self._previews = Previews(session.catalog.folder / "cache")
        self._worker = Worker(self)
        self._sharpness: dict[Frame, float | None] = {}
        self._queue: list[Frame] = []
        self._measuring = False
        self._frames: Pass = ()
        self._place = 0
        self._whales: Mapping[Frame, Sized] = {}
        session.destroyed.connect(lambda *_, worker=self._worker: worker.close(finish=False))
        session.pictures.loaded.connect(self.update)

    def show_pass(
        self, frames: Pass, place: int, whales: Mapping[Frame, Sized], coming: Sequence[Frame]
    ) -> None:
        self._frames, self._place, self._whales = frames, place, whales
        self._queue = [*frames[place : place + 30], *frames[max(place - 30, 0) : place], *coming]
        self._measure()
        self.update()

    def sharpest(self, frames: Pass) -> int | None:
        """Of those measured so far."""
        values = [self._sharpness.get(frame) or 0 for frame in frames]
        return values.index(max(values)) if any(values) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (place := self._first() + int(event.position().x()) // _CELL) < len(self._frames):
            self.picked.emit(place)

    def paintEvent(self, event: QPaintEvent) -> None:
        first, best = self._first(), self.sharpest(self._frames)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for place in range(first, min(first + self.width() // _CELL + 1, len(self._frames))):
                cell = QRect((place - first) * _CELL, 0, _CELL, _HEIGHT).adjusted(2, 2, -2, -2)
                room = cell.adjusted(3, 3, -3, -_WORDS)
                picture = self._session.pictures.get(self._frames[place].source, THUMBNAIL)
                if isinstance(picture, QImage):
                    shown = picture.rect()
                    shown.setSize(
                        shown.size().scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
                    )
                    shown.moveCenter(room.center())
                    painter.drawImage(shown, picture)
                painter.setPen(Qt.GlobalColor.white)
                words = "damaged" if isinstance(picture, str) else self._words(place, best)
                below = cell.adjusted(0, cell.height() - _WORDS, 0, 0)
                painter.drawText(below, Qt.AlignmentFlag.AlignCenter, words)
                if place == self._place:
                    painter.setPen(QPen(QColor(theme.RING), 2))
                    painter.drawRect(cell)

    def _words(self, place: int, best: int | None) -> str:
        frame = self._frames[place]
        done = f"✓ {len(self._whales[frame])}  " if frame in self._whales else ""
        own = self._sharpness.get(frame)
        if best is None or own is None or len(self._frames) == 1:
            return done
        most = self._sharpness[self._frames[best]] or 1
        return done + ("★ sharpest" if place == best else f"{own / most:.0%}")

    def _first(self) -> int:
        fits = max(self.width() // _CELL, 1)
        return max(min(self._place - fits // 2, len(self._frames) - fits), 0)

    def _measure(self) -> None:
        """One at a time, so that leaving a pass leaves no work behind. It also fills the cache."""
        frame = next((frame for frame in self._queue if frame not in self._sharpness), None)
        if frame is None or self._measuring:
            return

        def keep(value: float | None) -> None:
            self._sharpness[frame], self._measuring = value, False
            self.update()
            if self.isVisible():
                self._measure()

        self._measuring = True
        self._worker.run(
            lambda: sharpness(self._previews.load(frame.source, SCREEN)), keep, lambda _: keep(None)
        )
