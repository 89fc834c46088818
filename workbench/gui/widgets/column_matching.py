"""Ask what each column of a sheet holds."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QGridLayout, QLabel, QScrollArea, QWidget

from estimators.scores import Zone
from workbench.catalog.ingest.batch import SheetColumns
from workbench.exchange.mapping import KEEP, TARGETS, fault_in
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, holder, label, named, plain_tip

_TITLES = {
    KEEP: "Keep, but do not use",
    "date": "Date",
    **{part: f"Date: {part} only" for part in ("year", "month", "day")},
    "time": "Local time",
    "whale_id": "Whale ID",
    "file": "Picture file",
    "image_id": "Image ID (one for each row)",
    "survey": "Survey",
    "role": "Role (cow, calf, yearling)",
    **{
        f"{zone.value}_{kind}": f"{zone.label.capitalize()}: {words}"
        for zone in Zone
        for kind, words in (
            ("scores", "both scores, as 2+ M-"),
            ("quality", "quality"),
            ("identifiability", "identifiability"),
        )
    },
    "latitude": "Latitude (degrees north)",
    "longitude": "Longitude (degrees east)",
    "altitude_m": "Altitude (metres)",
    "length_m": "Length (metres)",
    "hours": "Hours of effort",
    "cow_image_id": "Image ID of its cow",
}
_TITLES |= {own: own.replace("_", " ").capitalize() for own in TARGETS if own not in _TITLES}


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling down the list must not change an answer on the way."""
        event.ignore()


def match_columns(
    parent: QWidget, sheet: SheetColumns, then: Callable[[dict[str, str]], object]
) -> None:
    grid, boxes = QGridLayout(), dict[str, _Choice]()
    for place, title in enumerate(("Heading", "First values", "Holds")):
        grid.addWidget(label(title, "strong"), 0, place)
    for line, (heading, choice) in enumerate(sheet.choices.items(), 1):
        box = boxes[heading] = named(_Choice(), f"What {heading} holds")
        box.setToolTip("A column that is not used is still stored, and exported again.")
        for target, title in _TITLES.items():
            box.addItem(title, target)
        box.setCurrentIndex(box.findData(sheet.suggested.get(heading, choice)))
        grid.addWidget(_short(heading, 170), line, 0)
        grid.addWidget(_short("  |  ".join(sheet.samples[heading]) or "(empty)", 290), line, 1)
        grid.addWidget(box, line, 2)
        grid.addWidget(label("suggested" * (heading in sheet.suggested), "quiet"), line, 3)
    grid.setColumnStretch(1, 1)
    grid.setHorizontalSpacing(16)
    area = named(QScrollArea(), "The sheet's columns")
    area.setWidgetResizable(True)
    area.setWidget(holder(column(grid, None, margin=8)))
    area.setMinimumHeight(380)
    why = (
        "Check what each column holds. You will see what would be added before anything is "
        "written, and the import remembers your answers for sheets with the same headings."
    )
    fault = label(kind="strong", wrap=True)

    def choices() -> dict[str, str]:
        return {heading: box.currentData() for heading, box in boxes.items()}

    parts = [label(sheet.source, "quiet", wrap=True), label(why, wrap=True), area, fault]
    dialog = dialogs.form(parent, "Match columns", parts, "Use these", lambda: then(choices()))
    dialog.setMinimumWidth(920)

    def check() -> None:
        cause = fault_in(choices()) or ""
        fault.setText(cause and f"Not yet: {cause}")
        for buttons in dialog.findChildren(QDialogButtonBox):
            buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not cause)

    for box in boxes.values():
        box.currentIndexChanged.connect(check)
    check()


def _short(text: str, width: int) -> QLabel:
    made = label()
    line = " ".join(text.split())
    made.setText(made.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, width))
    made.setToolTip(plain_tip(text))
    return made
