from typer.testing import CliRunner

from tests.support import MARKED, picture, sighting, write_rows
from workbench.cli import app


def run(*arguments):
    return CliRunner().invoke(app, [str(own) for own in arguments])


def test_an_import_is_backed_up_and_can_be_gone_back_on(tmp_path):
    folder = tmp_path / "Dropbox" / "whales"
    assert "synced by Dropbox" in run("init", folder).stderr
    for n in (1, 2):
        row = sighting("2011-04-19", MARKED, file=picture(tmp_path / f"{n}.png", n).name)
        assert "Dropbox" in run("import", folder, write_rows(tmp_path / "t.csv", [row])).stderr
    _, listed = run("restore", folder).stdout.splitlines()
    name = listed.split()[-1]
    asked = run("restore", folder, name).stdout
    assert "1 action will be lost" in asked and "Nothing was changed" in asked
    assert "2 new pictures" in run("backup", folder, "--to", tmp_path).stdout
    (folder / "catalogue.sqlite").write_text("rot" * 999)
    assert "Restore a backup" in str(run("check", folder).exception)
    assert "kept as" in run("restore", folder, name, "--yes").stdout
    for file in folder.glob("pictures/*/*"):
        file.unlink()
    assert "--relink" in str(run("check", folder).exception)
    assert "is sound" in run("check", folder, "--repair", "--relink", tmp_path).stdout
