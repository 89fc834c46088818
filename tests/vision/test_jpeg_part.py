import io

import numpy as np
import pytest
from PIL import Image

from estimators.errors import InputError
from workbench.vision.crop import Crop
from workbench.vision.jpeg_part import decode_part
from workbench.vision.pictures import load_picture


def noisy_jpeg(**options):
    pixels = np.random.default_rng(0).integers(0, 256, (301, 417, 3), np.uint8)
    Image.fromarray(pixels).save(data := io.BytesIO(), "JPEG", quality=90, **options)
    return data.getvalue()


def differ(one, other):
    """The two libraries' decoders may round differently."""
    return np.abs(np.asarray(one, int) - np.asarray(other, int)).max() > 3


@pytest.mark.parametrize("options", [{}, {"subsampling": 0}, {"progressive": True}])
def test_a_part_has_the_pixels_that_pillow_finds_there(options):
    data, rng = noisy_jpeg(**options), np.random.default_rng(1)
    whole = Image.open(io.BytesIO(data))
    boxes = [(0, 0, 417, 301), (416, 300, 417, 301)]
    for _ in range(10):
        xs, ys = (sorted(rng.choice(side + 1, 2, replace=False).tolist()) for side in whole.size)
        boxes.append((xs[0], ys[0], xs[1], ys[1]))
    for box in boxes:
        assert not differ(decode_part(data, box), whole.crop(box))


def test_a_crop_is_the_same_from_a_jpeg_and_from_its_decoded_copy(tmp_path):
    (tmp_path / "a.jpg").write_bytes(noisy_jpeg())
    Image.open(tmp_path / "a.jpg").save(tmp_path / "a.png")
    for crop in (Crop((100, 60), (300, 250)), Crop((410, 5), (3, 298))):
        assert not differ(*(load_picture(tmp_path / f"a.{s}", crop=crop) for s in ("jpg", "png")))


def test_a_file_that_ends_within_the_crop_is_called_damaged(tmp_path):
    data = noisy_jpeg()
    (path := tmp_path / "a.jpg").write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match="damaged"):
        load_picture(path, crop=Crop((100, 60), (300, 250)))
