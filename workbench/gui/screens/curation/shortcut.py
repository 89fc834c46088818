"""Choose how deep ranked searches go, and how many are made twice."""

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from estimators.errors import counted
from workbench.catalog.protocol import MOST_TOP_K
from workbench.catalog.search_plan import Cell, Completeness
from workbench.catalog.shortcut import set_shortcut
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, label, named, row


class ShortcutTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._stored: tuple[int | None, float] | None = None
        self.top_k = named(QSpinBox(), "Candidates to view")
        self.top_k.setRange(0, MOST_TOP_K)
        self.top_k.setSpecialValueText("All")
        self.share = named(QDoubleSpinBox(), "Searches to audit")
        self.share.setRange(0, 100)
        self.share.setDecimals(1)
        self.share.setSuffix("%")
        form = QFormLayout()
        for box in (self.top_k, self.share):
            form.addRow(box.accessibleName(), box)
        about = label(
            "Between years, a search in ranked order can stop after the best candidates. That "
            "misses some true matches, which raises abundance and lowers survival. An audit is a "
            "second, full search by another person; from the audits the report measures the misses "
            "and corrects for them. Going back to 'All' returns the skipped pairs to the queue.",
            wrap=True,
        )
        self.state = label(kind="quiet", wrap=True)
        self.button = Command("Save the shortcut", self._save).button()
        parts = about, row(form, None), row(self.button, None), self.state, None
        self.setLayout(column(*parts, margin=6))

    def present(self, snapshot: Snapshot, cells: dict[Cell, Completeness]) -> None:
        top_k, share = stored = snapshot.protocol.top_k, snapshot.protocol.audit_share
        if stored != self._stored:  # so that other people's work does not wipe what is being typed
            self._stored = stored
            self.top_k.setValue(top_k or 0)
            self.share.setValue(100 * share)
        left = counted(sum(own.audits_left for own in cells.values()), "audit is", "audits are")
        unchecked = "With no audits, the report cannot correct for missed matches." * bool(top_k)
        self.state.setText(f"{left} left." if share else unchecked)

    def _save(self) -> None:
        top_k, share = self.top_k.value() or None, round(self.share.value() / 100, 3)
        self._session.write(
            lambda catalog, person: set_shortcut(catalog, person, top_k, share),
            self._session.said.emit,
        )
