"""Where the whale was photographed: the figures, beside a plot that needs no map."""

from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from workbench.catalog.whale_page.page import WhalePage
from workbench.catalog.whale_page.positions import kilometres
from workbench.gui.screens.whale.plot import PositionPlot, east_text, north_text
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, row, table

_MOST = 500  # rows


class PositionsSection(QWidget):
    chosen = Signal(object)  # an image

    def __init__(self) -> None:
        super().__init__()
        self.table = table("Positions", "Image", "When", "Latitude", "Longitude", "From the last")
        self.plot = PositionPlot()
        self._note = label(kind="quiet", wrap=True)
        self.table.currentItemChanged.connect(lambda: self.plot.point_at(current_row(self.table)))
        self.table.itemActivated.connect(
            lambda: self.chosen.emit(self.plot.positions[current_row(self.table)].image)
        )
        side = holder(column(self.table, self._note, grow=self.table), 510)
        self.setLayout(row(side, self.plot, grow=self.plot, margin=8))
        self.setFocusProxy(self.table)

    def show_page(self, page: WhalePage) -> str:
        shown = page.positions[:_MOST]
        steps = ["", *(f"{kilometres(*two):,.1f} km" for two in pairwise(shown))]
        rows = [
            [
                *(str(own.image.id), own.image.when),
                *(north_text(own.latitude, ".4f"), east_text(own.longitude, ".4f"), step),
            ]
            for own, step in zip(shown, steps, strict=False)
        ]
        fill(self.table, rows)
        self.plot.show_positions(shown)
        self.plot.point_at(current_row(self.table))
        note = f"Images with a position: {len(page.positions):,} of {len(page.images):,}."
        self._note.setText(note + f" The first {_MOST} are shown." * (len(page.positions) > _MOST))
        return f"Positions ({len(page.positions):,})"
