"""Find any image, and compare it with any other."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QTreeView

from estimators.errors import counted
from workbench.catalog.curation import link_by_name
from workbench.catalog.matching import propose_match
from workbench.catalog.records import Image, Person
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.screens.image_table import ImageRow, ImageTable, image_rows
from workbench.gui.session import Session
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.layout import column, holder, label, named, row
from workbench.gui.widgets.pane import Pane


class BrowseScreen(Screen[tuple[Snapshot, list[ImageRow]]]):
    title = "Browse"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._snapshot: Snapshot | None = None
        self._rows: list[ImageRow] = []
        self.search = named(QLineEdit(clearButtonEnabled=True), "Search")
        self.search.setPlaceholderText("Whale, survey, date, role or file")
        self.search.textChanged.connect(self._filter)
        self._marked = QCheckBox("Marked only")
        self._marked.clicked.connect(self._filter)
        self.model = ImageTable(self)
        self.table = named(QTreeView(rootIsDecorated=False, uniformRowHeights=True), "Images")
        self.table.setAlternatingRowColors(True)
        self.table.setModel(self.model)
        self.table.setSortingEnabled(True)
        self.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        for place, width in enumerate((58, 88, 62, 88, 62, 96)):
            self.table.setColumnWidth(place, width)
        self.table.selectionModel().currentRowChanged.connect(self._show_current)
        self.search.returnPressed.connect(self.table.setFocus)
        self.setFocusProxy(self.table)
        self.count = label(kind="quiet")
        self.comparison = Comparison(session)
        self._actions = [
            Command("Pin on the left", self._pin, ("P",)),
            Command("Propose as one whale", self._propose, ("Ctrl+M",)),
            Command("Score", self._score, ("S",)),
        ]
        self._unlink = Command("Withdraw or restore this image's imported ID", self._toggle_link)
        buttons = [command.button() for command in self._actions]
        buttons[2].setVisible(bool(session.protocol.zones))
        side = holder(column(row(self.search, self._marked), self.table, self.count), 470)
        main = column(self.comparison, row(*buttons, None), grow=self.comparison)
        self.set_content(row(side, main, grow=main))

    def commands(self) -> list[Command]:
        find = Command("Search", self.search.setFocus, ("Ctrl+F",))
        return [find, *self._actions, self._unlink, *self.comparison.commands()]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, list[ImageRow]]:
        return snapshot, image_rows(snapshot)

    def present(self, data: tuple[Snapshot, list[ImageRow]]) -> None:
        self._snapshot, self._rows = data
        if not self._rows:
            self.show_nothing("There are no images yet. Import some first.")
            return
        pinned = self.comparison.left.view.image
        self._put(self.comparison.left, self._snapshot.images.get(pinned.id if pinned else 0))
        self._filter()
        if not self.search.hasFocus():
            self.table.setFocus()

    def _filter(self) -> None:
        shown = self.comparison.right.view.image
        words, marked = self.search.text().casefold().split(), self._marked.isChecked()
        self.model.set_rows(
            [r for r in self._rows if r.marked >= marked and all(word in r.words for word in words)]
        )
        rows = self.model.rows
        whales = len({own.image.whale for own in rows})
        self.count.setText(f"{counted(len(rows), 'image')} of {counted(whales, 'whale')}")
        place = next((i for i, own in enumerate(rows) if shown and own.image.id == shown.id), 0)
        self.table.setCurrentIndex(self.model.index(place, 0))
        self._show_current()

    def _show_current(self) -> None:
        place = self.table.currentIndex().row()
        self._put(self.comparison.right, self.model.rows[place].image if place >= 0 else None)

    def _put(self, pane: Pane, image: Image | None) -> None:
        pane.show_images("" if pane is self.comparison.right else "P pins a whale here", [])
        if image and self._snapshot:
            own = sorted(self._snapshot.roster.whales[image.whale], key=lambda i: (i.date, i.id))
            names = " = ".join(self._snapshot.names(image.whale)) or self._snapshot.label(
                image.whale
            )
            pane.show_images(names, own, own.index(image))

    def _pin(self) -> None:
        self._put(self.comparison.left, self.comparison.right.view.image)

    def _propose(self) -> None:
        one, other = self.comparison.left.view.image, self.comparison.right.view.image
        if one is None or other is None:
            self.session.refused.emit("Pin one whale on the left, then choose the other.")
            return
        self.session.write(
            lambda catalog, person: propose_match(catalog, person, one.id, other.id),
            lambda match: self.session.said.emit(f"Match {match} now waits for its reviewers."),
        )

    def _score(self) -> None:
        if self.session.protocol.zones and (image := self.comparison.right.view.image):
            self.wants.emit("Score", image)

    def _toggle_link(self) -> None:
        if image := self.comparison.right.view.image:
            self.session.write(
                lambda catalog, person: link_by_name(
                    catalog, person, image.id, not image.name_linked
                ),
                self.session.said.emit,
            )
