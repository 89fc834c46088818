"""Fields for typed quantities and length grades."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from estimators.errors import InputError
from estimators.lengths.grades import GRADES, Grade
from workbench.exchange.values import could_be_thousands, number
from workbench.gui.widgets.layout import named


class NumberField(QLineEdit):
    def __init__(self, name: str, tip: str, value: float | None = None) -> None:
        super().__init__("" if value is None else f"{value:.8g}")
        self.setAccessibleName(name)
        self.setToolTip(tip)

    def value(self) -> float | None:
        """None if it is empty."""
        text = self.text().strip()
        try:
            if could_be_thousands(text):
                raise ValueError("could have decimals or thousands; write it with a point")
            return number(text) if text else None
        except ValueError as error:
            raise InputError(f"{self.accessibleName()}: '{text}' {error}.") from None

    def required(self) -> float:
        if (value := self.value()) is None:
            raise InputError(f"{self.accessibleName()} is needed.")
        return value

    def whole(self) -> int | None:
        if (value := self.value()) is not None and not value.is_integer():
            raise InputError(f"{self.accessibleName()} must be a whole number.")
        return None if value is None else int(value)


class GradeField(QComboBox):
    def __init__(self, blank: str = "") -> None:
        super().__init__()
        named(self, "Lab and grade")
        self.setToolTip("Whose rules apply, and how well the whale's ends could be seen.")
        self.setMinimumContentsLength(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._grades: list[Grade | None] = [None]
        self.addItem(blank or "Choose…")
        for lab, grades in GRADES.items():
            for grl, (merit, meaning) in grades.items():
                self._grades.append(Grade(lab, grl))
                self.addItem(f"{lab} {grl}, {merit.value}: {meaning}")
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)

    def grade(self) -> Grade | None:
        return self._grades[self.currentIndex()]


def labelled(*fields: QWidget) -> QFormLayout:
    """Each field beside its accessible name."""
    form = QFormLayout()
    for field in fields:
        form.addRow(field.accessibleName(), field)
    return form
