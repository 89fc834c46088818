"""Altimeters, and the passes over a target that calibrate them."""

from functools import partial

from PySide6.QtWidgets import QLineEdit

from estimators.errors import InputError
from workbench.catalog.lengths.equipment import remove_altimeter, save_altimeter
from workbench.catalog.lengths.overview import Overview
from workbench.catalog.lengths.scale import FEWEST_TARGETS, Altimeter
from workbench.catalog.lengths.targets import describe_fit, remove_target
from workbench.gui.screens.scale.page import Page
from workbench.gui.screens.scale.target import ask_for_targets
from workbench.gui.session import Session
from workbench.gui.widgets.fields import NumberField, labelled
from workbench.gui.widgets.layout import Part, column, current_row, fill, label, named, table
from workbench.gui.widgets.preview_dialog import Action, PreviewDialog, confirm_action

_NONE = "There is no altimeter yet. Add one, then type its calibration or add targets."
_PASSES = ("Target", "Camera", "Length", "Pixels", "Reading", "True altitude", "Residual", "Note")


class AltimetersPage(Page):
    title = "Altimeters"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.list = table("Altimeters", "Altimeter", "Offset", "Slope", "Error", "Targets")
        self.list.setMaximumHeight(150)
        self.passes = table("Passes over a target", *_PASSES)
        self._fit = label(kind="strong", wrap=True)
        self.list.currentItemChanged.connect(self._show_passes)
        own = self.offer(
            ("Add an altimeter…", lambda _: self._ask(None), "", "One for each calibration"),
            ("Change the altimeter…", self._change, "", "Every length that rests on it follows"),
            ("Remove the altimeter…", self._remove, "", "Only one that nothing uses"),
        )
        targets = self.offer(
            ("Add targets…", self._add_targets, "", "Pictures of something of known length"),
            ("Remove the target…", self._remove_target, "", "The line is fitted again without it"),
        )
        parts = (self.list, own, self._fit, self.passes, targets)
        self.setLayout(column(*parts, grow=self.passes, margin=6))

    def present(self, data: Overview) -> None:
        super().present(data)
        rows = []
        for own in data.equipment.altimeters.values():
            line = own.calibration
            numbers = (f"{line.offset_m:+.2f} m", f"{line.slope:.4f}", f"{line.cv:.1%}")
            rows.append([own.name, *numbers, str(own.targets)])
        fill(self.list, rows)
        self._show_passes()

    def _show_passes(self) -> None:
        data = self.shown
        own = self._chosen(data) if data and current_row(self.list) >= 0 else None
        self._fit.setText(describe_fit(own) if own else _NONE)
        rows = [
            [
                *(p.name, p.camera, f"{p.known_m:g} m", f"{p.pixels:.1f}", f"{p.reading_m:g} m"),
                f"{p.true_m:.2f} m",
                f"{p.residual_m:+.2f} m ({p.residual_m / p.true_m:+.1%})",
                "⚠ Outlier: check it, or remove it" if p.outlier else "",
            ]
            for p in (data.passes[own.id] if data and own else ())
        ]
        fill(self.passes, rows)

    def _chosen(self, data: Overview) -> Altimeter:
        if (place := current_row(self.list)) < 0:
            raise InputError(_NONE)
        return [*data.equipment.altimeters.values()][place]

    def _change(self, data: Overview) -> None:
        self._ask(self._chosen(data))

    def _remove(self, data: Overview) -> None:
        action = partial(remove_altimeter, altimeter=self._chosen(data).id)
        confirm_action(self, self.session, "Remove the altimeter", "Remove", action)

    def _add_targets(self, data: Overview) -> None:
        if not data.equipment.cameras:
            raise InputError("A target needs the camera that took it. Add one on the Cameras tab.")
        ask_for_targets(self, self.session, data.equipment, self._chosen(data))

    def _remove_target(self, data: Overview) -> None:
        if (place := current_row(self.passes)) < 0:
            raise InputError("This altimeter has no target.")
        action = partial(remove_target, target=data.passes[self._chosen(data).id][place].id)
        confirm_action(self, self.session, "Remove the target", "Remove", action)

    def _ask(self, own: Altimeter | None) -> None:
        offset_m, times, cv = own.typed if own else (0.0, 1.0, None)
        name = named(QLineEdit(own.name if own else ""), "Name")
        name.setToolTip("The instrument, and the season for which this calibration holds.")
        offset = NumberField("Offset (m)", "Added to every reading.", offset_m)
        slope = NumberField("Slope", "Every reading is multiplied by this.", times)
        error = NumberField("Error of one reading (%)", "Its CV. If empty, 2.1%.", cv and 100 * cv)

        def plan() -> Action:
            percent = error.value()
            return partial(
                save_altimeter,
                name=name.text(),
                offset_m=offset.required(),
                slope=slope.required(),
                cv=None if percent is None else percent / 100,
                altimeter=own.id if own else None,
            )

        about = (
            "True altitude = offset + slope × reading. These numbers are used only while the "
            f"altimeter has fewer than {FEWEST_TARGETS} targets."
        )
        fields: list[Part] = [label(about, wrap=True), labelled(name, offset, slope, error)]
        PreviewDialog(self, self.session, "Altimeter", "Store", plan, fields)
        name.setFocus()
