from workbench.catalog.lengths.choices import stored_choices


def fill(bench):
    usual = {"latitude": 71.5, "longitude": -156, "length_grade": 1}
    whales = ((1990, 14), (2003, 12), (2003, 9), (2003, 8))
    bench.add(*({"date": f"{year}-05-01", "length_m": m, **usual} for year, m in whales))


def test_settings_are_tried_kept_and_exported(user, bench, tmp_path):
    fill(bench)
    user.open(bench.catalog.folder, "Curator")
    user.press("F8")
    assert "no usable images in week 1" in user.text()
    user.fill("Weeks start", "none")
    user.fill("Migration by week", "1")
    user.press("Return")
    assert "75.0%" in user.text() and "until a curator keeps them" in user.text()
    assert user.screen.results.cases.topLevelItemCount() == 8
    user.click("Keep for the report")
    assert stored_choices(bench.now)["week_starts"] == "none"
    assert "which the report uses" in user.text()
    user.click("Export lengths…")
    user.choose_path(tmp_path / "lengths.csv")
    assert len((tmp_path / "lengths.csv").read_text("utf-8").splitlines()) == 5


def test_a_reviewer_is_told_of_shrinking_and_the_page_charts_it(user, bench):
    fill(bench)
    bench.match(1, 2)
    user.open(bench.catalog.folder, "Reviewer 1")
    user.press("Ctrl+5")
    assert "shrank by 2.0 m" in user.text()
    user.screen.wants.emit("Whale", bench.now.images[1])
    user.settle()
    user.press("4")
    assert user.screen.lengths.isVisible()
    assert [(mark.x, mark.value) for mark in user.screen.lengths.chart.marks] == [(1990, 14)]
