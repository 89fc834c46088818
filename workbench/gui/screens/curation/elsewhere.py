"""Record matching that was done before the catalogue came here."""

from PySide6.QtWidgets import QAbstractItemView, QWidget

from estimators.errors import counted
from workbench.catalog.curation import waive
from workbench.catalog.search_plan import Cell, Completeness
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, fill, label, row, table


class ElsewhereTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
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
        self.button = Command("Record as matched elsewhere…", self._ask).button()
        self.setLayout(column(about, self.list, row(self.button, None), margin=6))

    def present(self, snapshot: Snapshot, cells: dict[Cell, Completeness]) -> None:
        self._cells = cells
        rows = [
            [
                c.phase.label,
                c.surveys(snapshot),
                f"{n.pairs:,}",
                f"{n.pairs_left:,}",
                "yes" * n.waived,
            ]
            for c, n in cells.items()
        ]
        fill(self.list, rows)

    def _ask(self) -> None:
        chosen = [list(self._cells)[i.row()] for i in self.list.selectionModel().selectedRows()]
        if not chosen:
            return
        pairs = counted(sum(self._cells[cell].pairs_left for cell in chosen), "unsearched pair")
        dialogs.confirm(
            self,
            f"{pairs} will count as compared. A true match among them would be missed.",
            "Record",
            lambda: self._session.write(lambda catalog, person: waive(catalog, person, chosen)),
        )
