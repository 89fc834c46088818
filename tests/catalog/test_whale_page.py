import math

import pytest

from catalog_schema import tables
from estimators.errors import InputError
from tests.support import MARKED, UNMARKED, UNREADABLE, picture, sighting
from workbench.catalog.curation import link_by_name
from workbench.catalog.whale_page.names import image_called
from workbench.catalog.whale_page.page import whale_page
from workbench.catalog.whale_page.positions import Chart, Position, kilometres


def test_a_page_has_every_link_and_no_confidence(bench):
    names = ("A", "A", "B", "", "A", "")
    years = (1985, 1985, 2004, 2011, 2011, 2003)
    bench.add(
        *(sighting(f"{y}-05-01", MARKED, whale_id=n) for y, n in zip(years, names, strict=True))
    )
    bench.match(2, 3, 97, 98, 99)
    bench.match(3, 4, 96)
    link_by_name(bench.catalog, bench.curator, 5, False)
    page = whale_page(bench.catalog, 3)
    assert page.aliases == ["B", "TST-0001", "TST-0003"]
    assert [len(images) for _, images in page.history] == [2, 0, 1, 0]
    assert [own.source.name for own in page.composites] == ["PROPOSED", "ONE_IMAGE", "PROPOSED"]
    assert [(k.image.id, k.other.id, k.state, k.holds, k.blind) for k in page.links] == [
        (1, 2, "as imported", True, False),
        (2, 3, "verified", True, False),
        (1, 5, "withdrawn", False, False),
        (3, 4, "under review", False, True),
    ]
    assert page.links[1].evidence == (
        "Between years. Proposed by Matcher 1. Reviewed by Reviewer 1, Reviewer 2, Reviewer 3."
    )
    assert [link.state for link in whale_page(bench.catalog, 5).links] == ["withdrawn"]
    assert whale_page(bench.catalog, 99) is None
    for text in ("A", " b ", "tst-0003", "2"):
        assert image_called(bench.now, text).whale == 1


def test_a_name_is_never_guessed(bench):
    bench.add(*(sighting("2011-05-01", whale_id=name) for name in ("Ab", "aB", "1")))
    assert [image_called(bench.now, text).id for text in ("aB", "1", "TST-1")] == [2, 3, 1]
    with pytest.raises(InputError, match="could be Ab, aB"):
        image_called(bench.now, "ab")
    with pytest.raises(InputError, match="No whale is called 'b'"):
        image_called(bench.now, "b")


def test_a_page_says_why_a_whale_is_marked_or_not(bench):
    cases = [(UNMARKED, MARKED), (UNMARKED,), (UNREADABLE, MARKED), ()]
    bench.add(
        *(sighting("2011-05-01", *c) for c in cases), sighting("2011-05-01", MARKED, role="calf")
    )
    pages = [whale_page(bench.catalog, image) for image in range(1, 6)]
    assert [page.marked for page in pages] == [True, False, False, False, False]
    whys = ("lower back (1+ H+)", "every zone", "midback (3 X)", "no score", "only as a calf")
    assert all(why in page.why for why, page in zip(whys, pages, strict=True))


def test_a_recorded_cow_outranks_the_one_in_the_frame(bench):
    frame = picture(bench.folder / "pair.png", 77).name
    bench.add(
        sighting("2011-05-20", image_id="cow", file=frame, role="cow_with_calf"),
        sighting("2011-05-20", image_id="calf", file=frame, role="calf"),
        sighting("2011-05-20", image_id="other", role="cow_with_calf"),
    )

    def seen_with(image):
        return [
            (c.relation, c.image.id, c.because) for c in whale_page(bench.catalog, image).companions
        ]

    assert (seen_with(1), seen_with(2)) == ([("Calf", 2, "same frame")], [("Cow", 1, "same frame")])
    with bench.catalog.write("Curator", "mend") as tx:
        tx.put(tables.images, {"id": 2}, cow_image_id="other")
    assert seen_with(2) == [("Beside", 1, "same frame"), ("Cow", 3, "recorded")]
    assert seen_with(3) == [("Calf", 2, "recorded")]


def test_the_chart_is_true_to_scale_in_the_arctic_and_across_180_degrees():
    # One degree along a meridian, and a quarter of a great circle by way of the pole.
    assert kilometres(Position(None, 70, -156), Position(None, 71, -156)) == pytest.approx(
        111.195, abs=0.001
    )
    assert kilometres(Position(None, 45, -156), Position(None, 45, 24)) == pytest.approx(
        10_007.56, abs=0.01
    )
    chart = Chart.around([Position(None, 71, 179.5), Position(None, 71, -179.5)])
    half = 111.195 * math.cos(math.radians(71)) / 2
    assert chart.place(71, 179.5) == pytest.approx((-half, 0), abs=0.01)
    assert chart.place(71, -179.5) == pytest.approx((half, 0), abs=0.01)
