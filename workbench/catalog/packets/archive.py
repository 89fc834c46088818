"""Packets and answers as zip files, which are read as if a stranger had made them.

Nothing is extracted: members are asked for by names of our own making, each up to a limit.
"""

import hashlib
import io
import json
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image

from estimators.errors import InputError
from workbench.catalog.packets import strict
from workbench.catalog.packets.format import (
    VERSION,
    Answers,
    Manifest,
    SentImage,
    check_answers,
    check_manifest,
)
from workbench.catalog.packets.strict import FaultError
from workbench.files import replacing

PACKET_SUFFIX, ANSWERS_SUFFIX = ".bowhead-packet", ".bowhead-answers"
MANIFEST, ANSWERS = "packet.json", "answers.json"
MOST_BYTES, MOST_PICTURE_BYTES, MOST_JSON_BYTES = 8_000_000_000, 100_000_000, 20_000_000
_MOST_INDEX_BYTES = 5_000_000  # the zip's list of members; 30,000 pictures need 4 MB
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError),
    *(ValueError, OverflowError, RuntimeError),
)


class _Metered(io.FileIO):
    """zipfile reads as much as the file says that it should."""

    most = _MOST_INDEX_BYTES

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > self.most:
            raise FaultError("it lists more files than a packet can hold")
        return super().read(-1 if size is None else size)


def size_text(size: int) -> str:
    if size < 1e6:
        return f"{max(size / 1e3, 1):.0f} kB"
    return f"{size / 1e6:.1f} MB" if size < 1e9 else f"{size / 1e9:.1f} GB"


def picture_name(sha256: str) -> str:
    return f"pictures/{sha256}.jpg"


def encoded(record: Manifest | Answers) -> bytes:
    document = {"version": VERSION, **strict.to_document(record)}
    return json.dumps(document, separators=(",", ":")).encode()


def decode_manifest(data: bytes) -> Manifest:
    check_manifest(manifest := strict.build(Manifest, _of_this_version(data)))
    return manifest


def read_answers(path: Path) -> Answers:
    with opened(path, MOST_JSON_BYTES) as archive:
        if MANIFEST in archive.NameToInfo:
            raise FaultError("it is a packet, and not the answers to one")
        check_answers(answers := strict.build(Answers, _of_this_version(member(archive, ANSWERS))))
        return answers


def write_answers(answers: Answers, path: Path) -> None:
    with replacing(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(ANSWERS, encoded(answers))


@contextmanager
def opened(path: Path, most: int = MOST_BYTES) -> Iterator[zipfile.ZipFile]:
    """Any fault found meanwhile is told under the file's name."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: there is no such file.")
        size, file = path.stat().st_size, _Metered(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    try:
        if size > most:
            raise FaultError(f"it is larger than the limit of {size_text(most)}")
        with _undamaged():
            archive = zipfile.ZipFile(file)
        file.most = MOST_PICTURE_BYTES + 1
        # Members that overlap would unpack to more than the file's own size.
        if sum(info.compress_size for info in archive.infolist()) > size:
            raise FaultError("it claims to hold more than it does")
        yield archive
    except FaultError as fault:
        raise InputError(f"{path.name} cannot be used: {fault}. Nothing was changed.") from None
    finally:
        file.close()


def member(archive: zipfile.ZipFile, name: str, most: int = MOST_JSON_BYTES) -> bytes:
    if (info := archive.NameToInfo.get(name)) is None:
        raise FaultError(f"it lacks {name}")
    if max(info.file_size, info.compress_size) > most:
        raise FaultError(f"its {name} is larger than the limit of {size_text(most)}")
    deflated = info.compress_type == zipfile.ZIP_DEFLATED and name.endswith(".json")
    if not (deflated or info.compress_type == zipfile.ZIP_STORED):
        raise FaultError(f"its {name} has been compressed by another program")
    with _undamaged(), archive.open(info) as stream:
        return stream.read(most + 1)


def picture(archive: zipfile.ZipFile, image: SentImage) -> bytes:
    """A plain JPEG of the stated size, so that showing it takes bounded time and memory."""
    data = member(archive, picture_name(image.picture), MOST_PICTURE_BYTES)
    try:
        if hashlib.sha256(data).hexdigest() == image.picture:
            with Image.open(io.BytesIO(data), formats=("JPEG",)) as header:
                if header.size == (image.width, image.height) and "progressive" not in header.info:
                    return data
    except (*_DAMAGE, SyntaxError, TypeError):
        pass
    raise FaultError(f"the picture of image {image.id} is damaged")


def _of_this_version(data: bytes) -> dict[str, object]:
    document = strict.parse(data)
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise FaultError("it does not say which format it is in")
    if version > VERSION:
        raise FaultError("it was made by a newer Bowhead Workbench, so update this one")
    return document


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except FaultError:
        raise
    except _DAMAGE:
        raise FaultError("it is damaged, or is not a packet's file; ask for it again") from None
