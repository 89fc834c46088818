"""Decode pictures in the background, what is on screen first, and keep the latest."""

import os
from collections import OrderedDict
from collections.abc import Iterable

import cv2
import numpy as np
import PIL.Image
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from workbench.catalog.gate import Catalog
from workbench.catalog.records import Image
from workbench.gui.worker import BEHIND, Worker
from workbench.vision import previews
from workbench.vision.previews import Previews
from workbench.vision.source import Source

# Sizes, as the longest side in pixels, and the bytes of memory that each may take.
THUMBNAIL, TILE, SCREEN, FULL = previews.THUMBNAIL, previews.TILE, previews.SCREEN, 12_000
_BUDGET = {THUMBNAIL: 30_000_000, TILE: 40_000_000, SCREEN: 120_000_000, FULL: 150_000_000}
_THREADS = min(max(os.cpu_count() or 2, 2), 4)
_BACKLOG = 200  # requests; older ones are for what has been scrolled past
_STRIP = 400_000  # pixels

_Key = tuple[Source, int]


class _Shelf:
    """The pictures of one size, least recently used first."""

    def __init__(self, budget: int) -> None:
        self.pictures: OrderedDict[Source, QImage | str] = OrderedDict()
        self._room = budget

    def put(self, source: Source, picture: QImage | str) -> None:
        self.pictures[source] = picture
        self._room -= _bytes(picture)
        while self._room < 0 and len(self.pictures) > 2:  # two are on screen, whatever their size
            self._room += _bytes(self.pictures.popitem(last=False)[1])


class PictureLoader(QObject):
    loaded = Signal()

    def __init__(self, parent: QObject, catalog: Catalog) -> None:
        super().__init__(parent)
        self._catalog = catalog
        self._previews = Previews(catalog.folder / "cache")
        self._worker = Worker(self, _THREADS, BEHIND)
        self._shelves = {size: _Shelf(budget) for size, budget in _BUDGET.items()}
        self._wanted: dict[_Key, None] = {}
        self._ahead: list[_Key] = []
        self._decoding: set[_Key] = set()
        # Starting a large decode stops Python for a moment, so it waits for the screen's painting.
        self._pause = QTimer(self, singleShot=True, interval=40)
        self._pause.timeout.connect(self._start)

    @property
    def busy(self) -> bool:
        return bool(self._decoding)

    def get(self, image: Image | Source, size: int = SCREEN) -> QImage | str | None:
        """The picture, or why there is none. None means that `loaded` will follow.

        Whoever still wants it then asks again, since the oldest requests may have been dropped.
        """
        if (source := self._source(image)) is None:
            return "This is a record with no picture."
        held = self._shelves[size].pictures
        if source in held:
            held.move_to_end(source)
            return held[source]
        self._wanted.pop((source, size), None)
        self._wanted[source, size] = None
        if len(self._wanted) > _BACKLOG:
            del self._wanted[next(iter(self._wanted))]
        self._start()
        return None

    def prefetch(self, images: Iterable[Image | Source], size: int = SCREEN) -> None:
        """What will be shown next, soonest first. It replaces the last such list."""
        self._ahead = [(source, size) for image in images if (source := self._source(image))]
        self._pause.start()

    def forget(self) -> None:
        """Pictures have been restored or moved."""
        self._shelves = {size: _Shelf(budget) for size, budget in _BUDGET.items()}
        self.loaded.emit()

    def close(self) -> None:
        self._wanted, self._ahead = {}, []
        self._worker.close(finish=False)

    def _source(self, image: Image | Source) -> Source | None:
        return image if isinstance(image, Source) else self._catalog.source_of(image)

    def _next(self) -> _Key | None:
        """The main picture, then those to come; only then originals and thumbnails."""
        latest, ahead = list(reversed(self._wanted)), () if self._pause.isActive() else self._ahead
        for key in (*(key for key in latest if key[1] in (SCREEN, TILE)), *ahead, *latest):
            if key not in self._decoding and key[0] not in self._shelves[key[1]].pictures:
                return key
        return None

    def _start(self) -> None:
        while len(self._decoding) < _THREADS and (key := self._next()):
            self._decode(key)

    def _decode(self, key: _Key) -> None:
        def work() -> QImage:
            return _for_qt(self._previews.load(*key))

        def keep(picture: QImage | str) -> None:
            self._decoding.discard(key)
            self._wanted.pop(key, None)
            self._ahead = [other for other in self._ahead if other != key]
            self._shelves[key[1]].put(key[0], picture)
            self._start()
            self.loaded.emit()

        self._decoding.add(key)
        self._worker.run(work, keep, lambda error: keep(str(error)))


def _for_qt(picture: PIL.Image.Image) -> QImage:
    """A strip at a time: all at once would stop Python, and need three copies of an original."""
    width, height = picture.size
    image = QImage(width, height, QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.bits(), np.uint8).reshape(height, width, 4)
    rows = _STRIP // width + 1
    for top in range(0, height, rows):
        strip = picture.crop((0, top, width, min(top + rows, height)))
        cv2.cvtColor(np.asarray(strip), cv2.COLOR_RGB2BGRA, pixels[top : top + rows])
    return image


def _bytes(picture: QImage | str) -> int:
    return picture.sizeInBytes() if isinstance(picture, QImage) else 1_000
