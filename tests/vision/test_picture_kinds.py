import cv2
import numpy as np
import pytest
from PIL import Image, ImageOps

from estimators.errors import InputError
from tests.support import shared
from workbench.vision import limits
from workbench.vision.crop import Crop
from workbench.vision.pictures import inspect_picture, load_picture, peek_size

UNDO = {2: 0, 3: 3, 4: 1, 5: 5, 6: 2, 7: 6, 8: 4}  # orientation: the Transpose a camera applied


@pytest.mark.parametrize("kind", ["a.jpg", "a.png", "a.tif", "lzw.tif"])
@pytest.mark.parametrize("mode", ["RGB", "L"])
def test_a_crop_falls_on_the_whale_in_every_orientation(tmp_path, kind, mode):
    upright = Image.new(mode, (400, 240))
    upright.paste("white", (40, 20, 120, 70))  # only the head is white
    options = {"compression": "tiff_lzw"} if kind == "lzw.tif" else {}
    for orientation, turn in UNDO.items():
        exif = Image.Exif()
        exif[274] = orientation
        upright.transpose(turn).save(path := tmp_path / kind, exif=exif, **options)
        found = inspect_picture(path)
        assert (found.width, found.height) == peek_size(path) == upright.size
        for side in (None, 25):
            cut = np.asarray(load_picture(path, side, Crop((80, 30), (80, 130))))
            assert cut[len(cut) // 5].min() > 200 > 50 > cut[-len(cut) // 5].max()


@pytest.mark.parametrize("suffix", [".png", ".tif"])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_sixteen_bits(tmp_path, suffix, channels):
    pixels = np.full((8, 8, channels), 40_000, np.uint16)
    pixels[..., 3:] = 65_535
    cv2.imwrite(str(path := tmp_path / f"scan{suffix}"), pixels)
    assert load_picture(path).getpixel((0, 0)) == pytest.approx((156,) * 3, abs=1)


def test_a_scan_in_which_zero_is_white_is_no_negative(tmp_path):
    Image.new("I;16", (8, 8), 60_000).save(tmp_path / "scan.tif", tiffinfo={262: 0})
    assert load_picture(tmp_path / "scan.tif").getpixel((0, 0))[0] == pytest.approx(22, abs=1)


def test_real_files_look_as_pillow_turns_them():
    for path in shared("photos").iterdir():
        with Image.open(path) as picture:
            assert (
                load_picture(path).tobytes()
                == ImageOps.exif_transpose(picture).convert("RGB").tobytes()
            )


@pytest.mark.parametrize("size", [(1_001, 1_000), (32_001, 1)])
def test_too_many_pixels_are_refused_from_the_header(tmp_path, monkeypatch, size):
    monkeypatch.setattr(limits, "MAX_PIXELS", 1_000_000)
    Image.new("1", size).save(path := tmp_path / "big.png")
    path.write_bytes(path.read_bytes()[:60])
    with pytest.raises(InputError, match="the limit is"):
        inspect_picture(path)
