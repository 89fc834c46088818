"""Every setting of the distribution, as a form."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QLineEdit, QScrollArea

from estimators.lengths.choices import FIELDS, Choices
from workbench.gui.widgets.layout import holder, named

_SWITCH = "fill_empty_weeks"


class SettingsForm(QScrollArea):
    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Settings")
        self.fields: dict[str, QLineEdit | QCheckBox] = {}
        form = QFormLayout()
        form.setContentsMargins(0, 0, 4, 0)
        form.setVerticalSpacing(4)
        for name, field in FIELDS.items():
            widget = self.fields[name] = QCheckBox() if name == _SWITCH else QLineEdit()
            widget.setToolTip(field.tip)
            if isinstance(widget, QCheckBox):
                widget.clicked.connect(self.entered)
            else:
                widget.returnPressed.connect(self.entered)
            form.addRow(field.label, named(widget, field.label))
        self.setWidget(holder(form))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def present(self, choices: Choices) -> None:
        for name, widget in self.fields.items():
            if isinstance(widget, QCheckBox):
                widget.setChecked(FIELDS[name].parse(choices[name]))
            else:
                widget.setText(choices[name])
                widget.setCursorPosition(0)

    def choices(self) -> dict[str, str]:
        return {
            name: FIELDS[name].show(own.isChecked()) if isinstance(own, QCheckBox) else own.text()
            for name, own in self.fields.items()
        }
