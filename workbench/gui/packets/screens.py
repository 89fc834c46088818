"""The three screens as they are inside a packet, where the work is a fixed list."""

from collections.abc import Collection

from workbench.catalog.examples import Examples
from workbench.catalog.packets.format import Manifest
from workbench.catalog.packets.offline import next_sent_search, standing
from workbench.catalog.records import Person, Phase
from workbench.catalog.search_plan import Cell, Completeness
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screens.matching import MatchingScreen
from workbench.gui.screens.matching.work import Work
from workbench.gui.screens.review import ReviewScreen
from workbench.gui.screens.scoring import ScoringScreen, ScoringWork
from workbench.gui.session import Session

_FINISHED = "That is all of this packet.\nWrite the answers file, and send it to the curator."


class PacketReview(ReviewScreen):
    def __init__(self, session: Session, _: Manifest) -> None:
        super().__init__(session)
        self._rings_button.hide()  # the matcher's rings are not sent

    def commands(self) -> list[Command]:
        return [command for command in super().commands() if command is not self._rings]

    def _show(self) -> None:
        super()._show()
        if not self.queue:
            self.show_nothing(_FINISHED)


class PacketScoring(ScoringScreen):
    """With no Browse to find it in, what has been scored stays in the queue, to the left."""

    def __init__(self, session: Session, manifest: Manifest) -> None:
        super().__init__(session)
        self._manifest = manifest

    def load(self, snapshot: Snapshot, person: Person) -> tuple[ScoringWork, Examples]:
        work, examples = super().load(snapshot, person)
        sent = {number: snapshot.images[number] for number in self._manifest.to_score}
        waiting = [image for image in work.queue if image.id in sent]
        queue = [image for image in sent.values() if snapshot.is_scored(image)] + waiting
        return ScoringWork(queue, left=len(waiting), blind=self._manifest.blind), examples

    def present(self, data: tuple[ScoringWork, Examples]) -> None:
        super().present(data)
        self._place = len(data[0].queue) - data[0].left
        self._show()

    def _offer_example(self) -> str:
        return "Examples are chosen by the curator, in the catalogue itself."

    def _why_nothing(self, left: int) -> str:
        return super()._why_nothing(left) if left else f"{_FINISHED}\nLeft goes back."


class PacketMatching(MatchingScreen):
    """The lists came ranked, and from one phase, so there is nothing to rank or to choose."""

    def __init__(self, session: Session, manifest: Manifest) -> None:
        super().__init__(session)
        self._manifest = manifest
        self.cells.tabs.hide()
        self.side.hide()

    def commands(self) -> list[Command]:
        elsewhere = {"Previous survey", "Next survey", *(phase.label for phase in Phase)}
        return [command for command in super().commands() if command.title not in elsewhere]

    def load(self, snapshot: Snapshot, person: Person) -> Work:
        return self._find(snapshot)

    def present(self, data: Work) -> None:
        super().present(data)
        if data.search is None:
            self.show_nothing(_FINISHED)

    def _find(self, snapshot: Snapshot, without: Collection[int] = ()) -> Work:
        if (search := next_sent_search(snapshot, self._manifest, self._skipped, without)) is None:
            return Work(snapshot)
        own = standing(self.session.catalog, self._manifest)
        left = Completeness(own.items, own.left, own.pairs, own.pairs_left, waived=False)
        return Work(snapshot, search.cell, left, search)

    def _take_counts(self, counts: dict[Cell, Completeness]) -> None:
        pass

    def _rank(self, work: Work) -> None:
        if search := work.search:
            self.count_more(
                lambda _: self._find(self.session.catalog.snapshot(), [search.query[0].id]),
                lambda found: self._keep_upcoming((work, found if found.search else None)),
            )
