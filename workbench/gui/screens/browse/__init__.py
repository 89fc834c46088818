"""Find any image, and compare it with any other."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QSplitter, QStackedWidget

from estimators.errors import InputError, counted
from workbench.catalog.browsing.index import ImageIndex, build_index
from workbench.catalog.browsing.query import Found, Query, everything, find
from workbench.catalog.records import Image, Person, day_text
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import ENTER, Command
from workbench.gui.screen import Screen
from workbench.gui.screens.browse.actions import Actions
from workbench.gui.screens.browse.filters import Filters
from workbench.gui.screens.browse.table import COLUMNS, ImageTable
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, holder, label, named, row
from workbench.gui.widgets.listing import Listing, clear_of_selection
from workbench.gui.widgets.thumbnails import Thumbnails


class BrowseScreen(Screen[ImageIndex | Found]):
    title = "Browse"
    counts = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._built: ImageIndex | None = None  # the latest, even if it was never presented
        self._index: ImageIndex | None = None
        self._found: Found | None = None
        self._query, self._asked = Query(), 0
        self._aim: int | None = None
        zones = session.protocol.zones
        self.filters = Filters(zones)
        self.search = self.filters.search
        self.listing = Listing(self)
        self.table = named(ImageTable(self.listing, bool(zones)), "Images")
        self.grid = named(Thumbnails(self.listing, session.pictures, self._caption), "Thumbnails")
        self._views = QStackedWidget()
        for view in (self.table, self.grid):
            self._views.addWidget(view)
            view.empty_text = "Listing the images…"
        self.count, self._selected = label(kind="quiet"), label()
        self._problem = label(kind="verdict", wrap=True)
        self._problem.hide()
        self.comparison = Comparison(session)
        self._actions = Actions(self, self.listing, self.comparison)
        self._switch = Command("Thumbnails or table", self._switch_view, ("Ctrl+T",))
        self._open = Command("Whale's page", self._enter, ENTER, tip="All about the chosen whale")
        self.set_content(self._arrange())
        self.show_nothing(None)
        self.setFocusProxy(self.table)
        self.filters.changed.connect(self._filter)
        self.filters.changed.connect(self._mark_order)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._sort)
        self.listing.moved.connect(self._show_current)
        self.listing.opened.connect(self._actions.open_page)

    def commands(self) -> list[Command]:
        return [
            Command("Search", self._begin_search, ("Ctrl+F",)),
            self.filters.reset,
            self._switch,
            self._open,
            Command("Select all that are listed", self.listing.select_all, ("Ctrl+A",)),
            Command("Select or deselect this image", self.listing.toggle, ("Ctrl+Space", "Ins")),
            *self._actions.commands(),
            *clear_of_selection(self.comparison.commands()),
        ]

    def aim_at(self, subject: object) -> None:
        if isinstance(subject, Image) and not self.listing.go_to_image(subject.id):
            self.filters.clear()
            self._aim = subject.id

    def load(self, snapshot: Snapshot, person: Person) -> ImageIndex | Found:
        if self._found is None:
            return everything(snapshot)
        self._built = build_index(snapshot, self._built)
        return self._built

    def present(self, data: ImageIndex | Found) -> None:
        if not len(data.images):
            self.show_nothing("There are no images yet. Import some first.")
        if isinstance(data, Found):
            self.refresh()
            self._list(data, hold_place=True)
        else:
            self._index = data
            self.filters.offer(data.surveys)
            self._filter(hold_place=True)
        if self.isVisible() and not self.isAncestorOf(self.window().focusWidget() or self.window()):
            self.setFocus()

    def _arrange(self) -> QLayout:
        footer = row(self.count, self._selected, None, self._switch.button())
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(holder(column(self._views, self._problem, footer, grow=self._views)))
        halves.addWidget(self.comparison)
        halves.setSizes([560, 570])
        page = replace(self._open, run=self._actions.open_page).button()
        buttons = row(page, *self._actions.buttons())
        return column(self.filters, halves, buttons, grow=halves)

    def _filter(self, hold_place: bool = False) -> None:
        """Until the answer comes, the last list stays in sight and in use."""
        self._asked += 1
        try:
            self._query = self.filters.query()
            self._problem.hide()
        except InputError as error:
            self._problem.setText(f"{error} The list is as it was before.")
            self._problem.show()
        asked, index, query = self._asked, self._index, self._query
        if index is None:
            self._problem.setText("The search and the filters will apply in a few seconds.")
            self._problem.show()
            return

        def done(found: Found | None) -> None:
            if found and asked == self._asked:
                self._list(found, hold_place)

        self.session.read(lambda: find(index, query) if asked == self._asked else None, done)

    def _list(self, found: Found, hold_place: bool) -> None:
        self._found = found
        self._actions.follow(found.snapshot)
        self.table.empty_text = self.grid.empty_text = (
            "No image meets the search and the filters.\nChange them, or press Show all."
        )
        self.table.fill(found)
        self.listing.replace(found.images, found.ids, hold_place)
        self.count.setText(
            f"{counted(len(found.ids), 'image')} of {counted(found.whales, 'whale')}"
        )
        if self._aim and (self.listing.go_to_image(self._aim) or not self.loading):
            self._aim = None

    def _caption(self, image: Image) -> tuple[str, str]:
        whale = self._found.snapshot.label(image.whale) if self._found else ""
        return whale, day_text(image.date)

    def _show_current(self) -> None:
        selected, place = int(self.listing.selected.sum()), self.listing.place
        self._selected.setText(f"{selected:,} selected" if selected > 1 else "")
        self._actions.put(self.comparison.right, self.listing.current)
        self.session.pictures.prefetch(self.listing.images[place + 1 : place + 3])

    def _sort(self, place: int, order: Qt.SortOrder) -> None:
        self.filters.order.setCurrentIndex(place)
        self.filters.descending.setChecked(order == Qt.SortOrder.DescendingOrder)

    def _mark_order(self) -> None:
        down = self.filters.descending.isChecked()
        self.table.horizontalHeader().setSortIndicator(
            COLUMNS.index(self.filters.order.value),
            Qt.SortOrder.DescendingOrder if down else Qt.SortOrder.AscendingOrder,
        )

    def _switch_view(self) -> None:
        view = self.grid if self._views.currentWidget() is self.table else self.table
        self._views.setCurrentWidget(view)
        self.setFocusProxy(view)
        view.setFocus()
        view.reveal()

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _enter(self) -> None:
        if self.filters.isAncestorOf(self.focusWidget() or self):
            self.setFocus()
        else:
            self._actions.open_page()
