import pytest
from PIL import Image, ImageDraw
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.measuring import give_scale, measure
from tests.support import shared, sighting
from workbench.catalog.lengths.sitting import open_sitting

ENDS = (200, 500), (2234, 500)


def drawn_whale(bench, orientation=1):
    """Simulated, and 2,034 pixels long once upright, with a red rostrum."""
    picture, exif = Image.new("RGB", (2400, 1200), "steelblue"), Image.Exif()
    ImageDraw.Draw(picture).ellipse((200, 300, 2233, 700), "black")
    ImageDraw.Draw(picture).rectangle((200, 490, 230, 510), "red")
    exif[274] = orientation
    stored = picture.rotate(90, expand=True) if orientation == 6 else picture
    stored.save(bench.folder / "whale.jpg", exif=exif)
    bench.add(sighting("2011-04-20", file="whale.jpg"))


def start(user, bench, person="Curator"):
    user.open(bench.catalog.folder, person)
    user.press("F7")
    return user.screen.desk


def place(user, *points):
    """A click on the frame, then one in the loupe."""
    desk = user.screen.desk
    for x, y in points:
        user.click_at(desk.canvas, desk.canvas.to_screen((x, y)).toPoint())
        (a, b), loupe = desk.canvas.spot, desk.loupe
        across, down = (x - a) * loupe.power, (y - b) * loupe.power
        at = QPoint(round(loupe.width() / 2 + across), round(loupe.height() / 2 + down))
        QTest.mouseClick(loupe, Qt.LeftButton, pos=at)


def measure_thrice(user, ends, flukes=()):
    for _ in range(3):
        assert not user.screen.desk.canvas.tracing.points
        assert "Length " not in user.text()
        place(user, *ends)
        user.press("T")
        place(user, *flukes)
        user.press("1", "Return")
    return user.screen.desk.sitting.result


@pytest.mark.parametrize("orientation", [1, 6])
def test_2034_pixels_from_50_m_are_7_97_m(user, bench, orientation):
    drawn_whale(bench, orientation)
    give_scale(bench, 1)
    desk = start(user, bench)
    assert desk.canvas.picture.size().toTuple() == desk.canvas.extent == (2400, 1200)
    assert desk.canvas.picture.pixelColor(215, 500).red() > 200
    measure_thrice(user, ENDS)
    assert desk.sitting.repeats.spans == pytest.approx([2034] * 3, abs=0.3)
    assert "Length 7.97 m" in user.text()


@pytest.mark.parametrize(("notch", "within"), [((2606, 1014), 0.015), ((2625, 1021), 0.01)])
def test_the_morphometrix_picture(user, bench, notch, within):
    """The points are model-labelled. The notch is dim: one is its apex, one the trailing edge."""
    bench.add(sighting("2011-04-20", file=str(shared("photogrammetry/morphometrix_demo.JPG"))))
    give_scale(bench, 1, altitude=28.4, focal=35)
    start(user, bench)
    result = measure_thrice(user, [(245.7, 1123.4), notch], [(2651, 653), (2694, 1350)])
    assert result.length.metres == pytest.approx(7.593, rel=within)
    assert result.parts["fluke width"].metres == pytest.approx(2.222, rel=0.01)


@pytest.mark.parametrize(
    ("scale", "why"), [({"altitude": None}, "no altitude"), ({"tilt": 20}, "tilted 20°")]
)
def test_without_a_scale_points_are_kept_but_give_no_length(user, bench, scale, why):
    drawn_whale(bench)
    give_scale(bench, 1, **scale)
    desk = start(user, bench)
    assert why in user.text()
    assert not measure_thrice(user, ENDS).parts
    assert "No length." in user.text()
    assert len(desk.sitting.repeats.latest[0].points["length"]) == 2


def test_points_survive_a_refusal_and_can_be_moved_later(user, bench):
    drawn_whale(bench)
    desk = start(user, bench)
    user.click("Rules…")
    user.front.findChild(type(desk.grading._grades)).setCurrentIndex(1)
    user.fill("Widths", "50")
    user.press("Return")
    place(user, *ENDS)
    user.press("W")
    place(user, (1217, 300), (1217, 700))
    user.press("2", "Return")
    assert "Give its flatness" in user.text()
    user.press("Backspace", "A", "Return")
    assert "only one end" in user.text()
    place(user, (1217, 700))
    user.press("K")
    assert user.screen.title == "Scale"
    user.press("F7", "Return")
    assert "No image is waiting" in user.text()
    user.press("Ctrl+8", "Ctrl+Shift+L")
    assert "stay hidden" in user.text()
    assert not desk.canvas.tracing.points
    user.become("Matcher 1")
    place(user, *ENDS)
    user.press("1", "A", "Return", "M")
    assert "Only its measurer" in user.text()
    user.press("PgDown", "M", "N", "Shift+Left", "Left", "Return")
    first, second = open_sitting(bench.catalog, bench.curator, 1).repeats.latest
    assert first.pixels["width at 50%"] == pytest.approx(400, abs=0.3)
    assert second.pixels["length"] - first.pixels["length"] == pytest.approx(2.25, abs=0.3)


def test_the_queue_with_skip_cannot_and_undo(user, bench):
    bench.add(*(sighting("2011-04-20") for _ in range(3)))
    desk = start(user, bench)
    place(user, (10, 5), (10, 55))
    user.press("1", "Return")
    assert desk.sitting.image.id == 2
    user.press("Ctrl+Z")
    assert (desk.sitting.image.id, desk.task.place) == (1, 1)
    user.press("S", "X")
    assert "It cannot be measured." in user.text()
    user.press("Return", "S")
    assert "you skipped 2 images" in user.text()


def test_disagreeing_repeats_are_shown_and_then_measured_blind(user, bench):
    bench.add(sighting("2011-04-20"))
    measure(bench, bench.curator, 1, 50, 50)
    desk = start(user, bench)
    place(user, (5, 2), (5, 57))
    user.press("1", "Return")
    assert "must be measured again" in user.text()
    user.press("Return")
    assert desk.task.round == 2
    assert not desk.canvas.tracing.points
    assert not desk.canvas.others
    assert "Spread" not in user.text()
