"""Click the two ends of a target in each of its pictures, and give its length and the reading."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from estimators.errors import InputError
from workbench.catalog.lengths.scale import Altimeter, Equipment
from workbench.catalog.lengths.targets import add_target
from workbench.gui import theme
from workbench.gui.screens.card.frame_view import FrameView
from workbench.gui.screens.scale.page import chooser
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.fields import NumberField
from workbench.gui.widgets.layout import column, label, row
from workbench.gui.widgets.preview_dialog import confirm_action
from workbench.gui.widgets.task import run_task
from workbench.vision.crop import Crop
from workbench.vision.pictures import SUFFIXES, Picture, inspect_picture, load_picture

_Buttons = QDialogButtonBox.StandardButton
_HOW = "Click one end of the target, then the other. The wheel zooms; drag an end to move it."


class _EndsView(FrameView):
    def _outline(self, painter: QPainter, crop: Crop, caption: str, chosen: bool) -> None:
        ends: list[QPointF] = [self.to_screen(point) for point in crop]
        for pen in (QPen(QColor(theme.BACKDROP), 3), QPen(QColor(theme.RING), 1)):
            painter.setPen(pen)
            painter.drawLine(ends[0], ends[1])
            for end in ends:
                painter.drawEllipse(end, 6, 6)


class TargetDialog(QDialog):
    """The camera and the target's length stay from one picture to the next."""

    def __init__(
        self, parent: QWidget, session: Session, held: Equipment, altimeter: Altimeter
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1000, 640)
        self._session, self._altimeter = session, altimeter
        self._paths: list[Path] = []
        self._picture: Picture | None = None
        self.view, self._hint = _EndsView(), label(_HOW, wrap=True)
        self.view.chosen = 0
        self.view.drawn.connect(self._mark)
        self.view.moved.connect(lambda _, ends: self._mark(ends))
        self.camera = chooser("Camera", {own.name: own.id for own in held.cameras.values()})
        self.camera.setToolTip("The camera that took this picture.")
        self.known = NumberField("Target's length (m)", "Between the two points that you click.")
        self.reading = NumberField("Reading (m)", "Above the water, with any launch height added.")
        buttons = QDialogButtonBox(_Buttons.Ok | _Buttons.Ignore | _Buttons.Close)
        buttons.button(_Buttons.Ok).setText("Add the target")
        buttons.button(_Buttons.Ok).setDefault(True)
        buttons.button(_Buttons.Ok).clicked.connect(self._add)
        buttons.button(_Buttons.Ignore).setText("Skip this picture")
        buttons.button(_Buttons.Ignore).clicked.connect(self._next)
        buttons.rejected.connect(self.reject)
        fields = (self.camera, self.known, self.reading)
        form = row(*(part for field in fields for part in (label(field.accessibleName()), field)))
        self.setLayout(column(self._hint, self.view, form, buttons, grow=self.view, margin=12))

    def go_through(self, paths: Sequence[Path]) -> None:
        self._paths = list(paths)
        self.open()
        self._next()

    def _next(self) -> None:
        if not self._paths:
            self.accept()
            return
        path, self._picture = self._paths.pop(0), None
        self.setWindowTitle(f"Target for {self._altimeter.name}: {path.name}")
        self.view.crops.clear()
        self.view.let_go()
        self.view.show_picture("This picture was not read. Skip it.")
        self.reading.clear()
        run_task(self, "Reading the picture", lambda _: _decoded(path), self._show, self._failed)

    def _show(self, found: tuple[Picture, QImage]) -> None:
        picture = self._picture = found[0]
        self.view.show_picture(found[1], (picture.width, picture.height))
        self.view.fit()
        flown = picture.exposure.above_launch_m
        said = "" if flown is None else f" Its EXIF says {flown:g} m above take-off."
        self._hint.setText(_HOW + said)
        (self.reading if self.known.text() else self.known).setFocus()

    def _failed(self, error: BaseException) -> None:
        if not isinstance(error, InputError):
            raise error
        self.view.show_picture(str(error))

    def _mark(self, ends: Crop) -> None:
        self.view.crops = {0: ends}
        self._hint.setText(f"The target spans {ends.length:.1f} pixels. Drag an end to move it.")

    def _add(self) -> None:
        try:
            if self._picture is None or (ends := self.view.crops.get(0)) is None:
                raise InputError("Click the target's two ends first.")
            action = partial(
                add_target,
                altimeter=self._altimeter.id,
                camera=self.camera.currentData(),
                picture=self._picture,
                ends=(ends.rostrum, ends.notch),
                known_m=self.known.required(),
                reading_m=self.reading.required(),
            )
        except InputError as error:
            self._hint.setText(f"⚠ {error}")
            return
        dialog = confirm_action(self, self._session, "Add the target", "Store", action)
        dialog.accepted.connect(self._next)


def ask_for_targets(
    parent: QWidget, session: Session, held: Equipment, altimeter: Altimeter
) -> None:
    def begin(paths: list[Path]) -> None:
        TargetDialog(parent, session, held, altimeter).go_through(paths)

    patterns = " ".join(f"*{suffix}" for suffix in sorted(SUFFIXES))
    dialogs.choose_files(parent, "Pictures of the target", f"Pictures ({patterns})", begin)


def _decoded(path: Path) -> tuple[Picture, QImage]:
    picture, pixels = inspect_picture(path), load_picture(path)
    size = (pixels.width, pixels.height, 3 * pixels.width)
    data = pixels.tobytes()
    whole = QImage(data, *size, QImage.Format.Format_RGB888)
    return picture, whole.convertToFormat(QImage.Format.Format_RGB32)
