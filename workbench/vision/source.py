"""Where one image's pixels come from."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from workbench.vision.crop import Crop
from workbench.vision.pictures import load_picture


@dataclass(frozen=True)
class Source:
    """A stored original, or a crop of it."""

    sha256: str
    path: Path
    crop: Crop | None = None

    @property
    def key(self) -> str:
        """Names whatever is cached of these pixels."""
        if self.crop is None:
            return self.sha256
        points = repr([float(value) for value in (*self.crop.rostrum, *self.crop.notch)])
        return f"{self.sha256}-{hashlib.sha256(points.encode()).hexdigest()[:12]}"

    def load(self, longest_side: int | None = None) -> Image.Image:
        return load_picture(self.path, longest_side, self.crop)
