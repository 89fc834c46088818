"""The catalogue's own copies of the originals, each named by its hash."""

import hashlib

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.files import read_bytes, replacing
from workbench.vision.pictures import Picture


def stored_path(picture: Picture) -> str:
    return f"pictures/{picture.sha256[:2]}/{picture.sha256}{picture.suffix}"


def store_picture(catalog: Catalog, picture: Picture) -> None:
    """Copy a picture in, unless a sound copy is there. So importing again mends a damaged one."""
    target = catalog.folder / stored_path(picture)
    if target.is_file() and hashlib.sha256(read_bytes(target)).hexdigest() == picture.sha256:
        return
    data = read_bytes(picture.path)
    if hashlib.sha256(data).hexdigest() != picture.sha256:
        raise InputError(f"{picture.path} has changed since it was read. Nothing was imported.")
    with replacing(target) as partial:
        partial.write_bytes(data)
