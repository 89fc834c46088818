"""Build a double-clickable application for this system, in dist/: python3 bootstrap.py app."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import PyInstaller.__main__
from PIL import Image

from workbench.gui.icon import draw_icon

ROOT = Path(__file__).resolve().parents[1]
NAME = "Bowhead Workbench"
_ICON_SUFFIX = {"win32": "ico", "darwin": "icns"}
_LEFT_OUT = ("torch", "transformers", "tkinter", "pytest", "IPython", "mypy")
# A desktop entry cannot name a path relative to itself, so it asks where it is (%k).
_DESKTOP_ENTRY = f"""[Desktop Entry]
Type=Application
Name={NAME}
Comment=Photo-identification of bowhead whales
Exec=sh -c "exec \\\\"\\\\$(dirname \\\\"\\\\$0\\\\")/{NAME}\\\\"" %k
Terminal=false
Categories=Science;
"""


def build(out: Path) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        icon = Path(scratch, f"icon.{_ICON_SUFFIX.get(sys.platform, 'png')}")
        draw_icon(1024).save(drawn := str(Path(scratch, "drawn.png")))
        Image.open(drawn).save(icon)
        data = {"assets": "workbench/assets", "catalog_schema/migrations": None}
        PyInstaller.__main__.run(
            [
                str(ROOT / "workbench" / "__main__.py"),
                *("--name", NAME, "--windowed", "--noconfirm", "--log-level", "WARN"),
                *("--icon", str(icon), "--paths", str(ROOT), "--distpath", str(out)),
                *("--workpath", scratch, "--specpath", scratch),
                *(f"--add-data={ROOT / own}{os.pathsep}{to or own}" for own, to in data.items()),
                *(f"--exclude-module={module}" for module in _LEFT_OUT),
                # These are found by name while the program runs.
                *(f"--collect-submodules={name}" for name in ("reportlab.pdfbase", "alembic.ddl")),
                *(f"--hidden-import=matplotlib.backends.backend_{kind}" for kind in ("agg", "svg")),
            ]
        )
        if sys.platform == "linux":
            shutil.copy(icon, out / NAME)
            (entry := out / NAME / f"{NAME}.desktop").write_text(_DESKTOP_ENTRY)
            entry.chmod(0o755)
    if sys.platform == "darwin":
        return out / f"{NAME}.app" / "Contents" / "MacOS" / NAME
    return out / NAME / (NAME + ".exe" * (sys.platform == "win32"))


def try_out(program: Path) -> None:
    """The demo needs the migrations, the assets, the estimators and the report's libraries."""
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([program, "demo", scratch, "--no-gui"], check=True, capture_output=True)
        if not Path(scratch, "report", "report.pdf").is_file():
            sys.exit("The application was built, but it wrote no report for the demo.")


if __name__ == "__main__":
    built = build(ROOT / "dist")
    try_out(built)
    print(f"Built {built}, and ran the demo with it.")
