from pytest import approx

from tests.scale_support import laser, lengths, measured, scales, shot
from workbench.catalog.lengths.overview import Scope, overview


def store(user):
    user.click("Preview")
    user.click("Store")


def test_from_a_camera_to_altitudes_and_a_target(user, bench):
    bench.load(shot(bench.folder / "a.jpg", 0, 48, -90), shot(bench.folder / "b.jpg", 1, 48, -50))
    user.open(bench.catalog.folder, "Curator")
    user.press("F6")
    user.choose("Add from a picture…")
    user.fill("or sensor width (mm)", "12")
    store(user)
    user.press("Ctrl+A", "C")
    user.click("Preview")
    assert "no altitude" in user.text()
    user.click("Store")
    user.press("E")
    user.fill("Launch height (m)", "2")
    store(user)
    assert "With a scale: 1 of 2 images" in user.text()
    user.press("L")
    user.choose_path(laser(bench.folder / "log.csv", [(0, 4000, 0)]))
    user.fill("Camera's clock ahead by", "-8")
    store(user)
    user.screen.aim_at(2)
    user.screen.refresh()
    user.settle()
    assert "tilted 40°" in user.text()
    user.press("T")
    user.fill("Altitude (m)", "61")
    store(user)
    assert [own.reading_m for own in scales(bench.catalog).values()] == [40, 61]

    user.choose("Add an altimeter…")
    user.fill("Name", "Laser")
    store(user)
    user.choose("Add targets…")
    user.choose_path(shot(bench.folder / "target.jpg"))
    view = user.front.view
    for end in ((100, 200), (350, 200)):
        user.click_at(view, view.to_screen(end).toPoint())
    user.fill("Target's length (m)", "5")
    user.fill("Reading (m)", "49")
    user.click("Add the target")
    user.click("Store")
    (only,) = overview(bench.catalog, Scope()).passes[1]
    assert only.true_m == approx(50, rel=0.01)
    assert user.front is user.window and "2 more targets" in user.text()


def test_importing_a_measurement_and_grading_it_later(user, bench):
    user.open(bench.catalog.folder, "Curator")
    bench.load(shot(bench.folder / "renamed.jpg"))
    user.window.workspace.go_to("Import")
    user.screen.aim_at([measured(bench.folder / "a.csv", "a.jpg")])
    user.settle()
    assert "waits for its picture" in user.screen.preview.toPlainText()
    user.fill("Image number", "1")
    user.press("Return", "Ctrl+Return", "F6", "G", "Down")
    store(user)
    found = lengths(bench.catalog)[1]
    assert found.length.metres == approx(10) and found.grade.grl == 1
