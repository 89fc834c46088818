"""The listed images as a table."""

from PySide6.QtCore import Qt

from estimators.scores import Zone
from workbench.catalog.browsing.index import Status
from workbench.catalog.browsing.query import Found, Order
from workbench.catalog.records import Image
from workbench.gui.widgets.listing import Listing
from workbench.gui.widgets.listing_table import ListingTable

COLUMNS = list(Order)
_WIDTHS = (68, 96, 68, 124, 68, 72, 120, 190, 220)


def _cells(found: Found, place: int) -> list[str]:
    image: Image = found.images[place]
    return [
        str(image.id),
        found.snapshot.label(image.whale),
        found.snapshot.roster.survey_names[image.survey],
        image.when,
        "…" if found.marked is None else "yes" * bool(found.marked[place]),
        str(image.scores.get(Zone.MIDBACK, "")),
        image.role.label if image.role else "",
        "…" if found.status is None else Status(int(found.status[place])).label,
        image.photograph.file_name if image.photograph else "",
    ]


class ImageTable(ListingTable):
    def __init__(self, listing: Listing, scored: bool) -> None:
        super().__init__(listing, dict(zip((own.value for own in COLUMNS), _WIDTHS, strict=True)))
        self.horizontalHeader().setSortIndicatorShown(True)
        self.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self.setColumnHidden(COLUMNS.index(Order.MIDBACK), not scored)

    def fill(self, found: Found) -> None:
        self.rows.show(len(found.ids), lambda place: _cells(found, place))
