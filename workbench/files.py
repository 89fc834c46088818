"""Reading and writing files so that a failure is explained and leaves nothing half-written."""

import hashlib
import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from estimators.errors import InputError

_PARTIAL = re.compile(
    r"(\.[0-9a-f]{8}-([0-9a-f]{64}\.\w+|.+\.sqlite)|\d{8}T\d{6}Z-.+\.partial)(-journal)?"
)
_ABANDONED_SECONDS = 3_600


def sha256_of(path: Path) -> str | None:
    """None if it cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write to. It takes the place of `path` only when it is whole."""
    partial = path.with_name(f".{secrets.token_hex(4)}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        hint = " Is it open in another program, or its folder read-only?"
        hint *= isinstance(error, PermissionError)
        raise InputError(f"{path} cannot be written: {error.strerror}.{hint}") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def clear_partials(folder: Path) -> int:
    """Remove and count the half-written pictures and databases that a crash left in a folder.

    One that was written to lately may be another program's work in hand, and stays.
    """
    cleared = 0
    for path in folder.glob("*"):
        if _PARTIAL.fullmatch(path.name):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    path.unlink()
                    cleared += 1
    return cleared


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as partial:
        partial.write_bytes(text.encode(encoding))
