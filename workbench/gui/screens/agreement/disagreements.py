"""The images on which two scorers differed much, with the picture and both sets of scores."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from workbench.catalog.agreement import Disagreement, Repeat, scorer_name
from workbench.gui.commands import Command
from workbench.gui.pictures import PictureLoader
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, row, table
from workbench.gui.widgets.pane import Pane, scores_text

_MOST = 300  # rows


class DisagreementTab(QWidget):
    def __init__(self, loader: PictureLoader, open_image: Command) -> None:
        super().__init__()
        self._listed: Sequence[Disagreement] = ()
        self.table = table("Disagreements", "Image", "First / second scorer", "They gave")
        self.table.currentItemChanged.connect(self._show)
        self.table.itemDoubleClicked.connect(lambda: open_image.run())
        self._pane = Pane(loader)
        self._both, self._about = label(wrap=True), label(kind="quiet", wrap=True)
        listing = column(self.table, self._about, grow=self.table)
        side = column(self._pane, self._both, open_image.button(), grow=self._pane)
        self.setLayout(row(listing, holder(side, 380), grow=listing, margin=6))
        self.setFocusProxy(self.table)

    @property
    def repeat(self) -> Repeat | None:
        return self._listed[current_row(self.table)].repeat if self._listed else None

    def present(self, found: Sequence[Disagreement]) -> None:
        self._listed = found[:_MOST]
        rows = [
            [
                str(own.repeat.image.id),
                f"{scorer_name(own.repeat.first_scorer)} / {own.repeat.scorer.name}",
                "; ".join(own.causes),
            ]
            for own in self._listed
        ]
        fill(self.table, rows)
        self._about.setText(
            f"The first {_MOST} of {len(found):,}. " * (len(found) > _MOST)
            + "No image is listed. " * (not found)
            + "An image is listed if the verdicts differ, two grades are two or more steps apart, "
            "or only one scorer gave X."
        )
        self._show()

    def _show(self) -> None:
        repeat = self.repeat
        self._pane.show_images("", [replace(repeat.image, scores={})] if repeat else [])
        self._pane.view.fit()
        self._both.setText(
            f"{scores_text(repeat.first)}   {scorer_name(repeat.first_scorer)}\n"
            f"{scores_text(repeat.second)}   {repeat.scorer.name}"
            if repeat
            else ""
        )
