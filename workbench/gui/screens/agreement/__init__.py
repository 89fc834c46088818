"""How well scorers agree, from the images that were scored twice."""

from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QTabWidget

from workbench.analysis.agreement_tables import PAIR_HEADINGS, pair_cells, summary
from workbench.catalog.agreement import AgreementReport, measure_agreement
from workbench.catalog.records import Person
from workbench.catalog.repeats import set_repeat_share
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.agreement.disagreements import DisagreementTab
from workbench.gui.screens.agreement.drift import DriftTab
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import column, fill, holder, label, named, row, table

_TABS = ("Pairs of scorers", "Drift", "Disagreements")


class AgreementScreen(Screen[AgreementReport]):
    title = "Agreement"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._share = 0.0
        tip = "The curator chooses what share of the images a second person scores, blind"
        self._ask = Command("Share to score twice…", self._ask_share, ("R",), tip=tip)
        tip = "Open the image under Score, to correct its scores or make it an example"
        self._open = Command("Open the image", self._open_image, ENTER, tip=tip)
        self._summary = label(kind="strong", wrap=True)
        self._empty = label(kind="quiet", wrap=True)
        self.pairs = table("Agreement by pair of scorers", *PAIR_HEADINGS)
        self.drift = DriftTab(session.protocol.zones)
        self.drift.regrouped.connect(self.refresh)
        self.disagreements = DisagreementTab(session.pictures, self._open)
        about = label(
            "Kappa is 1 where two people always agree, and 0 where they agree only by chance; a "
            "near miss counts in part. The difference is the first name less the second, in steps "
            "of the scale (for the verdict, in the share marked). X is on no step, so it is "
            "counted apart from n.",
            "quiet",
            wrap=True,
        )
        first = holder(column(self.pairs, about, grow=self.pairs, margin=6))
        first.setFocusProxy(self.pairs)
        self._tabs = named(QTabWidget(), "Agreement")
        for place, tab in enumerate((first, self.drift, self.disagreements)):
            self._tabs.addTab(tab, f"{place + 1}  {_TABS[place]}")
        heading = row(self._summary, self._ask.button(), grow=self._summary)
        self.set_content(column(heading, self._empty, self._tabs, grow=self._tabs))

    def commands(self) -> list[Command]:
        tabs = [Command(t, partial(self._turn_to, n), (str(n + 1),)) for n, t in enumerate(_TABS)]
        return [*tabs, *self.drift.commands(), self._open, self._ask]

    def load(self, snapshot: Snapshot, person: Person) -> AgreementReport:
        return measure_agreement(self.session.catalog, snapshot, self.drift.by)

    def present(self, data: AgreementReport) -> None:
        if not self.session.protocol.zones:
            self.show_nothing("This catalogue's protocol has no zones, so nothing is scored.")
            return
        self._share = data.share
        self._summary.setText(summary(data))
        self._empty.setVisible(not data.images)
        self._empty.setText(
            "Figures appear here once a second person has worked through the Score screen."
            if data.share
            else "To measure agreement, a curator presses R and chooses a share to score twice."
        )
        fill(self.pairs, [pair_cells(own) for own in data.pairs])
        self.drift.present(data.drift)
        self.disagreements.present(data.disagreements)
        if self.hasFocus():
            self._turn_to(self._tabs.currentIndex())

    def _turn_to(self, place: int) -> None:
        self._tabs.setCurrentIndex(place)
        self._tabs.currentWidget().setFocus()

    def _open_image(self) -> None:
        if self.disagreements.isVisible() and (repeat := self.disagreements.repeat):
            self.wants.emit("Score", repeat.image)

    def _ask_share(self) -> None:
        box = named(QDoubleSpinBox(), "Share to score twice")
        box.setRange(0, 100)
        box.setDecimals(1)
        box.setSuffix("%")
        box.setValue(100 * self._share)

        def save() -> None:
            share = round(box.value() / 100, 3)
            self.session.write(
                lambda catalog, person: set_repeat_share(catalog, person, share),
                self.session.said.emit,
            )

        about = label(
            "This share of the scored images is mixed into other people's scoring. So that nobody "
            "can tell them apart, Score then hides every file name and date. A second score never "
            "changes an image's scores or an estimate. 0 turns it off.",
            wrap=True,
        )
        dialogs.form(self, "Share to score twice", [about, row(box, None)], "Save", save)
        box.setFocus()
        box.selectAll()
