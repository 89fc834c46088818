"""The three phases as tabs, and the surveys of one phase with what is left in each."""

from collections.abc import Mapping

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QTabBar

from workbench.catalog.records import Phase
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.gui.screens.home.matrix import done_text
from workbench.gui.widgets.layout import current_row, fill, named, table, unfocused


class CellChooser(QObject):
    chosen = Signal(object, object)  # a phase, and a cell or None for wherever there is work

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tabs = unfocused(named(QTabBar(expanding=False), "Phases"))
        for phase in Phase:
            self.tabs.addTab(phase.label)
        self.tabs.tabBarClicked.connect(lambda index: self.chosen.emit(list(Phase)[index], None))
        self.list = unfocused(table("Surveys", "Survey", "Pairs left", "Done"))
        self.list.clicked.connect(lambda: self.step(0))
        self.known: dict[Cell, Completeness] = {}
        self._listed: list[Cell] = []

    def present(
        self, snapshot: Snapshot, current: Cell, counts: Mapping[Cell, Completeness]
    ) -> None:
        """Cells that are not in `counts` keep their last figures."""
        self.known |= counts
        cells = SearchPlan(snapshot).cells()
        for index, phase in enumerate(Phase):
            own = [self.known.get(cell) for cell in cells if cell.phase is phase]
            left = f" ({sum(n.searches_left for n in own if n):,} left)" * all(own)
            self.tabs.setTabText(index, f"{index + 1}  {phase.label}{left}")
        self.tabs.setCurrentIndex(list(Phase).index(current.phase))
        self._listed = [cell for cell in cells if cell.phase is current.phase]
        fill(self.list, [[cell.surveys(snapshot), *self._figures(cell)] for cell in self._listed])
        if item := self.list.topLevelItem(self._listed.index(current)):
            self.list.setCurrentItem(item)

    def step(self, step: int) -> None:
        if self._listed:
            cell = self._listed[(current_row(self.list) + step) % len(self._listed)]
            self.chosen.emit(cell.phase, cell)

    def _figures(self, cell: Cell) -> list[str]:
        own = self.known.get(cell)
        return [f"{own.pairs_left:,}", done_text(own)] if own else ["…", "…"]
