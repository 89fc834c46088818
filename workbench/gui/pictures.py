"""Decode pictures in the background, and keep the latest."""

from collections import OrderedDict
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from workbench.catalog.gate import Catalog
from workbench.catalog.records import Image
from workbench.gui.worker import Worker
from workbench.vision.pictures import load_picture

THUMBNAIL, SCREEN, FULL = 160, 1600, 12_000  # the longest side, in pixels
_BUDGET = 500_000_000  # bytes

_Key = tuple[Path, int]


class PictureLoader(QObject):
    loaded = Signal()

    def __init__(self, parent: QObject, catalog: Catalog) -> None:
        super().__init__(parent)
        self._catalog = catalog
        self._worker = Worker(self, threads=2)
        self._cache: OrderedDict[_Key, QImage | str] = OrderedDict()
        self._asked: set[_Key] = set()

    def get(self, image: Image, size: int = SCREEN) -> QImage | str | None:
        """The picture, or why there is none. None means that `loaded` will follow."""
        if (path := self._catalog.picture_of(image)) is None:
            return "This is a record with no picture."
        key = (path, size)
        if key in self._cache:
            self._cache.move_to_end(key)
            return self._cache[key]
        if key not in self._asked:
            self._asked.add(key)
            self._worker.run(
                lambda: _decode(path, size),
                lambda picture: self._keep(key, picture),
                lambda error: self._keep(key, str(error)),
            )
        return None

    def prefetch(self, images: Iterable[Image]) -> None:
        for image in images:
            self.get(image)

    def close(self) -> None:
        self._worker.close(finish=False)

    def _keep(self, key: _Key, picture: QImage | str) -> None:
        self._asked.discard(key)
        self._cache[key] = picture
        held = sum(_bytes(kept) for kept in self._cache.values())
        while (held > _BUDGET or len(self._cache) > 600) and len(self._cache) > 4:
            held -= _bytes(self._cache.popitem(last=False)[1])
        self.loaded.emit()


def _bytes(picture: QImage | str) -> int:
    return picture.sizeInBytes() if isinstance(picture, QImage) else 0


def _decode(path: Path, size: int) -> QImage:
    picture = load_picture(path, size)
    data = picture.tobytes()
    borrowed = QImage(data, *picture.size, 3 * picture.width, QImage.Format.Format_RGB888)
    return borrowed.convertToFormat(QImage.Format.Format_RGB32)
