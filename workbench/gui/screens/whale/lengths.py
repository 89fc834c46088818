"""The whale's best length in each year, and the images behind it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from estimators.estimate import Z95
from workbench.catalog.lengths.reading import ImageLength
from workbench.catalog.records import Image
from workbench.catalog.whale_page.page import WhalePage
from workbench.gui.widgets.chart import Chart, Mark, ticks
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, row, table

_MOST = 500  # rows
_EMPTY = "There is no length to show.\nMeasure an image (F7), or import a table with length_m."


class LengthsSection(QWidget):
    chosen = Signal(object)  # an image

    def __init__(self) -> None:
        super().__init__()
        self._images: list[Image] = []
        self.years = table("Best lengths", "Year", "Best length (m)", "SE", "GRLEN", "Images")
        self.years.setToolTip("GRLEN grades a best length: 1 to 6 are reliable, 7 to 9 are not.")
        self.table = table("Lengths of images", "Image", "When", "Length (m)", "Grade", "Note")
        self.table.itemActivated.connect(
            lambda: self.chosen.emit(self._images[current_row(self.table)])
        )
        self.chart = Chart(
            "Length over the years", "Year", "Best length (m), with its 95% interval", _EMPTY
        )
        self._note = label(kind="quiet", wrap=True)
        side = holder(column(self.years, self.table, self._note), 600)
        self.setLayout(row(side, self.chart, grow=self.chart, margin=8))
        self.setFocusProxy(self.table)

    def show_page(self, page: WhalePage) -> str:
        readings, years = page.growth.readings, page.growth.years
        self._images = [image for image, _ in readings[:_MOST]]
        fill(self.table, [_cells(*own) for own in readings[:_MOST]])
        rows, marks = [], []
        for year, best in years.items():
            rows.append(
                [
                    str(year),
                    f"{best.metres:.2f}",
                    f"{best.se:.2f}",
                    str(best.grlen),
                    str(best.images),
                ]
            )
            low, high = best.metres - Z95 * best.se, best.metres + Z95 * best.se
            marks.append(Mark(year, low, high, best.metres, hollow=best.grlen > 6))
        fill(self.years, rows)
        self.chart.plot(
            marks, ticks(min(years), max(years), whole=True) if len(years) > 1 else [*years]
        )
        notes = [
            f"The best length of {y} is divided by {by:g}."
            for y, by in page.growth.divisors.items()
        ]
        notes += ["A hollow dot is GRLEN 7 to 9."] * any(mark.hollow for mark in marks)
        notes += [f"The first {_MOST} images are shown."] * (len(readings) > _MOST)
        self._note.setText(" ".join(notes))
        return f"Lengths ({len(readings):,})"


def _cells(image: Image, own: ImageLength) -> list[str]:
    grade = f"{own.grade.grl}, {own.grade.merit.value}" if own.grade else ""
    note = own.fault or (own.standing.value.capitalize() if own.standing else "From a table")
    return [
        str(image.id),
        image.when,
        f"{own.length.metres:.2f}" if own.length else "",
        grade,
        note,
    ]
