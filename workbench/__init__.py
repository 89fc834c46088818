"""Bowhead Workbench: the catalogue, its window and its command line."""

from pathlib import Path

__version__ = "0.1.0"

_HERE = Path(__file__).parent
# A wheel carries the assets inside this package; a checkout keeps them beside it.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
