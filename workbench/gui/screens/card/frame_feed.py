"""Bring the frame in view to the screen: a reduced copy first, the original once zoomed in."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage

from workbench.catalog.card.frames import Frame
from workbench.gui.pictures import FULL, SCREEN
from workbench.gui.screens.card.zoom_view import ZoomView
from workbench.gui.session import Session
from workbench.gui.worker import Worker
from workbench.vision.pictures import peek_size


class FrameFeed(QObject):
    """With `original`, no reduced copy is ever shown, so no point can be placed on one."""

    def __init__(self, view: ZoomView, session: Session, original: bool = False) -> None:
        super().__init__(view)
        self._first = FULL if original else SCREEN
        self._view, self._pictures = view, session.pictures
        self._worker = Worker(self)
        self._frame: Frame | None = None
        self._sizes: dict[Frame, tuple[int, int] | str] = {}
        session.destroyed.connect(lambda *_, worker=self._worker: worker.close(finish=False))
        session.pictures.loaded.connect(self._supply)
        view.changed.connect(self._supply)

    def show(self, frame: Frame) -> None:
        def keep(size: tuple[int, int] | str | None) -> None:
            if size:
                self._sizes[frame] = size
                self._view.changed.emit()

        if frame is not self._frame:
            self._frame = frame
            self._view.show_picture("Loading…")
            if frame not in self._sizes:
                self._worker.run(
                    lambda: peek_size(frame.path) if frame is self._frame else None,
                    keep,
                    lambda error: keep(str(error)),
                )
        self._supply()

    def _supply(self) -> None:
        view, frame = self._view, self._frame
        if frame is None or not view.isVisible():
            return
        picture, size = self._pictures.get(frame.source, self._first), self._sizes.get(frame)
        if isinstance(size, str):
            view.show_picture(size)
        elif size and picture is not None:
            view.extent = size
            needed = view.scale * size[0] * view.devicePixelRatioF()
            if isinstance(picture, QImage) and picture.width() < min(needed, size[0]):
                full = self._pictures.get(frame.source, FULL)
                picture = full if isinstance(full, QImage) else picture
            if picture is not view.picture:
                view.show_picture(picture, size)
                view.supplied.emit()
