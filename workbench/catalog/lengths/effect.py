"""How a change of calibration or altitude moves the lengths, in words for its preview."""

from collections.abc import Collection, Mapping
from statistics import median

from estimators.errors import counted
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.reading import image_lengths
from workbench.catalog.transaction import Transaction


class Effect:
    """Make it before the write changes anything, and ask for `lines` afterwards."""

    def __init__(self, catalog: Catalog, tx: Transaction, ids: Collection[int] | None = None):
        self._connection, self._ids = tx.connection, ids
        self.snapshot = catalog.snapshot(tx.connection)
        self._before = self._lengths()

    def lines(self) -> list[str]:
        before, after = self._before, self._lengths()
        both = [(before[image], after[image]) for image in before.keys() & after.keys()]
        moves = [100 * (new[0] / old[0] - 1) for old, new in both if abs(new[0] - old[0]) > 1e-9]
        lines = []
        if moves:
            least, most = f"{min(moves):+.2f}%", f"{max(moves):+.2f}%"
            size = least if least == most else f"{least} to {most} (median {median(moves):+.2f}%)"
            lines.append(f"{counted(len(moves), 'length changes', 'lengths change')} by {size}.")
        if surer := sum(abs(new[0] - old[0]) <= 1e-9 < abs(new[1] - old[1]) for old, new in both):
            lines.append(f"Only the standard error changes for {counted(surer, 'length')}.")
        if gained := len(after.keys() - before.keys()):
            lines.append(f"{counted(gained, 'image gains', 'images gain')} a length.")
        if lost := len(before.keys() - after.keys()):
            lines.append(f"{counted(lost, 'image loses its', 'images lose their')} length.")
        return lines or ["No length changes."]

    def _lengths(self) -> Mapping[int, tuple[float, float]]:
        found = image_lengths(self._connection, self.snapshot, self._ids)
        return {i: (own.length.metres, own.length.se) for i, own in found.items() if own.length}
