from PySide6.QtWidgets import QComboBox

OLD = "Yr,Mo,Dy,Whale no.,MB,Observer\n85,5,3,007,2+ M-,<b>AB\n"


def choose(user, path):
    user.press("Ctrl+2", "Ctrl+I")
    user.choose_path(path)


def test_columns_are_confirmed_once_and_can_be_changed(user, bench):
    (path := bench.folder / "old.csv").write_text(OLD)
    user.open(bench.catalog.folder, "Curator")
    choose(user, path)
    assert {"2+ M-", "<b>AB", "suggested"} <= {*user.text().splitlines()}
    user.click("Cancel")
    assert not user.screen.import_button.isEnabled()
    user.press("Ctrl+M")
    user.click("Use these")
    user.press("Ctrl+Return")
    assert (str(bench.now.images[1].date), bench.now.images[1].name) == ("1985-05-03", "007")

    path.write_text(OLD.replace("85", "86"))
    choose(user, path)
    assert "as remembered" in user.screen.preview.toPlainText()
    user.press("Ctrl+M")
    observer = user.front.findChildren(QComboBox)[-1]
    observer.setCurrentText("Whale ID")
    assert "cannot both be whale_id" in user.text()
    observer.setCurrentText("Lab")
    user.click("Use these")
    assert "'Observer' as lab" in user.screen.preview.toPlainText()
