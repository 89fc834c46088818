import numpy as np
import pytest
from PIL import Image, ImageDraw
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from estimators.scores import Identifiability, Zone
from tests.gui.driver import Driver
from tests.support import contents, scores, sighting
from workbench.catalog.rings import Ring, add_rings, disclose_rings
from workbench.demo.drawing import draw
from workbench.demo.population import Shot, Whale
from workbench.gui.widgets.comparison import Comparison

RINGS = [Ring(1, 0.5, 0.4, 0.03), Ring(2, 0.5, 0.45, 0.03)]
SHIFT = 12  # pixels between the two pictures of the first match


@pytest.fixture
def reviewer(user, make_bench):
    """Two simulated matches: a whale and its shifted copy, with rings; then a wide and a tall."""
    bench = user.bench = make_bench("unscored")
    whale = Whale(0, dict.fromkeys(Zone, Identifiability.H_PLUS))
    first = draw(Shot(whale, None, None, scores("1+ H+"), None, 1))
    wide = Image.new("RGB", (600, 300), (40, 40, 40))
    ImageDraw.Draw(wide).rectangle((0, 0, 60, 300), "red")
    shifted = Image.fromarray(np.roll(np.asarray(first), SHIFT, axis=0))
    for number, own in enumerate([first, shifted, wide, Image.new("RGB", (300, 600), "blue")]):
        own.save(bench.folder / f"{number}.png")
    bench.add(*(sighting(f"{2003 + n % 2}-04-20", file=f"{n}.png") for n in range(4)))
    match = bench.match(1, 2)
    with bench.catalog.write(bench.matcher.name, "match") as tx:
        add_rings(tx, match, RINGS)
    bench.match(3, 4)
    user.open(bench.catalog.folder, "Reviewer 1")
    user.press("Ctrl+5")
    return user


def views(user):
    return user.screen.comparison.left.view, user.screen.comparison.right.view


def colour(view, x=0.5, y=0.5):
    return view.grab().toImage().pixelColor(int(x * view.width()), int(y * view.height()))


def follow_other_window(user, monkeypatch):
    other = user.screen.comparison.other_window
    front = property(lambda self: other if other.isVisible() else self.window)
    monkeypatch.setattr(Driver, "front", front)


def confidences(user):
    return sorted(row[-1] for row in contents(user.bench.catalog.folder)["reviews"])


def test_adjustments_show_a_sign_reset_by_one_key_and_store_nothing(reviewer):
    reviewer.press("S")
    left, right = views(reviewer)
    plain, revision = left.grab().toImage(), reviewer.bench.catalog.revision()
    reviewer.press("B", "B", "B", "Shift+B", "K")
    assert colour(left).lightness() > 55
    assert left.alterations == "Adjusted: brightness +2, local contrast. Press Alt+0 to reset."
    reviewer.press("Shift+L", "T")
    assert (left.angle, right.angle) == (90, 0)
    assert colour(left, y=0.08).red() > 200  # the left edge is now the top
    reviewer.press("0")
    assert reviewer.screen.confidence.text() == "0"
    assert left.alterations
    reviewer.press("Alt+0")
    assert left.grab().toImage() == plain
    assert not right.alterations
    assert reviewer.bench.catalog.revision() == revision


def test_zones_run_from_head_to_tail_and_are_unknown_in_a_wide_picture(reviewer):
    left, right = views(reviewer)
    middles = []
    for _ in range(5):
        reviewer.press("Z")
        middles.append(left.viewpoint.y)
    # The simulated whale is drawn 640 pixels long, from 36 below the top.
    height = left.image.photograph.height
    drawn = [(36 + 640 * along) / height for along in (0.15, 0.46, 0.75, 0.94)]
    assert middles == pytest.approx([*drawn, 0.5], abs=0.02)
    reviewer.press("Alt+4")
    assert right.notice.startswith("Flukes")
    assert reviewer.screen.confidence.text() == ""
    reviewer.press("S", "Shift+L", "Z")
    assert "known only" in left.notice
    assert left.viewpoint.zoom == 1
    reviewer.press("T", "Z")
    assert left.notice.startswith("Rostrum")


def test_overlay_aligns_by_marks_or_frames_and_can_be_nudged(reviewer, qtbot):
    _, right = views(reviewer)

    def middle():
        return right.layer.alignment.map(QPointF(0.5, 0.5))

    reviewer.press("O")
    assert "by shared marks" in right.layer.caption
    assert not any(letter.isdigit() for letter in right.layer.caption)
    assert middle().y() == pytest.approx(0.5 + SHIFT / right.image.photograph.height, abs=0.002)
    before = right.to_view.map(middle())
    reviewer.press("Alt+Right", "Alt+Right")
    assert right.to_view.map(middle()).x() - before.x() == pytest.approx(4)
    assert "by hand" in right.layer.caption
    reviewer.press("S")
    assert "by the pictures' frames." in right.layer.caption
    assert colour(right).blue() == pytest.approx((255 + 40) / 2, abs=3)
    reviewer.press("G")
    for blue in (40, 255, 40):
        qtbot.waitUntil(lambda blue=blue: colour(right).blue() == blue)
    reviewer.press("G")
    assert right.layer is None


