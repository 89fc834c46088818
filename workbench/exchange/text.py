"""Decode a text file however it was saved."""

import codecs
import re
from pathlib import Path

from estimators.errors import InputError
from workbench.exchange.limits import require_small_file
from workbench.files import read_bytes

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AGAIN = "Save it again as 'CSV UTF-8' or as a workbook."
CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1257": "Baltic (Windows-1257)",
    "mac_roman": "Macintosh (Mac Roman)",
    "cp850": "MS-DOS (850)",
    "cp866": "Cyrillic MS-DOS (866)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Chinese (GBK)",
    "cp949": "Korean (949)",
}
# What other code pages look like in Windows-1252: a run of accents, a capital after a small
# letter, or a sign that is stuck to a word.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0–—…·•]{4}|[a-z][¡¿]|\b[À-ÿ]{3}\b|[a-z][À-ÖØ-ÞŠŒŽŸ]|[a-zA-Z][¡-¬¯±-³¶¸-¿“”„›€™•][a-z]"
    r"|[a-zA-Z][‚ƒ‡ˆ‹˜¤¦¨¬¯¸]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸£¥³][a-zÀ-ÿ]"
)
_GARBLED_BEFORE = re.compile("\ufffd|[ÃÄÅ][\x80-\xbf]|â€")


def read_text(path: Path, notes: list[str], code_page: str | None = None) -> str:
    """The text, with every line ending as a newline. An assumed encoding is added to `notes`.

    `code_page` is for a file that is not Unicode.
    """
    require_small_file(path)
    data = read_bytes(path)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) * 8 > len(data[:200]):
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path} is damaged, or is not text. {_SAVE_AGAIN}") from None
        text = _legacy(path, data, data.count(b"\n", 0, error.start) + 1, code_page, notes)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{path}, line {line}: there is a NUL character, so the file is damaged, or is not "
            f"text. {_SAVE_AGAIN}"
        )
    if not text.isascii() and (found := _GARBLED_BEFORE.search(text)):
        notes.append(
            f"{path.name}: '{_around(text, found.start())}' looks as if its accents were garbled "
            "before the file was saved. It is read as it stands."
        )
    return text


def _legacy(path: Path, data: bytes, line: int, code_page: str | None, notes: list[str]) -> str:
    if code_page:
        try:
            text = data.decode(code_page)
            text.encode()  # some codecs can give halves of characters, which nothing can store
        except LookupError:
            known = ", ".join(CODE_PAGES)
            raise InputError(f"'{code_page}' is no encoding, such as {known}.") from None
        except UnicodeError:
            raise InputError(f"{path} is not in the encoding {code_page}.") from None
        notes.append(f"{path.name} was read as {code_page}, which gives '{_sample(text)}'.")
        return text
    text = data.decode("cp1252", "replace")
    choose = "choose its 'Alphabet' (--encoding)"
    if _GARBLED_BEFORE.search(text.replace("\ufffd", "")):
        raise InputError(
            f"{path}, line {line}: UTF-8 is mixed with another encoding. {_SAVE_AGAIN} "
            f"If it is all in one, {choose}."
        )
    if odd := re.search("\ufffd", text) or _NOT_WESTERN.search(text):
        word = data[max(0, odd.start() - 8) : odd.end() + 8]
        readings = "; ".join(
            f"{name} '{_sample(word.decode(name, 'replace'))}'" for name in CODE_PAGES
        )
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(
            f"{path}, line {line}: the text is not UTF-8, and does not look like Windows-1252. "
            f"Save it again as 'CSV UTF-8', or {choose}: {readings}."
        )
    notes.append(
        f"{path.name} is not UTF-8, so it was read as Windows-1252. "
        f"If '{_sample(text)}' looks wrong, {choose} or save it again as 'CSV UTF-8'."
    )
    return text


def _sample(text: str) -> str:
    found = re.search(r"[^\x00-\x7f]", text)
    return _around(text, found.start() if found else 0)


def _around(text: str, place: int) -> str:
    gap = r'[\x00-\x1f,;"]'
    before, after = text[max(0, place - 20) : place], text[place : place + 20]
    return (re.split(gap, before)[-1] + re.split(gap, after)[0]).strip()
