"""Show a matcher the marks that two whales have in common. Reviewers are never given this."""

from collections.abc import Callable

from estimators.errors import counted
from workbench.catalog.ranking.index import Index
from workbench.catalog.records import Image
from workbench.catalog.search_plan import Subject
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.vision.evidence import Evidence

_RINGS = 12  # the strongest; more would hide the skin that they point to


class EvidenceDisplay:
    """`pair` gives the two whales on show. Call `update` whenever they change."""

    def __init__(
        self,
        session: Session,
        comparison: Comparison,
        pair: Callable[[], tuple[Subject, Subject] | None],
    ) -> None:
        self._session, self._comparison, self._pair = session, comparison, pair
        self._on = False
        self._wanted: tuple[Subject, Subject] | None = None

    def commands(self) -> list[Command]:
        tip = "The computer's guess, in dashed rings. Reviewers never see these."
        return [Command("Ring the marks in common", self._toggle, ("E",), tip=tip)]

    def update(self) -> None:
        for pane in (self._comparison.left, self._comparison.right):
            pane.view.annotate()
        if self._on and (pair := self._pair()):
            index = Index(self._session.catalog)

            def find() -> tuple[Image, Image, Evidence] | None:
                return index.rare_evidence(*pair) if pair is self._wanted else None

            self._wanted = pair
            self._session.count(find, lambda found: self._show(pair, found))

    def _toggle(self) -> None:
        self._on = not self._on
        self.update()

    def _show(
        self, pair: tuple[Subject, Subject], found: tuple[Image, Image, Evidence] | None
    ) -> None:
        if not self._on or pair is not self._wanted or pair != self._pair():
            return
        if found is None or not len(found[2].left):
            self._session.said.emit("The computer finds no pattern in common. It can be wrong.")
            return
        one, other, evidence = found
        left, right = self._comparison.left, self._comparison.right
        left.choose(one)
        right.choose(other)
        left.view.annotate(evidence.left[:_RINGS].tolist())
        right.view.annotate(evidence.right[:_RINGS].tolist())
        lining = counted(len(evidence.left), "mark lines", "marks line")
        self._session.said.emit(
            f"{lining} up, not counting what other whales have. Judge for yourself."
        )
