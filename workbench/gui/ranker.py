"""Rank in the background, so that matchers never wait for the index."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from estimators.errors import InputError
from workbench.catalog.gate import Catalog
from workbench.catalog.ranking.lists import Ranking, rank
from workbench.catalog.search_plan import Subject
from workbench.gui.worker import FAR_BEHIND, Worker
from workbench.progress import CancelledError, spare_cores

Sides = tuple[Sequence[Subject], Sequence[Subject]]
_Key = tuple[tuple[tuple[int, ...], ...], ...]


def _key(sides: Sides) -> _Key:
    return tuple(tuple(tuple(image.id for image in own) for own in side) for side in sides)


class BackgroundRanker(QObject):
    """Holds the ranking of one set of queries and candidates. Asking for another drops it.

    Each picture's features are cached as they are found, so dropped work is not lost.
    """

    ready = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject, catalog: Catalog) -> None:
        super().__init__(parent)
        self._catalog = catalog
        self._worker = Worker(self, behind=FAR_BEHIND)
        self._wanted: _Key | None = None
        self._done: tuple[_Key, Ranking] | None = None

    def ranking(self, sides: Sides) -> Ranking | None:
        """Safe to call from any thread."""
        done = self._done
        return done[1] if done and done[0] == _key(sides) else None

    def prepare(self, sides: Sides) -> None:
        if (key := _key(sides)) == self._wanted:
            return
        self._wanted = key

        def progress(step: str, done: int, total: int) -> None:
            if self._wanted is not key:
                raise CancelledError
            if done % 16 == 0:
                count = f" ({done:,} of {total:,})" * (total > 1)
                self.said.emit(f"{step}{count}. Until that is done, lists are not ranked.")

        def finished(ranking: Ranking) -> None:
            if self._wanted is key:
                self._done = key, ranking
                self.said.emit(ranking.note or "")
                self.ready.emit()

        def failed(error: BaseException) -> None:
            if isinstance(error, InputError):
                self.said.emit(f"Lists are not ranked. {error}")
            elif not isinstance(error, CancelledError):
                raise error

        def work() -> Ranking:
            spare_cores.set(1)
            return rank(self._catalog, *sides, progress)

        self._done = None  # two indexes at once would double the memory
        self._worker.run(work, finished, failed)

    def forget(self) -> None:
        self._wanted = self._done = None

    def close(self) -> None:
        self.forget()
        self._worker.close(finish=False)
