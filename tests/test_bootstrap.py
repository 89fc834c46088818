import bootstrap


def test_without_the_right_to_install_it_prints_one_command(monkeypatch, capsys):
    monkeypatch.setattr(bootstrap, "loads", lambda name: "cursor" not in name and "EGL" not in name)
    monkeypatch.setattr(bootstrap, "succeeds", lambda *command, quiet: False)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: 1000, raising=False)
    bootstrap.ensure_qt_libraries()
    command = "sudo apt-get install -y --no-install-recommends libegl1 libxcb-cursor0\n"
    assert command in capsys.readouterr().err
