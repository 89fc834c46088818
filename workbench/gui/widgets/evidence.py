"""Show a matcher the marks that two whales have in common. Reviewers are never given this."""

from collections.abc import Callable

from PySide6.QtGui import QTransform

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
        self._rings = self._overlay = False

    def commands(self) -> list[Command]:
        return [
            Command("Ring the marks in common", lambda: self._toggle(rings=True), ("E",)),
            Command("Overlay the two, aligned", lambda: self._toggle(overlay=True), ("O",)),
        ]

    def update(self) -> None:
        for pane in (self._comparison.left, self._comparison.right):
            pane.view.annotate()
        if (self._rings or self._overlay) and (pair := self._pair()):
            index = Index(self._session.catalog)
            self._session.read(lambda: index.evidence(*pair), lambda found: self._show(pair, found))

    def _toggle(self, rings: bool = False, overlay: bool = False) -> None:
        self._rings ^= rings
        self._overlay ^= overlay
        self.update()

    def _show(
        self, pair: tuple[Subject, Subject], found: tuple[Image, Image, Evidence] | None
    ) -> None:
        if pair != self._pair():
            return
        if found is None:
            self._session.said.emit("The computer finds no pattern in common. It can be wrong.")
            return
        one, other, evidence = found
        left, right = self._comparison.left, self._comparison.right
        left.choose(one)
        right.choose(other)
        (a, b, x), (c, d, y) = evidence.alignment.tolist()
        overlay = (one, QTransform(a, c, b, d, x, y)) if self._overlay else None
        left.view.annotate(evidence.left[:_RINGS].tolist() if self._rings else ())
        right.view.annotate(evidence.right[:_RINGS].tolist() if self._rings else (), overlay)
        self._session.said.emit(f"{len(evidence.left)} marks line up. Judge them yourself.")
