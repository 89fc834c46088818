"""The grade of the measurement in hand, with what each grade means."""

from PySide6.QtWidgets import QComboBox, QWidget

from estimators.lengths.grades import FLATNESS, GRADES, Lab
from workbench.gui.widgets.layout import column, label, named, unfocused


class Grading(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._lab = Lab.LGL
        self._grades = unfocused(named(QComboBox(), "Grade"))
        self._grades.setToolTip("How clear the ends are, and how straight the whale. Keys: 1 to 9")
        self._grades.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self._flatness = unfocused(named(QComboBox(), "Flatness"))
        self._flatness.setToolTip("How flat the whale lies. Key: A")
        self._flatness.addItem("Flatness: press A")
        self._flatness.addItems([f"Flatness {key}: {text}" for key, text in FLATNESS.items()])
        self._meaning = label(wrap=True)
        self._grades.currentIndexChanged.connect(self._explain)
        self.setLayout(column(self._meaning, self._grades, self._flatness))

    @property
    def grl(self) -> int | None:
        return max(self._grades.currentIndex(), 0) or None

    @property
    def flatness(self) -> int | None:
        return self._flatness.currentIndex() or None

    def start(self, lab: Lab, grl: int | None = None, flatness: int | None = None) -> None:
        self._grades.clear()
        self._lab = lab
        self._grades.addItem(f"Grade: press 1 to {len(GRADES[lab])}")
        self._grades.addItems(
            [f"Grade {key}: {own.value}" for key, (own, _) in GRADES[lab].items()]
        )
        self._grades.setCurrentIndex(grl or 0)
        self._flatness.setCurrentIndex(flatness or 0)
        self._flatness.setVisible(lab is Lab.NMML)

    def give(self, grl: int) -> None:
        if grl in GRADES[self._lab]:
            self._grades.setCurrentIndex(grl)

    def next_flatness(self) -> None:
        self._flatness.setCurrentIndex(self._flatness.currentIndex() % len(FLATNESS) + 1)

    def _explain(self) -> None:
        """Every grade's meaning stays in sight, so that the choice is made among them."""
        self._meaning.setText(
            "\n".join(
                f"{'▶ ' * (key == self.grl)}{key}  {text}"
                for key, (_, text) in GRADES[self._lab].items()
            )
        )
