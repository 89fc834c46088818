"""A whale's picture with its caption, and a strip of its other images."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QWidget

from estimators.scores import Scores, Zone
from workbench.catalog.records import Image
from workbench.gui import pictures
from workbench.gui.commands import Command
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.layout import column, label, row
from workbench.gui.widgets.picture_view import PictureView

_THUMBNAIL = QSize(44, 76)


def scores_text(scores: Scores) -> str:
    return "   ".join(f"{zone.value.upper()} {scores[zone]}" for zone in Zone if zone in scores)


class Pane(QWidget):
    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.view = PictureView(loader)
        self.heading, self.caption = label(kind="strong"), label(kind="quiet")
        self._loader = loader
        self._images: Sequence[Image] = ()
        self._strip = QListWidget()
        self._strip.setIconSize(_THUMBNAIL)
        self._strip.setAccessibleName("This whale's images")
        self._strip.setFixedWidth(_THUMBNAIL.width() + 12)
        self._strip.setObjectName("strip")
        self._strip.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._strip.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._strip.currentRowChanged.connect(self._pick)
        for text in (self.heading, self.caption):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        # The strip keeps its place when empty, so that the picture does not jump between whales.
        body = row(self.view, self._strip, grow=self.view)
        body.setSpacing(0)
        layout = column(self.heading, body, self.caption, grow=body)
        layout.setSpacing(3)
        self.setLayout(layout)
        loader.loaded.connect(self._draw_thumbnails)

    def show_images(self, heading: str, images: Sequence[Image], first: int = 0) -> None:
        self.heading.setText(heading)
        if list(images) == list(self._images) and images and not first:
            self._pick(self._strip.currentRow())
            return
        self._strip.clear()
        self._images = images
        for _ in images:
            item = QListWidgetItem(self._strip)
            item.setSizeHint(_THUMBNAIL + QSize(6, 6))
            item.setHidden(len(images) == 1)
        self._strip.setCurrentRow(first)
        self._pick(first)
        self._draw_thumbnails()

    def choose(self, image: Image) -> None:
        self._strip.setCurrentRow(self._images.index(image))

    def next_image(self) -> None:
        if self._images:
            self._strip.setCurrentRow((self._strip.currentRow() + 1) % len(self._images))

    def _pick(self, index: int) -> None:
        image = self._images[index] if 0 <= index < len(self._images) else None
        self.view.show_image(image)
        if image is None:
            self.caption.setText("\n")
            return
        place = f" ({index + 1} of {len(self._images)})" * (len(self._images) > 1)
        role = f", {image.role.label}" if image.role else ""
        self.caption.setText(
            f"Image {image.id}{place}, {image.when}{role}\n{scores_text(image.scores)}"
        )

    def _draw_thumbnails(self) -> None:
        for index, image in enumerate(self._images if len(self._images) > 1 else ()):
            item = self._strip.item(index)
            if item and item.icon().isNull():
                thumbnail = self._loader.get(image, pictures.THUMBNAIL)
                if isinstance(thumbnail, QImage):
                    item.setIcon(QIcon(QPixmap.fromImage(thumbnail)))


def view_commands(view: Callable[[], PictureView]) -> list[Command]:
    def pan(x: float, y: float) -> None:
        view().pan_by(x, y)

    steps = {"Left": (-0.2, 0), "Right": (0.2, 0), "Up": (0, -0.2), "Down": (0, 0.2)}
    return [
        Command("Zoom in", lambda: view().zoom_by(1.4), ("+", "="), repeats=True),
        Command("Zoom out", lambda: view().zoom_by(1 / 1.4), ("-",), repeats=True),
        Command("Fit the picture", lambda: view().fit(), ("F",)),
        *(
            Command(f"Pan {way.lower()}", partial(pan, *step), (f"Shift+{way}",), repeats=True)
            for way, step in steps.items()
        ),
    ]
