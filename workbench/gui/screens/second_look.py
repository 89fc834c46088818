"""The curator's queue of likely missed matches, and the button that learns a better ranker."""

from estimators.errors import counted
from workbench.catalog.matching import propose_match
from workbench.catalog.ranking import second_look
from workbench.catalog.ranking.learning import Outcome, learn
from workbench.catalog.ranking.second_look import Suspect
from workbench.catalog.records import Person
from workbench.catalog.search_plan import Subject
from workbench.catalog.snapshot import Snapshot
from workbench.gui.commands import Command
from workbench.gui.screen import Screen
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.comparison import Comparison
from workbench.gui.widgets.evidence import EvidenceDisplay
from workbench.gui.widgets.layout import column, holder, label, row
from workbench.gui.widgets.task import run_task


class SecondLookScreen(Screen[tuple[Snapshot, list[Suspect]]]):
    title = "Second look"
    follows_changes = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.queue: list[Suspect] = []
        self._found: list[Suspect] | None = None
        self._snapshot: Snapshot | None = None
        self.comparison = Comparison(session)
        self._evidence = EvidenceDisplay(session, self.comparison, self._pair)
        self._about = label(wrap=True)
        self._tools = [
            Command("Find likely matches", self._find, ("F5",)),
            Command("Learn from this catalogue…", self._ask_to_learn),
        ]
        self._answers = [
            Command("Same whale", lambda: self._answer(True), ("Y",)),
            Command("Dismiss", lambda: self._answer(False), ("N",)),
        ]
        self._buttons = holder(row(*(command.button() for command in self._answers)))
        top = row(label("A second look", "title"), None, *(tool.button() for tool in self._tools))
        footer = row(self._about, self._buttons, grow=self._about)
        self.set_content(column(top, self.comparison, footer, grow=self.comparison))

    def commands(self) -> list[Command]:
        return [
            *self._tools,
            *self._answers,
            *self._evidence.commands(),
            *self.comparison.commands(),
        ]

    def load(self, snapshot: Snapshot, person: Person) -> tuple[Snapshot, list[Suspect]]:
        return snapshot, second_look.still_open(snapshot, self._found or [])

    def present(self, data: tuple[Snapshot, list[Suspect]]) -> None:
        self._snapshot, self.queue = data
        if not self._snapshot.people[self.session.person.id].curator:
            self.queue = []
            self.show_nothing("This screen is for the catalogue's curators.")
        self._show()

    def _pair(self) -> tuple[Subject, Subject] | None:
        return (self.queue[0].one, self.queue[0].other) if self.queue else None

    def _show(self) -> None:
        panes = self.comparison.left, self.comparison.right
        for pane, images in zip(panes, self._pair() or ((), ()), strict=True):
            name = self._snapshot.label(images[0].whale) if images and self._snapshot else ""
            pane.show_images(name, images)
        self.comparison.fit()
        self._evidence.update()
        self._buttons.setEnabled(bool(self.queue))
        if self.queue:
            text = (
                f"{counted(len(self.queue), 'pair')} left, likeliest first. E rings shared marks."
            )
        elif self._found is None:
            text = "The computer can list whales that look alike but were never proposed as one."
        else:
            text = "No pair is left that looks alike."
        self._about.setText(text)

    def _answer(self, same: bool) -> None:
        if self.loading or not self.queue or not self.comparison.showing:
            return
        suspect = self.queue.pop(0)
        if same:
            self.session.write(lambda catalog, who: propose_match(catalog, who, *suspect.images))
        else:
            self.session.write(lambda catalog, who: second_look.dismiss(catalog, who, suspect))
        self._show()

    def _find(self) -> None:
        def done(found: list[Suspect]) -> None:
            self._found = found
            self.refresh()

        catalog = self.session.catalog
        run_task(
            self,
            "Looking",
            lambda p: second_look.find_suspects(catalog, progress=p),
            done,
            self.session.fail,
        )

    def _ask_to_learn(self) -> None:
        def done(outcome: Outcome) -> None:
            self.session.ranker.forget()
            simulated = ["These data are simulated."] * bool(
                self._snapshot and self._snapshot.simulated
            )
            dialogs.form(
                self, "Learned", [label(s, wrap=True) for s in simulated + outcome.sentences()]
            )

        catalog = self.session.catalog
        dialogs.confirm(
            self,
            "This fits the ranker to the matches in this catalogue. It downloads a model of about "
            "90 MB the first time, and takes a few minutes for each thousand pictures. If you stop "
            "it, it goes on from there next time.",
            "Learn",
            lambda: run_task(
                self, "Learning", lambda p: learn(catalog, progress=p), done, self.session.fail
            ),
        )
