"""What has been done with a card's frames, here or on an earlier day."""

import datetime as dt
import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import select

from catalog_schema.tables import images, photographs, settings
from workbench.catalog.card.frames import Frame, Pass
from workbench.catalog.gate import Catalog
from workbench.catalog.ingest.batch import crop_in
from workbench.catalog.records import Image, Person, Role
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.transaction import rows_among
from workbench.progress import Progress, silent, tracked
from workbench.vision.crop import Crop
from workbench.vision.exif import Exposure
from workbench.vision.source import Source

_HEAD = 131_072  # bytes, which take in a camera's EXIF and its thumbnail


@dataclass(frozen=True)
class FramedWhale:
    """An image, as the frame that it is in shows it."""

    id: int
    key: str
    crop: Crop | None
    role: Role | None
    cow: str | None


def recognise(
    catalog: Catalog, frames: Sequence[Frame], progress: Progress = silent
) -> dict[Frame, str]:
    """The SHA-256 of each frame that the catalogue holds, without reading the whole card."""
    query = select(photographs.c.sha256, photographs.c.path).join_from(photographs, images)
    days = {str(frame.exposure.taken.date()) for frame in frames if frame.exposure.taken}
    with catalog.read() as connection:
        candidates = {
            *rows_among(connection, query, images.c.date, days),
            *rows_among(connection, query, photographs.c.file_name, {f.name for f in frames}),
        }
    by_size = defaultdict(list)
    for frame in frames:
        by_size[frame.size_in_bytes].append(frame)
    heads: dict[Frame, bytes] = {}
    known = {}
    for sha256, path in tracked(candidates, len(candidates), "Looking for work done", progress):
        with suppress(OSError):  # a lost picture is stored again with the frame's next crop
            stored = catalog.folder / path
            alike = by_size.get(stored.stat().st_size, [])
            head = _head(stored) if alike else b""
            for frame in alike:
                if frame not in heads:
                    heads[frame] = _head(frame.path)
                if heads[frame] == head and _is_surely(frame, sha256):
                    known[frame] = sha256
    return known


def stored_frame(catalog: Catalog, image: Image) -> Frame | None:
    """The frame of an image that is already in the catalogue."""
    if (stored := image.photograph) is None:
        return None
    taken = dt.datetime.fromisoformat(f"{image.date} {image.time}") if image.time else None
    source = Source(stored.sha256, catalog.folder / stored.path)
    return Frame(source, stored.file_name, 0, Exposure(taken))


def whales_in(catalog: Catalog, known: Mapping[Frame, str]) -> dict[Frame, list[FramedWhale]]:
    query = select(images, photographs.c.sha256).join_from(images, photographs)
    found = defaultdict(list)
    with catalog.read() as connection:
        own = query.order_by(images.c.id)
        for row in rows_among(connection, own, photographs.c.sha256, set(known.values())):
            role, crop = row.role and Role(row.role), crop_in(row._asdict())
            found[row.sha256].append(FramedWhale(row.id, row.key, crop, role, row.cow_image_id))
    return {frame: found[sha256] for frame, sha256 in known.items() if sha256 in found}


def is_set_aside(snapshot: Snapshot, frames: Pass) -> bool:
    return _aside_key(frames) in snapshot.settings


def toggle_aside(catalog: Catalog, person: Person, frames: Pass) -> bool:
    """Record that a pass has nothing to crop, or take that back. Says whether it is now aside."""
    key = _aside_key(frames)
    with catalog.write(person.name, "set aside") as tx:
        if aside := tx.get(settings, key=key) is None:
            tx.insert(settings, key=key, value=frames[0].name)
        else:
            tx.delete(settings, key=key)
        tx.summary = f"{'Set aside' if aside else 'Took up'} the pass from {frames[0].name}"
    return aside


def _aside_key(frames: Pass) -> str:
    """Of both ends, so that a pass which gains frames is to be looked at again."""
    ends = [(f.name, f.size_in_bytes, str(f.exposure.taken)) for f in (frames[0], frames[-1])]
    return f"pass set aside {hashlib.sha256(repr((ends, len(frames))).encode()).hexdigest()[:16]}"


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.sha256(file.read(_HEAD)).digest()


def _is_surely(frame: Frame, sha256: str) -> bool:
    """Size and head settle it for a camera's own file. Scans can share both."""
    if frame.exposure.taken and frame.path.suffix.lower() not in (".tif", ".tiff", ".png"):
        return True
    with frame.path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == sha256
