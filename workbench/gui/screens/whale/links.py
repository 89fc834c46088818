"""Every link of the whale, with its two images and who stands behind it."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from estimators.errors import counted
from workbench.catalog.review import sides
from workbench.catalog.rings import Ring, disclose_rings
from workbench.catalog.whale_page.links import Link
from workbench.catalog.whale_page.page import WhalePage
from workbench.gui import mending
from workbench.gui.commands import Command
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, current_row, fill, holder, label, row, table

_MOST = 500  # rows


class LinksSection(QWidget):
    chosen = Signal(object)  # an image

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._page: WhalePage | None = None
        # Showing rings is itself a write, so they must outlast the reload that follows.
        self._rings: dict[tuple[int, str], Sequence[Ring]] = {}  # by person and link
        self.table = table("Links", "Link", "Images", "State", "Joins")
        self.table.setToolTip("Double-click a link to another whale to open that whale's page")
        self.table.currentItemChanged.connect(self._show_current)
        self.table.itemActivated.connect(self._open_other)
        self.comparison = Comparison(session)
        self._evidence, self._more = label(wrap=True), label(kind="quiet")
        self._commands = [
            Command(
                "Matcher's rings",
                self._ask_rings,
                ("Ctrl+R",),
                tip="What convinced the matcher. You can then not review this match again",
            ),
            Command(
                "Withdraw or restore…",
                self._withdraw,
                ("Del",),
                tip="For a curator: withdraw this link, or restore an imported ID",
            ),
        ]
        buttons = row(*(command.button() for command in self._commands))
        side = column(self.table, self._more, self._evidence, buttons, grow=self.table)
        self.setLayout(row(holder(side, 430), self.comparison, grow=self.comparison, margin=8))
        self.setFocusProxy(self.table)

    @property
    def link(self) -> Link | None:
        place = current_row(self.table)
        return self._page.links[place] if self._page and place >= 0 else None

    def commands(self) -> list[Command]:
        return self._commands

    def show_page(self, page: WhalePage) -> str:
        was = self.link
        self._page, links = page, page.links[:_MOST]
        fill(self.table, [_cells(link) for link in links])
        names = [_cells(link)[:2] for link in links]
        place = names.index(_cells(was)[:2]) if was and _cells(was)[:2] in names else 0
        if item := self.table.topLevelItem(place):
            self.table.setCurrentItem(item)
        self._more.setText(f"The first {_MOST} are listed." * (len(page.links) > _MOST))
        self._more.setVisible(len(page.links) > _MOST)
        self._show_current()
        return f"Links ({len(page.links):,})"

    def _show_current(self) -> None:
        link, panes = self.link, (self.comparison.left, self.comparison.right)
        self.comparison.clear_rings()
        if link is None or self._page is None:
            self._evidence.setText("This whale has no links. Propose a match under Browse.")
            for pane in panes:
                pane.show_images("", [])
            return
        self._evidence.setText(link.evidence)
        snapshot = self._page.snapshot
        rings = () if link.blind else self._rings.get((self._session.person.id, link.kind), ())
        # The matcher may have ringed another of the images that were on that side.
        seen = sides(snapshot, link.match) if link.match else ([link.image], [link.other])
        ringed = {ring.image for ring in rings} - {link.image.id, link.other.id}
        for pane, (image, *others) in zip(panes, seen, strict=True):
            shown = [image, *(other for other in others if other.id in ringed)]
            pane.show_images(snapshot.label(image.whale), shown)
        self.comparison.show_rings(rings)

    def _open_other(self) -> None:
        if (link := self.link) and self._page:
            self.chosen.emit(link.other if link.image.whale == self._page.whale else link.image)

    def _link_in_sight(self) -> Link | None:
        if self.isVisible() and self.link:
            return self.link
        self._session.refused.emit("Choose a link under Links first.")
        return None

    def _ask_rings(self) -> None:
        if (link := self._link_in_sight()) is None:
            return

        person = self._session.person.id

        def show(rings: Sequence[Ring]) -> None:
            self._session.said.emit(f"The matcher drew {counted(len(rings), 'ring')}.")
            self._rings[person, link.kind] = rings
            self._show_current()

        if (match := link.match) is None or match.merged_because:
            self._session.refused.emit("Only a match that a matcher proposed can have rings.")
        elif link.blind:
            self._session.refused.emit("The rings stay hidden here until every review is in.")
        else:
            self._session.write(lambda catalog, who: disclose_rings(catalog, who, match.id), show)

    def _withdraw(self) -> None:
        if (link := self._link_in_sight()) is None:
            return
        if link.match:
            mending.withdraw_match(self, self._session, link.match.id)
        else:
            mending.toggle_name_link(self, self._session, link.other.id)


def _cells(link: Link) -> list[str]:
    images = " and ".join(dict.fromkeys((str(link.image.id), str(link.other.id))))
    return [link.kind, images, link.state, "yes" if link.holds else "no"]
