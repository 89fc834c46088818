"""The curator's examples of every grade of one scale, in one zone."""

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from estimators.agreement import Grade
from estimators.scores import Quality, Zone
from workbench.catalog.examples import Examples
from workbench.catalog.records import Image
from workbench.gui import theme
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.layout import column, label
from workbench.gui.widgets.score_pad import GRADES
from workbench.vision.zones import zone_box


class ExampleTile(QWidget):
    """Cut to the zone if the picture is an upright crop; otherwise nobody knows where that is."""

    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.image: Image | None = None
        self.box = QRectF(0, 0, 1, 1)
        self._loader = loader
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        loader.loaded.connect(self.update)

    def show_zone(self, image: Image | None, zone: Zone) -> None:
        self.image = image
        self.box = QRectF(*zone_box(zone)) if image and image.crop else QRectF(0, 0, 1, 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        picture = self._loader.get(self.image) if self.image else "No example"
        with QPainter(self) as painter:
            if not isinstance(picture, QImage):
                painter.fillRect(self.rect(), self.palette().midlight())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, picture or "Loading…")
                return
            painter.fillRect(self.rect(), QColor(theme.BACKDROP))
            box, w, h = self.box, picture.width(), picture.height()
            cut = QRectF(box.x() * w, box.y() * h, box.width() * w, box.height() * h)
            target = QRectF()
            target.setSize(
                cut.size().scaled(QSizeF(self.size()), Qt.AspectRatioMode.KeepAspectRatio)
            )
            target.moveCenter(QRectF(self.rect()).center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, picture, cut)


class ExamplePanel(QWidget):
    def __init__(self, loader: PictureLoader) -> None:
        super().__init__()
        self.examples: Examples = {}
        self.turn = 0  # which of a grade's several examples is shown
        most = sum(not isinstance(grade, Quality) for grade in GRADES)
        self.tiles = [ExampleTile(loader) for _ in range(most)]
        self._names = [label() for _ in self.tiles]
        self._heading, self._hint = label(kind="strong"), label(kind="quiet", wrap=True)
        grid = QGridLayout()
        grid.setSpacing(3)
        for place, (name, tile) in enumerate(zip(self._names, self.tiles, strict=True)):
            name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addWidget(name, place // 2 * 2, place % 2)
            grid.addWidget(tile, place // 2 * 2 + 1, place % 2)
        self.setLayout(column(self._heading, grid, self._hint, grow=grid))
        self.setFixedWidth(340)

    def of(self, zone: Zone, scale: type[Grade]) -> list[tuple[Grade, Image]]:
        return [(grade, image) for grade in scale for image in self.examples.get((zone, grade), ())]

    def show_scale(self, zone: Zone, scale: type[Grade]) -> None:
        self._heading.setText(f"Examples: {zone.label} {scale.__name__.lower()}")
        grades = [grade for grade in GRADES if isinstance(grade, scale)]
        for place, (name, tile) in enumerate(zip(self._names, self.tiles, strict=True)):
            name.setVisible(place < len(grades))
            tile.setVisible(place < len(grades))
            if place < len(grades):
                grade = grades[place]
                own = self.examples.get((zone, grade), ())
                index = self.turn % max(len(own), 1)
                several = f" ({index + 1} of {len(own)})" * (len(own) > 1)
                name.setText(f"{grade.value}{several}  {GRADES[grade][1]}")
                tile.show_zone(own[index] if own else None, zone)
                tile.setAccessibleName(f"Example of {zone.label} {grade.value}")
                tile.setToolTip(f"Image {own[index].id}" if own else "")
        self._hint.setText(
            "S: the other scale. Shift+E: more examples."
            if self.of(zone, scale)
            else "None yet. A curator opens an image from Browse and presses Shift+A."
        )
