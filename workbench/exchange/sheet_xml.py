"""Look through an xlsx or ods file before calamine does.

Calamine makes room for every cell up to the furthest one, so the limits must be applied first. It
also gives an error cell as an empty one, and a number shown as 007 as 7.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from workbench.exchange import limits

UNCALCULATED = "#UNCALCULATED!"
_CELL = rb"<(?:\w+:)?c\s"
_PLACE = rb"""(?=[^<>]*?\br=["']([A-Za-z]+)(\d+))"""
_FILLED = re.compile(_CELL + _PLACE + rb"[^<>]*+(?<!/)>")
_FORMULA = rb"<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?"
_NO_RESULT = re.compile(
    _CELL + _PLACE + rb'(?![^<>]*t="str")[^<>]*+>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"
)
_CHUNK = 4_000_000


@dataclass
class Findings:
    """Of one sheet. Rows and columns count from 0."""

    shown: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first and last row


def look_through(source: str, data: bytes) -> dict[str, Findings]:
    """By sheet name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.require_bytes(f"{source} unpacks to", sum(i.file_size for i in archive.infolist()))
        if "content.xml" not in archive.namelist():
            return _xlsx(source, archive)
        walk, parser = _OdsWalk(source), expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
        parser.CharacterDataHandler = walk.text.append
        parser.ParseFile(archive.open("content.xml"))
        return walk.sheets


def _xlsx(source: str, archive: zipfile.ZipFile) -> dict[str, Findings]:
    parts = {posixpath.basename(name).lower(): name for name in archive.namelist()}

    def elements(part: str, path: str) -> list[ElementTree.Element]:
        if part not in parts:
            return []
        return ElementTree.fromstring(archive.read(parts[part])).findall(path)

    zeros = {
        own.get("numFmtId"): len(code)
        for own in elements("styles.xml", "{*}numFmts/*")
        if re.fullmatch("0{2,255}", code := own.get("formatCode", ""))
    }
    styles = [own.get("numFmtId") for own in elements("styles.xml", "{*}cellXfs/*")]
    padded = {b"%d" % index: zeros[own] for index, own in enumerate(styles) if own in zeros}
    targets = {own.get("Id"): own.get("Target", "") for own in elements("workbook.xml.rels", "*")}
    sheets = {}
    for sheet in elements("workbook.xml", "{*}sheets/*"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if part := parts.get(posixpath.basename(targets.get(link, "")).lower()):
            name, xml = sheet.get("name", ""), archive.read(part)
            _require_extent(f"{source}, sheet '{name}'", xml)
            sheets[name] = Findings(_shown(xml, padded))
    return sheets


def _require_extent(source: str, xml: bytes) -> None:
    rows = columns = 0
    for start in range(0, len(xml), _CHUNK):
        if places := _FILLED.findall(xml, start, start + _CHUNK + 1_000):
            letters, numbers = map(set, zip(*places, strict=True))
            rows = max(rows, *(int(number[:12]) for number in numbers))
            columns = max(columns, *map(_column, letters))
            limits.require_extent(source, rows, columns)


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(letters.upper()[:-9:-1]))


def _shown(xml: bytes, padded: dict[bytes, int]) -> dict[tuple[int, int], str]:
    shown = {}
    if b"f>" in xml:
        for letters, row in _NO_RESULT.findall(xml):
            shown[int(row) - 1, _column(letters) - 1] = UNCALCULATED
    if padded or b't="e"' in xml:
        special = rb'(?=[^<>]*\b(?:t="e"|s="(%b)"))([^<>]*+)>' % b"|".join(padded)
        pattern = _CELL + _PLACE + special + rb"(?:%b)?<(?:\w+:)?v>([^<]+)" % _FORMULA
        for letters, row, style, attributes, value in re.findall(pattern, xml):
            place = int(row) - 1, _column(letters) - 1
            if b't="e"' in attributes:
                shown[place] = value.decode()
            elif value.isdigit() and len(value) < 16 and not re.search(rb'\bt="[^n]', attributes):
                shown[place] = value.decode().zfill(padded.get(style, 0))
    return shown


class _OdsWalk:
    """One element can stand for any number of rows, columns or spaces."""

    def __init__(self, source: str) -> None:
        self.sheets: dict[str, Findings] = defaultdict(Findings)
        self.text: list[str] = []
        self._source, self._name = source, ""
        self._cell: dict[str, str] = {}
        self._row = self._rows = self._column = self._widest = self._spaces = self._size = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._name, self._row, self._widest = attributes.get("table:name", ""), 0, 0
        elif tag == "table:table-row":
            self._column, self._rows = 0, int(attributes.get("table:number-rows-repeated", 1))
        elif tag.endswith("table-cell"):
            self._cell, self._spaces = attributes, 0
            self.text.clear()
        elif tag == "text:s":
            self._spaces += int(attributes.get("text:c", 1))
            if self._spaces > limits.MAX_CELL_LENGTH:
                raise limits.too_long(f"{self._source}, line {self._row + 1}")

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self._row += self._rows
        elif tag == "office:annotation":
            self.text.clear()
        elif tag.endswith("table-cell"):
            columns = int(self._cell.get("table:number-columns-repeated", 1))
            if any("value" in name or "formula" in name for name in self._cell):
                self._filled(columns, "".join(self.text).strip())
            self._column += columns

    def _filled(self, columns: int, text: str) -> None:
        row, column, found = self._row, self._column, self.sheets[self._name]
        self._widest = max(self._widest, column + columns)
        source = f"{self._source}, sheet '{self._name}'"
        limits.require_extent(source, row + self._rows, self._widest)
        self._size += (len(text) + self._spaces) * columns * self._rows
        limits.require_bytes(f"{self._source} unpacks to over", self._size)
        if (span := int(self._cell.get("table:number-rows-spanned", 1))) > 1:
            found.merged.append((column, row, row + span - 1))
        padded = "office:value" in self._cell and re.fullmatch(r"0\d+", text)
        if padded or self._cell.get("calcext:value-type") == "error":
            shown = text if padded or text.startswith("#") else "#VALUE!"
            for down in range(row, row + self._rows):
                found.shown |= {(down, column + across): shown for across in range(columns)}
