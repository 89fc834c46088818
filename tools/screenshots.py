"""Make the manual's screenshots from a fresh demo: python -m tools.screenshots [FOLDER]."""

import sys
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QSettings

from tests.gui.driver import Driver
from workbench.analysis.export import estimate
from workbench.demo.build import open_demo
from workbench.gui.application import application

KEYS = {
    "home": ["Ctrl+1"],
    "import": ["Ctrl+2"],
    "score": ["Ctrl+3", "1", "U", "2", "M", "Q"],
    "match": ["Ctrl+4", "3", "E"],
    "review": ["Ctrl+5"],
    "curate": ["Ctrl+6"],
    "composites": ["Ctrl+7"],
    "browse": ["Ctrl+8", "P", "Down", "Down"],
    "report": ["Ctrl+9"],
    "plan": ["Ctrl+0"],
    "second-look": ["Ctrl+L", "F5", "E", "O"],
}


def main(out: Path) -> None:
    app = application()
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        with open_demo(Path(scratch, "Demo")) as catalog:
            user = Driver()
            user.open(catalog.folder, "Curator")
            for name, keys in KEYS.items():
                if name == "report":
                    estimate(catalog, catalog.folder / "report")
                user.press(*keys)
                path = out / f"{name}.png"
                user.window.grab().save(str(path))
                Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)
            user.close()
    app.quit()


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "docs/images"))
