"""A contact sheet: ten candidates at once, most of which can be rejected at a glance."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.catalog.records import Image
from workbench.catalog.search_plan import Subject
from workbench.gui import pictures, theme
from workbench.gui.pictures import PictureLoader

COLUMNS, ROWS = 5, 2
SIZE = COLUMNS * ROWS
_CAPTION = 20  # pixels


def clearest_first(subject: Subject) -> list[Image]:
    return sorted(subject, key=lambda image: sum(s.quality.rank for s in image.scores.values()))


class ContactSheet(QWidget):
    """`kept` are the places of the candidates that deserve a closer look."""

    changed = Signal()

    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.kept: set[int] = set()
        self.candidates: Sequence[Subject] = ()
        self._loader = loader
        self._cursor = self._turn = 0
        loader.loaded.connect(self.update)
        self.setAccessibleName("Contact sheet of candidates")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    @property
    def ready(self) -> bool:
        """Whether every tile has been drawn, as a picture or as the reason for its absence."""
        return all(self._picture(place) is not None for place in range(len(self.candidates)))

    def closer_look(self) -> set[int]:
        """Those kept, and any whose picture could not be shown: nobody has seen those."""
        places = range(len(self.candidates))
        return self.kept | {p for p in places if not isinstance(self._picture(p), QImage)}

    def show_candidates(self, candidates: Sequence[Subject], kept: set[int]) -> None:
        self.candidates = [clearest_first(subject) for subject in candidates]
        self.kept, self._cursor, self._turn = kept, 0, 0
        self.update()

    def move_cursor(self, step: int) -> None:
        self._cursor = (self._cursor + step) % max(len(self.candidates), 1)
        self.update()

    def toggle(self) -> None:
        if self.candidates:
            self.kept ^= {self._cursor}
            self.update()
            self.changed.emit()

    def next_images(self) -> None:
        self._turn += 1
        self.update()

    def tile(self, place: int) -> QRectF:
        width, height = self.width() / COLUMNS, self.height() / ROWS
        down, across = divmod(place, COLUMNS)
        return QRectF(across * width, down * height, width, height).adjusted(2, 2, -2, -2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for place in range(len(self.candidates)):
            if self.tile(place).contains(event.position()):
                self._cursor = place
                self.toggle()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for place, subject in enumerate(self.candidates):
                tile, kept = self.tile(place), place in self.kept
                room = tile.adjusted(0, 0, 0, -_CAPTION)
                painter.setPen(QColor(theme.RING if kept else theme.ON_BACKDROP))
                if isinstance(picture := self._picture(place), QImage):
                    size = QSizeF(picture.size())
                    size.scale(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
                    frame = QRectF(room.topLeft(), size)
                    frame.moveCenter(room.center())
                    painter.drawImage(frame, picture)
                else:
                    text = "No picture" if picture else "Loading…"
                    painter.drawText(room, Qt.AlignmentFlag.AlignCenter, text)
                several = f"{self._turn % len(subject) + 1} of {len(subject)}" * (len(subject) > 1)
                caption = QRectF(room.bottomLeft(), tile.bottomRight())
                painter.drawText(
                    caption, Qt.AlignmentFlag.AlignCenter, "✓ Look closer" if kept else several
                )
                if kept or place == self._cursor:
                    style = Qt.PenStyle.DashLine if place == self._cursor else Qt.PenStyle.SolidLine
                    painter.setPen(QPen(painter.pen().color(), 2, style))
                    painter.drawRect(tile)

    def _picture(self, place: int) -> QImage | str | None:
        subject = self.candidates[place]
        return self._loader.get(subject[self._turn % len(subject)], pictures.TILE)
