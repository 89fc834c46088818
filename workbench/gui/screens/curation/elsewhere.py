"""Record matching that was done before the catalogue came here."""

from PySide6.QtWidgets import QAbstractItemView

from estimators.errors import counted
from workbench.catalog.curation import waive
from workbench.catalog.search_plan import Cell, Completeness, SearchPlan
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, fill, label, table
from workbench.gui.widgets.preview_dialog import confirm_action

_Data = tuple[Snapshot, dict[Cell, Completeness]]


class ElsewhereTab(Tab[_Data]):
    title = "Matched elsewhere"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._cells: dict[Cell, Completeness] = {}
        self.list = table(
            "Matching", "Phase", "Surveys", "Pairs", "Pairs left", "Matched elsewhere"
        )
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        about = label(
            "Old records were often matched on prints. Select what was matched in full before it "
            "was imported, and it leaves the matchers' queue; the report says that you did so. "
            "Images imported later are still listed.",
            wrap=True,
        )
        self._state = label("Counting the pairs…", "quiet")
        tip = "Take the selected rows out of the matchers' queue"
        buttons = self.offer(Command("Record as matched elsewhere…", self._ask, tip=tip))
        buttons.addWidget(self._state)
        self.setLayout(column(about, self.list, buttons, margin=6))

    def load(self, snapshot: Snapshot) -> _Data:
        return snapshot, SearchPlan(snapshot, self.session.plan_memory).matrix()

    def present(self, data: _Data) -> None:
        chosen = self._chosen()
        snapshot, self._cells = data
        rows = [
            [
                c.phase.label,
                c.surveys(snapshot),
                f"{n.pairs:,}",
                f"{n.pairs_left:,}",
                "yes" * n.waived,
            ]
            for c, n in self._cells.items()
        ]
        fill(self.list, rows)
        for place, cell in enumerate(self._cells if chosen else ()):
            if item := self.list.topLevelItem(place):
                item.setSelected(cell in chosen)
        self._state.setText("" if rows else "There is nothing to match yet. Import some images.")

    def _chosen(self) -> list[Cell]:
        cells = list(self._cells)
        return [cells[index.row()] for index in self.list.selectionModel().selectedRows()]

    def _ask(self) -> None:
        if not (chosen := self._chosen()):
            self.session.said.emit("Select what was matched elsewhere first.")
            return
        pairs = counted(sum(self._cells[cell].pairs_left for cell in chosen), "unsearched pair")
        confirm_action(
            self,
            self.session,
            "Record as matched elsewhere",
            "Record",
            lambda catalog, person: waive(catalog, person, chosen),
            f"{pairs} will count as compared. A true match among them would be missed.",
        )