def test_rings_are_seen_only_after_the_review_which_is_then_final(reviewer):
    comparison = reviewer.screen.comparison
    reviewer.press("M")
    assert comparison.rings == []
    reviewer.press("9", "9", "Return")
    assert comparison.left.view.image.id == 3
    reviewer.press("M")
    assert comparison.rings == RINGS
    reviewer.press("5", "Return")  # only goes on
    assert (comparison.left.view.image.id, comparison.rings) == (3, [])
    reviewer.press("Ctrl+Z")
    assert "seen the matcher's rings" in reviewer.text()
    reviewer.press("1", "0", "Return", "M")
    assert "ringed nothing" in reviewer.text()
    assert confidences(reviewer) == [10, 99]


def test_reviewing_goes_on_in_the_other_window_until_the_screen_is_left(reviewer, monkeypatch):
    comparison = reviewer.screen.comparison
    other, view = comparison.other_window, comparison.left.view
    follow_other_window(reviewer, monkeypatch)
    reviewer.press("Ctrl+D", "Escape")
    assert view.window() is reviewer.window
    reviewer.press("Ctrl+D", "B", "9", "1", "Backspace", "0")
    assert view.window() is other
    assert view.adjustment.brightness == 1
    assert "90 %" in reviewer.text()
    reviewer.press("Return", "M", "Return", "7")
    assert confidences(reviewer) == [90]
    assert "7 %" in reviewer.text()
    reviewer.press("Ctrl+1")
    assert not other.isVisible()
    reviewer.press("Ctrl+5")
    assert view.isVisible()
    assert view.window() is reviewer.window


def test_marks_are_ringed_by_mouse_and_keyboard_however_the_picture_is_turned(reviewer, qtbot):
    comparison = Comparison(reviewer.screen.session)
    qtbot.addWidget(comparison)
    comparison.allow_ringing()
    comparison.resize(900, 600)
    images = reviewer.bench.now.images
    comparison.left.show_images("", [images[1]])
    comparison.right.show_images("", [images[2]])
    run = {key: command.run for command in comparison.commands() for key in command.keys}
    comparison.grab()
    for key in ("Alt+2", "T", "Ctrl+R"):
        run[key]()
    assert [(ring.image, round(ring.x, 2), round(ring.y, 2)) for ring in comparison.rings] == [
        (1, 0.5, 0.46),
        (2, 0.5, 0.46),
    ]
    run["Ctrl+Shift+R"]()
    view = comparison.right.view
    nearer_the_head = view.rect().center() + QPoint(80, 0)
    QTest.mouseClick(view, Qt.MouseButton.RightButton, pos=nearer_the_head)
    assert [ring.image for ring in comparison.rings] == [1, 2]
    assert comparison.rings[1].y < 0.44
    QTest.mouseClick(view, Qt.MouseButton.RightButton, pos=nearer_the_head)
    assert len(comparison.rings) == 1
    comparison.left.show_images("", [images[3]])
    assert comparison.rings == []


def test_a_strip_of_sixty_follows_the_keys(user, make_bench):
    bench = make_bench("unscored")
    bench.add(*(sighting("2003-04-20", whale_id="A") for _ in range(60)), sighting("2004-04-20"))
    bench.match(1, 61)
    user.open(bench.catalog.folder, "Reviewer 1")
    user.press("Ctrl+5", "Alt+A")
    assert "(60 of 60)" in user.text()
    strip = user.screen.comparison.left.strip
    assert strip.viewport().rect().contains(strip.visualRect(strip.currentIndex()).center())
    above = strip.visualRect(strip.model().index(58)).center()
    QTest.mouseClick(strip.viewport(), Qt.MouseButton.LeftButton, pos=above)
    assert "(59 of 60)" in user.text()


def test_a_matcher_rings_and_answers_from_the_other_window(user, make_bench, monkeypatch):
    bench = make_bench("unscored")
    bench.add(*(sighting("2003-04-20") for _ in range(2)))
    user.open(bench.catalog.folder, "Matcher 1")
    user.press("Ctrl+4")
    keys = [key for command in user.screen.commands() for key in command.keys]
    assert len(keys) == len(set(keys))
    follow_other_window(user, monkeypatch)
    user.press("Ctrl+D", "Ctrl+R", "Y")
    (match,) = bench.now.matches
    assert {ring.image for ring in disclose_rings(bench.catalog, bench.matcher, match)} == {1, 2}
