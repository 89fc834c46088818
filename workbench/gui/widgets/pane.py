"""A whale's picture with its caption, and a strip of its other images."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QSizePolicy, QWidget

from estimators.scores import Scores, Zone
from workbench.catalog.records import Image
from workbench.catalog.rings import Ring
from workbench.gui.commands import Command
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.filmstrip import Filmstrip
from workbench.gui.widgets.layout import column, label, row
from workbench.gui.widgets.picture_view import PictureView
from workbench.gui.widgets.toolbar import Toolbar
from workbench.gui.widgets.view_tools import Groups, ViewTools


def scores_text(scores: Scores) -> str:
    return "   ".join(f"{zone.value.upper()} {scores[zone]}" for zone in Zone if zone in scores)


class Pane(QWidget):
    """`tools` adds a toolbar of the `view_commands`, for a pane that stands alone."""

    def __init__(self, loader: PictureLoader, tools: bool = False) -> None:
        super().__init__()
        self.view = PictureView(loader)
        self.heading, self.caption = label(kind="strong"), label(kind="quiet")
        self.strip = Filmstrip(loader)
        self.strip.picked.connect(self._pick)
        self._loader = loader
        for text in (self.heading, self.caption):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        body = row(self.view, self.strip, grow=self.view)
        body.setSpacing(0)
        layout = column(self.heading, body, self.caption, grow=body)
        if tools:
            layout.insertWidget(1, Toolbar(_groups(lambda: self.view)))
        layout.setSpacing(3)
        self.setLayout(layout)

    @property
    def images(self) -> Sequence[Image]:
        return self.strip.images

    def show_images(self, heading: str, images: Sequence[Image], first: int = 0) -> None:
        self.heading.setText(heading)
        if list(images) == list(self.images) and images and not first:
            first = self.strip.place
        else:
            self.strip.fill(images)
        self._pick(first)

    def choose(self, image: Image) -> None:
        self._pick(self.images.index(image))

    def next_image(self, step: int = 1) -> None:
        if count := len(self.images):
            self._pick((self.strip.place + step) % count)
            self._loader.get(self.images[(self.strip.place + step) % count])  # the one after

    def show_rings(self, rings: Sequence[Ring]) -> None:
        self.view.rings, self.strip.ringed = rings, {ring.image for ring in rings}
        self.view.update()
        self.strip.viewport().update()

    def _pick(self, index: int) -> None:
        image = self.images[index] if 0 <= index < len(self.images) else None
        self.strip.go_to(index)
        self.view.show_image(image)
        if image is None:
            self.caption.setText("\n")
            return
        place = f" ({index + 1} of {len(self.images)})" * (len(self.images) > 1)
        role = f", {image.role.label}" if image.role else ""
        self.caption.setText(
            f"Image {image.id}{place}, {image.when}{role}\n{scores_text(image.scores)}"
        )


def view_commands(view: Callable[[], PictureView]) -> list[Command]:
    return [command for group in _groups(view).values() for command in group]


def _groups(view: Callable[[], PictureView]) -> Groups:
    return ViewTools(lambda: [view()], lambda: [view()]).groups()
