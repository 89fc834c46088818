"""Reduced copies of large originals, kept on disk. The folder can be deleted at any time."""

import secrets
from contextlib import suppress
from pathlib import Path

from PIL import Image

from estimators.errors import InputError
from workbench.vision.pictures import load_picture
from workbench.vision.source import Source

THUMBNAIL, TILE, SCREEN = 160, 480, 1600  # the longest side, in pixels
_LARGE = 600_000  # bytes; a smaller original decodes about as quickly as its copy would


class Previews:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, source: Source, longest_side: int) -> Image.Image:
        """Anything larger than SCREEN comes from the original, and so does a small picture."""
        if longest_side > SCREEN or not _is_large(source.path):
            return source.load(longest_side)
        with suppress(InputError):
            return load_picture(self._path(source, longest_side))
        if longest_side < SCREEN and self._path(source, SCREEN).is_file():
            picture = self.load(source, SCREEN)
            picture.thumbnail((longest_side, longest_side))
        else:
            picture = source.load(longest_side)
        self._keep(picture, self._path(source, longest_side))
        return picture

    def _path(self, source: Source, longest_side: int) -> Path:
        return self._folder / f"previews-{longest_side}" / source.key[:2] / f"{source.key}.jpg"

    @staticmethod
    def _keep(picture: Image.Image, path: Path) -> None:
        """A full disk or a read-only folder only costs time."""
        partial = path.with_suffix(f".{secrets.token_hex(4)}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            picture.save(partial, "JPEG", quality=93, subsampling=0)
            partial.replace(path)
        except OSError:
            with suppress(OSError):
                partial.unlink()


def _is_large(path: Path) -> bool:
    try:
        return path.stat().st_size > _LARGE
    except OSError:
        return False
