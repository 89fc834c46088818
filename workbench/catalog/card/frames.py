"""The frames of a card, read by their headers alone, and the passes that they fall into."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from estimators.errors import InputError, name_some
from workbench.catalog.ingest.folders import files_among, without_raw_twins
from workbench.progress import Progress, in_parallel, silent
from workbench.vision import pictures
from workbench.vision.exif import Exposure
from workbench.vision.source import Source

GAP_SECONDS = 15  # less than an aircraft takes to come round again


@dataclass(frozen=True, eq=False)
class Frame:
    """`source` names the file for the cache of previews, without its having been read through."""

    source: Source
    name: str
    size_in_bytes: int
    exposure: Exposure

    @property
    def path(self) -> Path:
        return self.source.path


@dataclass(frozen=True)
class Card:
    """The frames in order of time, with the undated last. `notes` name what was left out."""

    frames: Sequence[Frame]
    notes: Sequence[str] = ()


Pass = Sequence[Frame]


def read_card(paths: Sequence[Path], progress: Progress = silent) -> Card:
    notes: list[str] = []
    files = list(dict(files_among(paths, notes)))
    if others := [path.name for path in files if path.suffix.lower() not in pictures.SUFFIXES]:
        notes.append(f"Passed over, as they are not pictures: {name_some(others)}.")
    files = without_raw_twins([p for p in files if p.suffix.lower() in pictures.SUFFIXES], notes)
    found = in_parallel(_peek, files, "Reading the frames' times", progress)
    frames = [frame for frame in found if isinstance(frame, Frame)]
    notes[:0] = [fault for fault in found if isinstance(fault, str)]
    if not frames:
        raise InputError(" ".join([f"{name_some(paths)}: no frame could be opened.", *notes[:1]]))
    notes += [
        f"{frame.path} has no date in its EXIF. You will be asked for one if you crop it."
        for frame in frames
        if frame.exposure.taken is None
    ]
    frames.sort(key=lambda frame: (frame.exposure.taken or dt.datetime.max, frame.path))
    return Card(frames, notes)


def passes_of(frames: Sequence[Frame], gap_seconds: float = GAP_SECONDS) -> list[Pass]:
    """A longer pause than the gap starts a new pass. Undated frames make one of their own."""
    passes: list[list[Frame]] = []
    for frame in frames:
        now, before = frame.exposure.taken, passes[-1][-1].exposure.taken if passes else None
        near = (now - before).total_seconds() <= gap_seconds if now and before else now == before
        if passes and near:
            passes[-1].append(frame)
        else:
            passes.append([frame])
    return list(passes)


def _peek(path: Path) -> Frame | str:
    try:
        exposure, stat = pictures.peek_exposure(path), path.stat()
    except InputError as error:
        return str(error)
    except OSError as error:
        return f"{path} cannot be read: {error.strerror}."
    # The next card has the same paths, so they alone would bring up the last card's previews.
    identity = repr((str(path.resolve()), stat.st_size, stat.st_mtime_ns, exposure.taken))
    key = hashlib.sha256(identity.encode()).hexdigest()
    return Frame(Source(key, path), path.name, stat.st_size, exposure)
