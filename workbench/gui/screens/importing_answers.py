"""What the Import screen asks about MorphoMetriX files and flight logs, when it is given some."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from workbench.catalog.ingest.batch import Answers, Batch
from workbench.exchange.tracks import parse_offset
from workbench.gui.widgets.fields import GradeField, NumberField
from workbench.gui.widgets.layout import column, holder, label, named, row


class AnswersForm(QWidget):
    edited = Signal()  # what was previewed no longer holds
    finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.grade = GradeField("No grade yet")
        self.id_is_name = QCheckBox("Image ID is the whale's ID")
        self.id_is_name.setToolTip("Images with one ID become one whale, without review.")
        self.image = NumberField("Image number", "For one file whose image cannot be told by name.")
        self.length = named(QLineEdit(), "Total length")
        self.length.setToolTip("The object that is the total length, if it has an unusual name.")
        self.length.setPlaceholderText("TL")
        self.offset = named(QLineEdit(), "Camera's clock ahead by")
        self.offset.setToolTip("The camera's clock minus the log's: 0, -8:00 or +0:00:12.")
        self.launch = NumberField("Launch height (m)", "From the water up to the take-off point.")
        self._fields = (self.image, self.length, self.offset, self.launch)
        pairs = [row(label(field.accessibleName()), field) for field in self._fields]
        for field in self._fields:
            field.setFixedWidth(80)
            field.textEdited.connect(self.edited)
            field.editingFinished.connect(lambda field=field: self._leave(field))
        self.grade.activated.connect(self.finished)
        self.id_is_name.clicked.connect(self.finished)
        first = (label("MorphoMetriX:"), self.grade, self.id_is_name)
        self._measured = holder(row(*first, *pairs[:2], None))
        self._logs = holder(row(label("Flight log:"), *pairs[2:], None))
        self.setLayout(column(self._measured, self._logs))
        self.reset()

    def reset(self) -> None:
        for field in self._fields:
            field.clear()
        self.grade.setCurrentIndex(0)
        self.id_is_name.setChecked(False)
        self._measured.hide()
        self._logs.hide()

    def suit(self, batch: Batch) -> None:
        """Nothing is hidden again, so that an answer which was refused can be mended."""
        if batch.measured:
            self._measured.show()
        if batch.logs or batch.idle_logs:
            self._logs.show()

    def answers(self) -> Answers:
        offset = self.offset.text().strip()
        return Answers(
            self.grade.grade(),
            self.id_is_name.isChecked(),
            self.image.whole(),
            self.length.text().strip() or None,
            parse_offset(offset) if offset else None,
            self.launch.value(),
        )

    def _leave(self, field: QLineEdit) -> None:
        if field.isModified():
            field.setModified(False)
            self.finished.emit()
