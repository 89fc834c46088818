"""A complete round: its repeats, their spread, and the length."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from estimators.estimate import Z95
from estimators.lengths.repeats import RULES, Standing, spread
from workbench.catalog.lengths.measurements import LENGTH, Measurement, Repeats
from workbench.catalog.lengths.sitting import Sitting
from workbench.gui.widgets.layout import column, current_row, fill, label, table, unfocused

_VERDICTS = {
    Standing.AGREED: "The repeats agree.",
    Standing.REMEASURE: "The repeats disagree, so the image must be measured again.",
    Standing.DISCARDED: "The repeats disagree again, so the image gives no length.",
}


class Outcome(QWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._verdict, self._length = label("", "verdict", True), label("", "strong", True)
        self.repeats = unfocused(table("Repeats", "Measurer", "Pixels", "Metres", "Grade"))
        self.parts = unfocused(table("Other parts", "Part", "Metres", "SE"))
        self.repeats.setMinimumHeight(90)
        self.repeats.setMaximumHeight(110)
        self.parts.setMinimumHeight(50)
        self.repeats.currentItemChanged.connect(lambda *_: self.picked.emit())
        self.setLayout(column(self._verdict, self._length, self.repeats, self.parts))

    @property
    def place(self) -> int:
        return max(current_row(self.repeats), 0)

    def step(self, by: int) -> None:
        count = self.repeats.topLevelItemCount()
        if count and (item := self.repeats.topLevelItem((self.place + by) % count)):
            self.repeats.setCurrentItem(item)

    def present(self, sitting: Sitting) -> None:
        repeats, result = sitting.repeats, sitting.result
        assert repeats
        assert result
        self._verdict.setText(_verdict(repeats))
        if length := result.length:
            low, high = (length.metres + way * Z95 * length.se for way in (-1, 1))
            grade = result.grade
            self._length.setText(
                f"Length {length.metres:.2f} m, SE {length.se:.2f} m\n"
                f"95%: {low:.2f} to {high:.2f} m"
                + (f"\nGrade {grade.grl}: {grade.merit.value}" if grade else "")
                + (f", × {grade.factor}" if grade and grade.factor != 1 else "")
            )
        else:
            self._length.setText(f"No length. {result.fault or 'Its ends were not placed.'}")
        fill(self.repeats, [_cells(sitting, own) for own in repeats.latest])
        others = [(part, own) for part, own in result.parts.items() if part != LENGTH]
        fill(self.parts, [(part, f"{own.metres:.2f}", f"{own.se:.2f}") for part, own in others])
        self.parts.setVisible(bool(others))


def _verdict(repeats: Repeats) -> str:
    if not any(spans := repeats.spans):
        return "It cannot be measured."
    limit = f"{repeats.lab}'s limit is {RULES[repeats.lab].tolerance:.0%}"
    why = f"Spread {spread(spans):.2%}; {limit}." if all(spans) else "Not all found its ends."
    return f"{_VERDICTS[repeats.standing]}\n{why}"


def _cells(sitting: Sitting, own: Measurement) -> list[str]:
    who, span = sitting.people.get(own.measurer or 0), own.pixels.get(LENGTH)
    scaled = not sitting.scale.fault(sitting.image)
    return [
        who.name if who else "imported",
        f"{span:,.1f}" if span else "none",
        f"{sitting.scale.metres([span]).metres:.2f}" if span and scaled else "",
        str(own.grade.grl) if own.grade else "",
    ]
