"""Each picture's features, kept on disk under its hash. The folder can be deleted at any time."""

import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from estimators.errors import InputError
from workbench.progress import Progress, in_parallel
from workbench.vision import marks
from workbench.vision.marks import NO_MARKS, Marks, find_marks
from workbench.vision.previews import SCREEN, Previews
from workbench.vision.source import Source


def read_arrays(path: Path) -> dict[str, np.ndarray] | None:
    """None if the file is absent or damaged. Pickles are refused, so loading runs no code."""
    try:
        with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, TypeError, zipfile.BadZipFile):
        return None


class FeatureCache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, kind: str, source: Source) -> dict[str, np.ndarray] | None:
        return read_arrays(self._path(kind, source))

    def put(self, kind: str, source: Source, **arrays: np.ndarray) -> None:
        """A torn file fails its checksum and is made again; a read-only folder only costs time."""
        with suppress(OSError):
            self._path(kind, source).parent.mkdir(parents=True, exist_ok=True)
            np.savez(self._path(kind, source), allow_pickle=False, **arrays)

    def marks_of(self, source: Source) -> Marks:
        """A picture that cannot be read has no marks, and so still gets a place in every list."""
        kind = f"marks-{marks.VERSION}"
        if stored := self.get(kind, source):
            return Marks(stored["points"], stored["descriptors"])
        try:
            # Through the previews, so that a picture that has been ranked also shows at once.
            found = find_marks(Previews(self.folder).load(source, SCREEN))
        except InputError:
            return NO_MARKS
        self.put(kind, source, points=found.points, descriptors=found.descriptors)
        return found

    def all_marks(self, sources: Sequence[Source], progress: Progress) -> dict[Source, Marks]:
        distinct = list(dict.fromkeys(sources))
        found = in_parallel(self.marks_of, distinct, "Finding marks", progress)
        return dict(zip(distinct, found, strict=True))

    def _path(self, kind: str, source: Source) -> Path:
        return self.folder / kind / source.sha256[:2] / f"{source.key}.npz"
