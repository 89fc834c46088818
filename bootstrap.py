#!/usr/bin/env python3
"""Install Bowhead Workbench into .venv beside this file, then run it.

    python3 bootstrap.py demo     the window, on a simulated catalogue
    python3 bootstrap.py test     the tests; further arguments go to pytest
    python3 bootstrap.py app      builds a double-clickable application in dist/
    python3 bootstrap.py ...      anything else goes to the `bowhead` command

Only the standard library is used, in syntax old enough to tell an old Python that it is too old.
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.txt"
OLDEST_PYTHON = (3, 11)
EXTRAS = {"test": "test", "learn": "learn", "app": "app", "team": "postgres"}  # by command

INSTALLERS = (
    ("apt-get", "install", "-y", "--no-install-recommends"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--needed", "--noconfirm"),
)
# What Qt's wheel expects of Linux: each library, then its package for each installer above.
QT_LIBRARIES = """
libGL.so.1 libgl1 libglvnd-glx libglvnd
libEGL.so.1 libegl1 libglvnd-egl libglvnd
libglib-2.0.so.0 libglib2.0-0 glib2 glib2
libdbus-1.so.3 libdbus-1-3 dbus-libs dbus
libfontconfig.so.1 libfontconfig1 fontconfig fontconfig
libX11-xcb.so.1 libx11-xcb1 libX11-xcb libx11
libxkbcommon.so.0 libxkbcommon0 libxkbcommon libxkbcommon
libxkbcommon-x11.so.0 libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11
libxcb-cursor.so.0 libxcb-cursor0 xcb-util-cursor xcb-util-cursor
libxcb-icccm.so.4 libxcb-icccm4 xcb-util-wm xcb-util-wm
libxcb-image.so.0 libxcb-image0 xcb-util-image xcb-util-image
libxcb-keysyms.so.1 libxcb-keysyms1 xcb-util-keysyms xcb-util-keysyms
libxcb-render-util.so.0 libxcb-render-util0 xcb-util-renderutil xcb-util-renderutil
libxcb-util.so.1 libxcb-util1 xcb-util xcb-util
libxcb-randr.so.0 libxcb-randr0 libxcb libxcb
libxcb-render.so.0 libxcb-render0 libxcb libxcb
libxcb-shape.so.0 libxcb-shape0 libxcb libxcb
libxcb-shm.so.0 libxcb-shm0 libxcb libxcb
libxcb-sync.so.1 libxcb-sync1 libxcb libxcb
libxcb-xfixes.so.0 libxcb-xfixes0 libxcb libxcb
libxcb-xkb.so.1 libxcb-xkb1 libxcb libxcb
"""


def say(message: str) -> None:
    """On standard error, so that a command's JSON stays alone on standard output."""
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(command, stdout=output, stderr=output) == 0
    except OSError:
        return False


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(installer: tuple[str, ...], packages: list[str]) -> None:
    """Install them if that needs no password; otherwise print the one command that does."""
    command = [*installer, *dict.fromkeys(packages)]
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    if root or succeeds("sudo", "-n", "true", quiet=True):
        say(f"Installing system packages: {' '.join(packages)}")
        prefix = ([] if root else ["sudo", "-n"]) + ["env", "DEBIAN_FRONTEND=noninteractive"]
        if installer[0] == "apt-get":
            succeeds(*prefix, "apt-get", "update", quiet=True)
        if succeeds(*prefix, *command, quiet=True):
            return
    say(f"Some system packages are missing. This installs them:\n\n    sudo {' '.join(command)}\n")


def ensure_qt_libraries() -> None:
    missing = [
        row for row in map(str.split, QT_LIBRARIES.strip().splitlines()) if not loads(row[0])
    ]
    for column, installer in enumerate(INSTALLERS, 1):
        if missing and shutil.which(installer[0]):
            install_system_packages(installer, [row[column] for row in missing])
            return
    if missing:
        say(f"The window needs these system libraries: {' '.join(row[0] for row in missing)}")


def ensure_environment(extra: str | None) -> None:
    """Install again only if the folder has moved, its requirements changed, or an extra is new."""
    state = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else []
    if state in installed and extra in (None, *installed):
        return
    extras = sorted({*installed[1:], *filter(None, [extra])})
    say("Installing Bowhead Workbench into .venv. The first time, this takes a few minutes.")
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        if importlib.util.find_spec("ensurepip") is None and shutil.which("apt-get"):
            install_system_packages(INSTALLERS[0], [f"python3.{sys.version_info[1]}-venv"])
        if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
            sys.exit(f"Python could not make the environment {VENV}; see the message above.")
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if not succeeds(PYTHON, *pip, f"{ROOT}[{','.join(extras)}]" if extras else ROOT):
        sys.exit("The installation failed; see above. It needs the internet this one time.")
    STAMP.write_text(" ".join([state, *extras]))


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Bowhead Workbench needs Python 3.11 or newer, from www.python.org.")
    testing = arguments[:1] == ["test"]
    ensure_environment(EXTRAS.get(arguments[0]) if arguments else None)
    windowed = arguments[:1] in ([], ["demo"], ["open"], ["app"]) and "--no-gui" not in arguments
    if sys.platform == "linux" and (testing or windowed):
        ensure_qt_libraries()
    try:
        if testing:
            workers = ["--numprocesses", "auto", "--maxprocesses", "4"]
            return subprocess.call([PYTHON, "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT)
        if arguments == ["app"]:
            return subprocess.call([PYTHON, "-m", "tools.build_app"], cwd=ROOT)
        return subprocess.call([PYTHON, "-P", "-m", "workbench", *arguments])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
