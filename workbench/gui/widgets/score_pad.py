"""Eight scores by eight keys, beside the zone diagram, the scales and the screening verdict."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QToolButton, QWidget

from estimators.agreement import Grade
from estimators.scores import Identifiability, Quality, Scores, Zone, ZoneScore
from estimators.screening import ScreeningRules, screen, zone_status
from workbench.catalog.protocol import Protocol
from workbench.gui.commands import Command
from workbench.gui.widgets.layout import column, label, restyle, row
from workbench.gui.widgets.zone_diagram import ZoneDiagram

# A grade's own digit or letter gives its plus; the key beside it gives its minus.
GRADES: dict[Grade, tuple[str, str]] = {
    Quality.ONE_PLUS: ("1", "excellent"),
    Quality.ONE_MINUS: ("Q", "very good"),
    Quality.TWO_PLUS: ("2", "good"),
    Quality.TWO_MINUS: ("W", "fair"),
    Quality.THREE: ("3", "poor"),
    Identifiability.H_PLUS: ("H", "highly marked"),
    Identifiability.H_MINUS: ("J", "between H+ and M+"),
    Identifiability.M_PLUS: ("M", "moderately marked"),
    Identifiability.M_MINUS: ("N", "the least that counts"),
    Identifiability.U_PLUS: ("U", "barely marked"),
    Identifiability.U_MINUS: ("I", "unmarked"),
    Identifiability.X: ("X", "cannot tell"),
}


def verdict_text(scores: Scores, rules: ScreeningRules) -> str:
    screening = screen(scores, rules)
    if screening.zone is None:
        return "Not marked: every zone is unmarked"
    if screening.marked:
        return f"Marked, by the {screening.zone.label}"
    if screening.zone not in scores:
        return f"No verdict until the {screening.zone.label} has scores"
    return f"Not marked: {screening.zone.label} indeterminable"


class ScorePad(QWidget):
    finished = Signal()  # the last zone has just been scored, and none is missing
    backed_out = Signal()  # Backspace was pressed with nothing left to take back
    moved = Signal()  # another zone or scale may be the current one

    def __init__(self, protocol: Protocol) -> None:
        super().__init__()
        self._rules, self._zones = protocol.rules, protocol.zones
        self._index = 0
        self._switched = False
        self._given: dict[tuple[Zone, type], Grade] = {}
        self._earlier: list[tuple[int, dict[tuple[Zone, type], Grade]]] = []
        self._buttons: dict[tuple[Zone, Grade], QToolButton] = {}
        self._names = {zone: label() for zone in self._zones}
        self.verdict = label(kind="verdict")
        self._diagram = ZoneDiagram()
        below = row(self._diagram, self._legend(), grow=self._diagram)
        self.setLayout(column(self._grid(), self.verdict, below, None))

    @property
    def scores(self) -> Scores:
        """The zones that have both their scores."""
        pairs = {
            zone: (self._given.get((zone, Quality)), self._given.get((zone, Identifiability)))
            for zone in self._zones
        }
        return {
            zone: ZoneScore(quality, marks)
            for zone, (quality, marks) in pairs.items()
            if isinstance(quality, Quality) and isinstance(marks, Identifiability)
        }

    @property
    def zone(self) -> Zone:
        return self._zones[self._index]

    @property
    def scale(self) -> type[Grade]:
        """The scale that the next key is expected on, unless the user has asked for the other."""
        half_done = (self.zone, Quality) in self._given and self.zone not in self.scores
        return Identifiability if half_done != self._switched else Quality

    def switch_scale(self) -> None:
        self._switched = not self._switched
        self.moved.emit()

    @property
    def complete(self) -> bool:
        return len(self.scores) == len(self._zones)

    def start(self, scores: Scores) -> None:
        self._given, self._earlier = {}, []
        for zone, score in scores.items():
            self._given[zone, Quality] = score.quality
            self._given[zone, Identifiability] = score.identifiability
        self._index, self._switched = self._first_missing(), False
        self._draw()

    def commands(self) -> list[Command]:
        return [
            *(
                Command(f"{type(grade).__name__} {grade.value}", partial(self._type, grade), (key,))
                for grade, (key, _) in GRADES.items()
            ),
            Command("Take back the last key", self._back, ("Backspace",)),
            Command("Previous zone", lambda: self._step(-1), ("Up",)),
            Command("Next zone", lambda: self._step(1), ("Down",)),
        ]

    def _type(self, grade: Grade, zone: Zone | None = None) -> None:
        if not self.isVisible():
            return
        self._earlier.append((self._index, dict(self._given)))
        self._index = self._zones.index(zone) if zone else self._index
        zone = self._zones[self._index]
        had_both = zone in self.scores
        self._given[zone, type(grade)] = grade
        self._switched = had_both and isinstance(grade, Quality)
        done = zone in self.scores and (isinstance(grade, Identifiability) or not had_both)
        last = zone is self._zones[-1]
        if done and not (last and self.complete):
            self._index = self._first_missing() if last else self._index + 1
        self._draw()
        if done and last and self.complete:
            self.finished.emit()

    def _first_missing(self) -> int:
        return next((i for i, zone in enumerate(self._zones) if zone not in self.scores), 0)

    def _back(self) -> None:
        if self._earlier:
            self._index, self._given = self._earlier.pop()
            self._switched = False
            self._draw()
        else:
            self.backed_out.emit()

    def _step(self, step: int) -> None:
        self._index = (self._index + step) % max(len(self._zones), 1)
        self._draw()

    def _draw(self) -> None:
        scores = self.scores
        for (zone, grade), button in self._buttons.items():
            button.setChecked(self._given.get((zone, type(grade))) is grade)
        for index, (zone, name) in enumerate(self._names.items()):
            status = f": {zone_status(scores[zone], self._rules).value}" if zone in scores else ""
            if self._given.get((zone, Identifiability)) is Identifiability.U:
                status += " (a plain U)"
            name.setText(f"{'▶ ' * (index == self._index)}{zone.label.capitalize()}{status}")
            restyle(name, "strong" if index == self._index else "quiet")
            if index == self._index:
                self._diagram.highlight(zone)
        self.verdict.setText(verdict_text(scores, self._rules))
        restyle(self.verdict, "marked" if screen(scores, self._rules).marked else "verdict")
        self.moved.emit()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(2)
        grid.setColumnMinimumWidth(len(Quality), 10)
        for line, zone in enumerate(self._zones):
            self._names[zone].setFixedHeight(24)
            grid.addWidget(self._names[zone], 2 * line, 0, 1, -1)
            for place, (grade, (key, meaning)) in enumerate(GRADES.items()):
                button = QToolButton()
                button.setText(grade.value)
                button.setCheckable(True)
                button.setProperty("grade", True)
                button.setFixedSize(34, 28)
                button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                button.setAccessibleName(f"{zone.label} {type(grade).__name__} {grade.value}")
                button.setToolTip(f"{meaning.capitalize()} (key {key})")
                button.clicked.connect(lambda _=False, g=grade, z=zone: self._type(g, z))
                grid.addWidget(button, 2 * line + 1, place + isinstance(grade, Identifiability))
                self._buttons[zone, grade] = button
        return grid

    @staticmethod
    def _legend() -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(1)
        grid.setHorizontalSpacing(12)
        line = 0
        for scale, meaning in ((Quality, "how well it shows"), (Identifiability, "its marks")):
            grid.addWidget(label("Key", "quiet"), line, 0)
            grid.addWidget(label(f"{scale.__name__}: {meaning}", "quiet"), line, 1, 1, 2)
            for grade in (grade for grade in GRADES if isinstance(grade, scale)):
                line += 1
                for place, text in enumerate((GRADES[grade][0], grade.value, GRADES[grade][1])):
                    grid.addWidget(label(text), line, place)
            line += 1
        return grid
