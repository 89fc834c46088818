"""Find the picture that a table names, even if the table was written on another system."""

import re
from functools import lru_cache
from pathlib import Path

from workbench.catalog.records import folded


class Locator:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.relocated: list[str] = []
        self._listing = lru_cache(maxsize=None)(_listing)

    def find(self, typed: str) -> Path | None:
        """Letter case is ignored, as on Windows, where only one file fits.

        A full path from another computer is looked for by its last parts, beside the table.
        """
        text = typed.replace("\\", "/")
        try:
            if (direct := self.folder / text).is_file():
                return direct
        except (OSError, ValueError):
            return None
        parts = [part for part in text.split("/") if part not in ("", ".")]
        foreign = bool(re.match(r"/|[A-Za-z]:/", text))
        for start in range(len(parts) if foreign else 1):
            if found := self._follow(parts[start:]):
                self.relocated += [typed] if foreign else []
                return found
        return None

    def _follow(self, parts: list[str]) -> Path | None:
        path = self.folder
        for part in parts:
            names = [part] if part == ".." else self._listing(path).get(folded(part), [])
            if part not in names and len(names) != 1:
                return None
            path /= part if part in names else names[0]
        return path if path.is_file() else None


def _listing(folder: Path) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    try:
        for entry in folder.iterdir():
            names.setdefault(folded(entry.name), []).append(entry.name)
    except OSError:
        return {}
    return names
