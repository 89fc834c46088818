"""Cameras, each with one lens and its calibration."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from estimators.errors import InputError
from estimators.lengths.photogrammetry import Optics
from workbench.catalog.lengths.equipment import (
    Suggestion,
    pixel_from_sensor,
    remove_camera,
    save_camera,
    suggest_camera,
)
from workbench.catalog.lengths.overview import Overview
from workbench.catalog.lengths.scale import MOST_TILT, Camera
from workbench.catalog.records import Image
from workbench.gui.screens.scale.page import Page
from workbench.gui.session import Session
from workbench.gui.widgets.fields import NumberField, labelled
from workbench.gui.widgets.layout import column, current_row, fill, label, named, table
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog, confirm_action

_ABOUT = "Length = pixels × pixel size × altitude / focal length. Each lens is a camera of its own."
_HEADINGS = ("Camera", "Pixel size", "Focal length ± SE", "Frame", "Greatest tilt", "Images")


class CamerasPage(Page):
    title = "Cameras"

    def __init__(self, session: Session, current: Callable[[], Image | None]) -> None:
        super().__init__(session)
        self._current = current
        self.list, self._about = table("Cameras", *_HEADINGS), label(wrap=True)
        buttons = self.offer(
            ("Add a camera…", lambda _: self._ask(Suggestion()), "", "Type its details"),
            ("Add from a picture…", self._suggest, "", "Start from the current image's EXIF"),
            ("Change the camera…", self._change, "", "Every length that rests on it follows"),
            ("Remove the camera…", self._remove, "", "Only one that nothing uses"),
        )
        self.setLayout(column(self._about, self.list, buttons, margin=6))

    def present(self, data: Overview) -> None:
        super().present(data)
        rows = [
            [
                own.name,
                f"{1000 * own.optics.pixel_mm:.4f} µm",
                f"{own.optics.focal_mm:g} ± {own.optics.focal_se_mm:g} mm",
                f"{own.frame_pixels:,} pixels" if own.frame_pixels else "any size",
                f"{own.most_tilt:g}°",
                f"{data.uses.get(own.id, 0):,}",
            ]
            for own in data.equipment.cameras.values()
        ]
        fill(self.list, rows)
        self._about.setText(_ABOUT if rows else f"There is no camera yet. Add one. {_ABOUT}")

    def _chosen(self, data: Overview) -> Camera:
        if (place := current_row(self.list)) < 0:
            raise InputError("There is no camera yet. Add one.")
        return [*data.equipment.cameras.values()][place]

    def _suggest(self, _: Overview) -> None:
        if (image := self._current()) is None:
            raise InputError("Choose an image on the Images tab first.")
        self.session.read(partial(suggest_camera, self.session.catalog, image), self._ask)

    def _change(self, data: Overview) -> None:
        own = self._chosen(data)
        self._ask(
            Suggestion(own.name, own.optics.pixel_mm, own.optics.focal_mm, own.frame_pixels), own
        )

    def _remove(self, data: Overview) -> None:
        action = partial(remove_camera, camera=self._chosen(data).id)
        confirm_action(self, self.session, "Remove the camera", "Remove", action)

    def _ask(self, start: Suggestion, camera: Camera | None = None) -> None:
        name = named(QLineEdit(start.name), "Name")
        name.setToolTip("The body and its lens.")
        microns = start.pixel_mm and 1000 * start.pixel_mm
        pixel = NumberField("Pixel size (µm)", "For film, that of the scan.", microns)
        sensor = NumberField("or sensor width (mm)", "Its longer side, instead of the pixel size.")
        frame = NumberField(
            "Frame's longer side (pixels)",
            "A picture of another size gets no length. Leave it empty for pictures that come cut.",
            start.frame_pixels,
        )
        focal = NumberField(
            "Focal length (mm)", "As calibrated; never the 35 mm equivalent.", start.focal_mm
        )
        error = NumberField(
            "Its standard error (mm)",
            "From its calibration.",
            camera.optics.focal_se_mm if camera else None,
        )
        limit = camera.most_tilt if camera else MOST_TILT
        tilt = NumberField("Greatest tilt (degrees)", "Beyond this there is no length.", limit)
        first = pixel.text()

        def plan() -> Action:
            if (pixel.value() is None) == (sensor.value() is None):
                raise InputError("Give the pixel size or the sensor's width, but not both.")
            if pixel.value() is None:
                size = pixel_from_sensor(sensor.required(), frame.whole())
            else:  # showing a number rounds it, which must not count as a change
                same = camera and pixel.text() == first
                size = camera.optics.pixel_mm if camera and same else pixel.required() / 1000
            return partial(
                save_camera,
                name=name.text(),
                optics=Optics(size, focal.required(), error.value() or 0.0),
                frame_pixels=frame.whole(),
                most_tilt=tilt.required(),
                camera=camera.id if camera else None,
            )

        about = label(start.about or "Give the pixel size, or the sensor's width.", wrap=True)
        fields = labelled(name, pixel, sensor, frame, focal, error, tilt)
        PreviewDialog(self, self.session, "Camera", "Store", plan, [about, fields])
        name.setFocus()
