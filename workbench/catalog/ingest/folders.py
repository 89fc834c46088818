"""Find the files among whatever the user chose."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from estimators.errors import name_some
from workbench.catalog.gate import is_catalog
from workbench.vision.raw import is_raw

_CLUTTER = frozenset({"thumbs.db", "desktop.ini", "__macosx"})


def files_among(paths: Sequence[Path], problems: list[str]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether the user chose it or it only lay in a chosen folder."""

    def wanted(name: str) -> bool:
        return not name.startswith((".", "~$")) and name.lower() not in _CLUTTER

    def unreadable(error: OSError) -> None:
        problems.append(f"{error.filename} cannot be read: {error.strerror}.")

    for path in paths:
        if not path.exists():
            problems.append(f"{path}: there is no such file or folder.")
        elif not path.is_dir():
            yield path, True
        elif is_catalog(path):
            problems.append(f"{path} is a catalogue. Export its sightings and import those.")
        else:
            for top, folders, names in os.walk(path, onerror=unreadable):
                folders[:] = sorted(
                    f for f in folders if wanted(f) and not is_catalog(Path(top, f))
                )
                yield from ((Path(top, name), False) for name in sorted(names) if wanted(name))


def without_raw_twins(
    pictures: Sequence[Path], notes: list[str], beside: Iterable[Path] = ()
) -> list[Path]:
    """A camera set to RAW + JPEG writes each frame twice, and its whales must count once."""
    developed = {path.with_suffix("") for path in (*pictures, *beside) if not is_raw(path)}
    twins = {path for path in pictures if is_raw(path) and path.with_suffix("") in developed}
    if twins:
        names = name_some(sorted(path.name for path in twins))
        notes.append(f"Passed over, as the RAW copies of pictures of the same name: {names}.")
    return [path for path in pictures if path not in twins]
