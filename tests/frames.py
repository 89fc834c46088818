"""Synthetic camera frames: a red marker for the rostrum, green for the notch, blue to one side."""

import numpy as np
from PIL import ExifTags, Image, ImageDraw, ImageFilter
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from workbench.vision.crop import Crop

SIZE = (1203, 801)
WHALE, OTHER = Crop((900, 200), (420, 560)), Crop((200, 150), (120, 400))
# What turns an upright picture into the pixels that a camera stores under each orientation.
_T = Image.Transpose
_STORED = {
    **{2: _T.FLIP_LEFT_RIGHT, 3: _T.ROTATE_180, 4: _T.FLIP_TOP_BOTTOM, 5: _T.TRANSPOSE},
    **{6: _T.ROTATE_90, 7: _T.TRANSVERSE, 8: _T.ROTATE_270},
}


def scene(orientation=1, size=SIZE):
    picture = Image.new("RGB", size, (20, 20, 20))
    # The whale is 600 pixels long; blue is halfway down it and 100 to the right when it is head up.
    for (x, y), colour in ((WHALE.rostrum, "#f00"), (WHALE.notch, "#0f0"), ((720, 460), "#00f")):
        ImageDraw.Draw(picture).ellipse((x - 24, y - 24, x + 23, y + 23), colour)
    return picture.transpose(_STORED[orientation]) if orientation > 1 else picture


def assert_markers_in_place(upright, within=1.0):
    pixels = np.asarray(upright).astype(int)
    for channel, (x, y) in enumerate(((150, 36), (150, 636), (250, 336))):
        rest = np.delete(pixels, channel, axis=2).max(axis=2)
        rows, columns = np.nonzero(pixels[..., channel] - rest > 110)
        found = columns.mean() + 0.5, rows.mean() + 0.5
        wanted = x / 300 * upright.width, y / 672 * upright.height
        assert np.abs(np.subtract(found, wanted)).max() <= within, (channel, found, wanted)


def frame(path, taken=None, orientation=1, blur=0, gps=None, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    if taken:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = f"2011:04:19 {taken}"
    if gps is not None:
        position = {1: "N", 2: (71.0, 15.0, 0.0), 3: "W", 4: (156.0, 30.0, 0.0)}
        exif.get_ifd(ExifTags.IFD.GPSInfo).update(position | gps)
    picture = scene(orientation)
    picture = picture.filter(ImageFilter.BoxBlur(blur)) if blur else picture
    picture.save(path, exif=exif, **options)
    return path


def dng(path, orientation=1):
    """An uncompressed RGGB mosaic with the tags that the DNG specification requires."""
    rgb = np.asarray(scene(orientation, (1200, 800))).astype("<u2") * 257
    mosaic = rgb[..., 1].copy()
    mosaic[::2, ::2], mosaic[1::2, 1::2] = rgb[::2, ::2, 0], rgb[1::2, 1::2, 2]
    height, width = mosaic.shape
    srgb = (3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057)
    tags = ImageFileDirectory_v2()
    for tag, kind, value in (
        *((254, 4, 0), (256, 4, width), (257, 4, height), (258, 3, 16), (259, 3, 1)),
        *((262, 3, 32803), (271, 2, "Test"), (272, 2, "Mosaic"), (273, 4, 0)),
        *((274, 3, orientation), (277, 3, 1), (278, 4, height), (279, 4, mosaic.nbytes)),
        *((33421, 3, (2, 2)), (33422, 1, b"\0\1\1\2"), (36867, 2, "2011:04:19 10:00:00")),
        *((50706, 1, b"\1\4\0\0"), (50708, 2, "Test Mosaic"), (50717, 4, 65535)),
        *((50721, 10, srgb), (50728, 5, (1.0, 1.0, 1.0)), (50778, 3, 21)),
    ):
        tags.tagtype[tag] = kind
        tags[tag] = value
    path.write_bytes(b"II*\0\x08\0\0\0" + tags.tobytes(8) + mosaic.tobytes())
    return path
