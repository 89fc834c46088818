"""A catalogue's learned ranker: a file of plain arrays, and the features that it needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import numpy as np

from estimators.errors import InputError
from workbench.catalog.ranking.index import Index
from workbench.catalog.records import Image
from workbench.files import replacing
from workbench.progress import Progress
from workbench.vision.appearance import without_the_day
from workbench.vision.backbone import Backbone
from workbench.vision.feature_cache import read_arrays
from workbench.vision.marks import Floats
from workbench.vision.source import Source

FILE_NAME = "ranker.npz"
_BATCH = 8


@dataclass(frozen=True, eq=False)
class Learned:
    model: str
    grid: tuple[int, int]
    whitening: Floats


def read_learned(folder: Path) -> Learned | None:
    if not (folder / FILE_NAME).exists():
        return None
    stored = read_arrays(folder / FILE_NAME) or {}
    if stored.keys() != {"model", "grid", "whitening"}:
        raise InputError(f"{folder / FILE_NAME} is damaged. Delete it, or learn again.")
    columns, rows = stored["grid"].tolist()
    return Learned(str(stored["model"]), (columns, rows), stored["whitening"])


def write_learned(folder: Path, learned: Learned) -> None:
    with replacing(folder / FILE_NAME) as partial:
        np.savez(partial, model=learned.model, grid=learned.grid, whitening=learned.whitening)


def features_of(
    index: Index,
    images: Sequence[Image],
    model: str,
    grid: tuple[int, int],
    progress: Progress,
    download: bool = False,
) -> Floats:
    """The network's features of each image, less those of its day; 0 where there is no picture.

    The network is loaded only if some picture is new to it.
    """
    kind = f"network-{sha256(f'{model} {grid}'.encode()).hexdigest()[:12]}"
    sources = [index.catalog.source_of(image) for image in images]
    stored = {own: index.cache.get(kind, own) for own in filter(None, sources)}
    found: dict[Source | None, np.ndarray] = {s: a["features"] for s, a in stored.items() if a}
    new = [own for own in stored if own not in found]
    backbone = None
    for start in range(0, len(new), _BATCH):
        progress("Looking at the pictures", start, len(new))
        pictures = {}
        for own in new[start : start + _BATCH]:
            try:
                pictures[own] = own.load(1_200)
            except InputError:
                continue
        if pictures:
            backbone = backbone or Backbone(model, download)
            described = backbone.describe([*pictures.values()], grid).astype(np.float16)
            for own, features in zip(pictures, described, strict=True):
                index.cache.put(kind, own, features=features)
                found[own] = features
    if not (rows := [row for row, own in enumerate(sources) if own in found]):
        raise InputError("None of these images has a picture that can be read.")
    seen = np.array([found[sources[row]] for row in rows], np.float32)
    days, whales = np.array([(images[row].date.toordinal(), images[row].whale) for row in rows]).T
    result = np.zeros((len(images), *seen.shape[1:]), np.float32)
    result[rows] = without_the_day(seen, days, whales)
    return result
