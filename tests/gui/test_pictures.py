import numpy as np
from PIL import Image
from PySide6.QtCore import QObject
from PySide6.QtGui import QImage

from workbench.gui.pictures import FULL, PictureLoader
from workbench.vision.source import Source


def test_an_original_reaches_the_screen_pixel_for_pixel(qtbot, bench, tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (1_003, 901, 3), np.uint8)
    Image.fromarray(pixels).save(path := tmp_path / "noise.png")
    parent, source = QObject(), Source("0" * 64, path)
    loader = PictureLoader(parent, bench.catalog)
    qtbot.waitUntil(lambda: loader.get(source, FULL) is not None)
    shown = loader.get(source, FULL).convertToFormat(QImage.Format.Format_RGBA8888)
    found = np.frombuffer(shown.constBits(), np.uint8).reshape(1_003, 901, 4)
    loader.close()
    assert (found[..., :3] == pixels).all() and (found[..., 3] == 255).all()
