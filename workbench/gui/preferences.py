"""What this computer remembers between runs. None of it is part of a catalogue."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from workbench.gui.theme import Theme

_RECENT = 8


def _settings() -> QSettings:
    return QSettings()


def recall(key: str) -> str:
    return str(_settings().value(key, ""))


def keep(key: str, value: str) -> None:
    _settings().setValue(key, value)


def recall_bytes(key: str) -> QByteArray:
    return QByteArray.fromBase64(recall(key).encode())


def keep_bytes(key: str, value: QByteArray) -> None:
    keep(key, bytes(value.toBase64().data()).decode())


def theme() -> Theme:
    return Theme(name) if (name := recall("theme")) in list(Theme) else Theme.SYSTEM


def recent_catalogs() -> list[str]:
    return recall("recent").splitlines()


def remember_catalog(folder: Path) -> None:
    others = [path for path in recent_catalogs() if path != str(folder)]
    keep("recent", "\n".join([str(folder), *others][:_RECENT]))
