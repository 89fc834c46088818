"""Make the manual's screenshots from a fresh demo: python -m tools.screenshots.

With a FOLDER, it makes one of every screen and tab there instead, in both themes.
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QTabWidget

from tests.gui.driver import Driver
from workbench.analysis.export import estimate
from workbench.demo.build import open_demo
from workbench.demo.drawing import draw
from workbench.demo.population import simulate_study
from workbench.gui import theme
from workbench.gui.application import application

DOCS = Path(__file__).parents[1] / "docs"
# The keys that set each picture up, and those that put things back afterwards.
KEYS = {
    "home": ("Ctrl+1", ""),
    "card": ("Ctrl+K", ""),
    "import": ("Ctrl+2", ""),
    "score": ("Ctrl+3 1 U 2 M Q", "Backspace " * 5),
    "examples": ("Ctrl+3 E", "E"),
    "match": ("Ctrl+4 3 E", "E"),
    "sheet": ("V Right Right Space Down", "V"),
    "review": ("Ctrl+5", ""),
    "overlay": ("Alt+2 O K", "O Alt+0"),
    "curate": ("Ctrl+6", ""),
    "composites": ("Ctrl+7", ""),
    "browse": ("Ctrl+8 P Down Down", ""),
    "thumbnails": ("Ctrl+T Right", "Ctrl+T"),
    "whale": ("Ctrl+J", ""),
    "report": ("Ctrl+9", ""),
    "plan": ("Ctrl+0", ""),
    "second-look": ("Ctrl+L", ""),
    "agreement": ("Ctrl+G", ""),
    "scale": ("F6", ""),
    "measure": ("F7", ""),
    "lengths": ("F8", ""),
    "stock": ("F12 F5", ""),
}


def simulated_card(folder: Path) -> Path:
    """Three passes, each of three frames of a drawn whale."""
    folder.mkdir()
    for number, shot in enumerate(np.repeat(simulate_study(0, 0.1).shots[:3], 3)):
        whale = draw(shot).convert("RGBA")
        frame = Image.new("RGB", (1350, 900), tuple(np.asarray(whale)[20, 4, :3].tolist()))
        whale = whale.rotate(60 + 3 * number, Image.Resampling.BICUBIC, expand=True)
        frame.paste(whale, ((1350 - whale.width) // 2, (900 - whale.height) // 2), whale)
        exif, taken = Image.Exif(), f"2011:05:30 10:{number // 3 * 4:02}:{number:02}"
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = taken
        frame.save(folder / f"simulated-{number}.jpg", exif=exif, quality=92)
    return folder


def crop_a_whale(user: Driver, card: Path) -> None:
    user.screen.aim_at([card])
    user.settle()
    for point in ((388, 284), (957, 613)):
        user.click_at(user.screen.view, user.screen.view.to_screen(point).toPoint())


def open_a_whale(user: Driver) -> None:
    whales = user.window.workspace.session.catalog.snapshot().roster.whales.values()
    user.window.workspace.go_to("Whale", max(whales, key=lambda w: len({i.survey for i in w}))[0])
    user.settle()


def main(everything: Path | None) -> None:
    pages = "".join(page.read_text("utf-8") for page in [*DOCS.glob("*.md"), DOCS / "../README.md"])
    wanted = set(re.findall(r"images/([\w-]+)\.png", pages))

    def save(name: str) -> None:
        for look in (theme.Theme.DARK, theme.Theme.LIGHT) if everything else ():
            theme.apply(app, look)
            user.settle()
            user.window.grab().save(str(everything / f"{name}-{look}.png"))
        if name in wanted and not everything:
            user.window.grab().save(str(path := DOCS / "images" / f"{name}.png"))
            Image.open(path).convert("RGB").quantize(256).save(path, optimize=True)

    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        theme.apply(app := application(), theme.Theme.LIGHT)
        with open_demo(Path(scratch, "Demo")) as catalog:
            user = Driver()
            save("welcome")
            user.open(catalog.folder, "Curator")
            for name, (before, after) in KEYS.items():
                if name == "report":
                    estimate(catalog, catalog.folder / "report")
                user.press(*before.split())
                if name == "card":
                    crop_a_whale(user, simulated_card(Path(scratch, "Simulated card")))
                    after = "Ctrl+Z"
                elif name == "whale":
                    open_a_whale(user)
                save(name)
                for tabs in user.screen.findChildren(QTabWidget) if everything else ():
                    for index in range(1, tabs.count()):
                        tabs.setCurrentIndex(index)
                        save(f"{name}-{index}")
                user.press(*after.split())
            user.close()
    app.quit()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
