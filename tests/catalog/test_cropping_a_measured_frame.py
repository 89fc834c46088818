import datetime as dt

import pytest

from estimators.errors import InputError
from tests.support import picture
from workbench.catalog.card.cropping import add_crop
from workbench.catalog.card.places import Place
from workbench.vision.crop import Crop
from workbench.vision.pictures import inspect_picture

MEASURED = """Object,Value,Value_unit
Image ID,1,Metadata
Image Path,photos/a.jpg,Metadata
Focal Length,50.0,Metadata
Altitude,200.0,Metadata
Pixel Dimension,0.04,Metadata
TL,8.0,Meters
TL,50.0,Pixels
"""


def test_a_frame_that_a_measured_record_waits_for_never_becomes_a_second_whale(bench):
    (bench.folder / "a.csv").write_text(MEASURED)
    bench.load(bench.folder / "a.csv", undated=dt.date(2011, 4, 19))
    frame = picture(bench.folder / "card" / "A.JPG", 1, "2011:04:19 10:00:00")
    crop = bench.catalog, bench.curator, inspect_picture(frame), Crop((12, 5), (12, 55)), Place()
    with pytest.raises(InputError, match=r"Image 1 was measured on A.JPG"):
        add_crop(*crop)
    bench.load(frame)
    assert add_crop(*crop) == 1
    assert bench.whales() == [[1]]
