"""The catalogue's own copies of the originals, each named by its hash."""

import hashlib
from pathlib import Path, PureWindowsPath

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.files import clear_partials, read_bytes, replacing, sha256_of
from workbench.vision.pictures import Picture


def stored_path(picture: Picture) -> str:
    return path_for(picture.sha256, picture.suffix)


def path_for(sha256: str, suffix: str) -> str:
    return f"pictures/{sha256[:2]}/{sha256}{suffix}"


def is_inside(path: str) -> bool:
    """Whether a photograph's path stays within pictures/, on any system."""
    parts = PureWindowsPath(path).parts
    return len(parts) > 1 and parts[0] == "pictures" and ".." not in parts


def store_picture(catalog: Catalog, picture: Picture) -> None:
    """Copy a picture in, unless a sound copy is there. So importing again mends a damaged one."""
    target = catalog.folder / stored_path(picture)
    if sha256_of(target) != picture.sha256 and not copy_sound(picture.path, target, picture.sha256):
        raise InputError(f"{picture.path} has changed since it was read. Nothing was imported.")


def copy_sound(source: Path, target: Path, sha256: str) -> bool:
    """Copy a file only if it has this hash, and say whether it had."""
    data = read_bytes(source)
    if hashlib.sha256(data).hexdigest() != sha256:
        return False
    with replacing(target) as partial:
        partial.write_bytes(data)
    return True


def clear_strays(folder: Path) -> int:
    """Whole pictures stay even if no image uses them: a redo or a restore may want them."""
    return sum(map(clear_partials, [folder / "backups", *folder.glob("pictures/??")]))
