"""Choose how deep ranked searches go, and how many are made twice."""

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QSpinBox

from estimators.errors import counted
from workbench.catalog.protocol import MOST_TOP_K, Protocol
from workbench.catalog.search_plan import SearchPlan
from workbench.catalog.shortcut import set_shortcut
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.curation.tab import Tab
from workbench.gui.session import Session
from workbench.gui.widgets.layout import column, label, named, row
from workbench.gui.widgets.preview_dialog import confirm_action


class ShortcutTab(Tab[tuple[Protocol, int]]):
    title = "Shortcut"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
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
        change = Command("Change the shortcut…", self._save, tip="Preview these two values")
        parts = about, row(form, None), self.offer(change), self.state, None
        self.setLayout(column(*parts, margin=6))

    def load(self, snapshot: Snapshot) -> tuple[Protocol, int]:
        plan = SearchPlan(snapshot)
        audits = (audit for cell in plan.cells() for audit in plan.audits(cell))
        return snapshot.protocol, sum(audit.left > 0 for audit in audits)

    def present(self, data: tuple[Protocol, int]) -> None:
        protocol, audits = data
        top_k, share = stored = protocol.top_k, protocol.audit_share
        if stored != self._stored:  # so that other people's work does not wipe what is being typed
            self._stored = stored
            self.top_k.setValue(top_k or 0)
            self.share.setValue(100 * share)
        left = counted(audits, "audit is", "audits are")
        unchecked = "With no audits, the report cannot correct for missed matches." * bool(top_k)
        self.state.setText(f"{left} left." if share else unchecked)

    def _save(self) -> None:
        top_k, share = self.top_k.value() or None, round(self.share.value() / 100, 3)
        confirm_action(
            self,
            self.session,
            "Change the shortcut",
            "Change",
            lambda catalog, person: set_shortcut(catalog, person, top_k, share),
            "Short searches miss some matches, and with no audits the report cannot correct for it."
            * bool(top_k and not share),
        )
