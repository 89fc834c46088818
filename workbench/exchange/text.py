"""Decode a text file however it was saved."""

import codecs
import re
from pathlib import Path

from estimators.errors import InputError
from workbench.files import read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AGAIN = "Save it again as 'CSV UTF-8' or as a workbook."


def read_text(path: Path, notes: list[str]) -> str:
    """The text, with every line ending as a newline. An assumed encoding is added to `notes`."""
    data = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path} is damaged, or is not text. {_SAVE_AGAIN}") from None
        text = _legacy(path, data, data.count(b"\n", 0, error.start) + 1, notes)
    if "\0" in text:
        raise InputError(f"{path} is damaged, or is not text. {_SAVE_AGAIN}")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _legacy(path: Path, data: bytes, line: int, notes: list[str]) -> str:
    if re.search(r"[^\x00-\x7f]", data.decode("utf-8", "ignore")):
        raise InputError(
            f"{path}, line {line}: UTF-8 is mixed with another encoding. {_SAVE_AGAIN}"
        )
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError(
            f"{path}, line {line}: the text is neither UTF-8 nor Windows-1252. {_SAVE_AGAIN}"
        ) from None
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notes.append(
        f"{path.name} is not UTF-8, so it was read as Windows-1252. "
        f"If '{sample and sample[0]}' looks wrong, save it again as 'CSV UTF-8'."
    )
    return text
