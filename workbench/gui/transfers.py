"""The File menu's exports."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from estimators.errors import InputError
from workbench.catalog.records import tidy
from workbench.exchange.outgoing import ExportChoices, Written, remember_choices, stored_choices
from workbench.gui.menus import Entry, Inside
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import Part, label, named
from workbench.gui.widgets.task import run_task
from workbench.gui.workspace import Workspace
from workbench.progress import Progress

_GRIDS = {0.0: "Exact", 0.01: "To 0.01° (1 km)", 0.1: "To 0.1° (11 km)", 1.0: "To 1° (110 km)"}


@dataclass(frozen=True)
class _Target:
    """`asks` names the choices that the format depends on."""

    title: str
    format: str
    suggested: str
    about: str = ""
    asks: tuple[str, ...] = ()


_TARGETS = (
    _Target("Sighting table", "sightings", "sightings.xlsx"),
    _Target("Capture histories for MARK", "inp", "histories.inp"),
    _Target(
        "Wildbook bulk import",
        "wildbook",
        "wildbook.xlsx",
        "A sheet with one encounter for each image, and a folder of pictures beside it.",
        ("species", "locality"),
    ),
    _Target(
        "SOCPROG workbook",
        "socprog",
        "socprog.xlsx",
        "The images of whales that are marked or have an ID. SOCPROG would take each of the "
        "other whales for a new individual.",
        ("every_whale",),
    ),
    _Target(
        "Darwin Core Archive",
        "darwin-core",
        "darwin-core.zip",
        "One occurrence for each image, for GBIF or OBIS. With coarsened positions, notes are "
        "withheld too.",
        ("species", "locality", "publisher", "coarsen"),
    ),
)


class _Form(QFormLayout):
    def __init__(self, target: _Target, stored: ExportChoices, species: str) -> None:
        super().__init__()
        self._stored, self._usual, self._asks = stored, species, target.asks
        self._species = _edit("Species", species, "The scientific name: genus and species")
        self._locality = _edit("Locality", stored.locality, "The study area in words, if you like")
        self._publisher = _edit("Publisher", stored.publisher, "The organisation behind the data")
        self._grid = named(QComboBox(), "Positions")
        self._grid.setToolTip("Each position becomes the middle of its cell in a grid")
        for side, words in sorted(({stored.coarsen: f"To {stored.coarsen:g}°"} | _GRIDS).items()):
            self._grid.addItem(words, side)
            if side == stored.coarsen:
                self._grid.setCurrentText(words)
        self._every = named(QCheckBox("Include unmarked whales that have no ID"), "Whales")
        self._every.setToolTip("Their images have 0 in the column Marked")
        self._every.setChecked(stored.every_whale)
        fields: dict[str, QWidget] = {
            "species": self._species,
            "locality": self._locality,
            "publisher": self._publisher,
            "coarsen": self._grid,
            "every_whale": self._every,
        }
        for name in target.asks:
            self.addRow(fields[name].accessibleName(), fields[name])

    def choices(self) -> ExportChoices:
        species = tidy(self._species.text())
        if "species" in self._asks and not species:
            raise InputError("Give the species' scientific name. Nothing was exported.")
        return replace(
            self._stored,
            species=self._stored.species if species == self._usual else species,
            locality=tidy(self._locality.text()),
            publisher=tidy(self._publisher.text()),
            coarsen=self._grid.currentData(),
            every_whale=self._every.isChecked(),
        )


def _edit(name: str, text: str, tip: str) -> QLineEdit:
    edit = named(QLineEdit(text), name)
    edit.setToolTip(tip)
    edit.setPlaceholderText(tip)
    return edit


def _export(target: _Target, workspace: Workspace) -> None:
    session = workspace.session

    def load() -> tuple[ExportChoices, str]:
        stored = stored_choices(snapshot := session.catalog.snapshot())
        return stored, stored.usual_species(snapshot)

    def ask(loaded: tuple[ExportChoices, str]) -> None:
        if target.asks:
            form = _Form(target, *loaded)
            parts: list[Part] = [label(target.about, wrap=True), form]
            dialogs.form(workspace, target.title, parts, "Export…", lambda: choose(form.choices))
        else:
            choose(lambda: loaded[0])

    def choose(answers: Callable[[], ExportChoices]) -> None:
        try:
            write = partial(_write, workspace, target, answers())
        except InputError as error:
            session.fail(error)
        else:
            dialogs.choose_new_file(workspace, target.title, target.suggested, write)

    session.read(load, ask)


def _write(workspace: Workspace, target: _Target, choices: ExportChoices, path: Path) -> None:
    session = workspace.session

    def work(progress: Progress) -> Written:
        from workbench.analysis.formats import export_as  # slow to import

        written = export_as(session.catalog, target.format, path, choices, progress)
        remember_choices(session.catalog, session.person.name, choices)
        return written

    def done(written: Written) -> None:
        session.said.emit(summary := f"Wrote {written.what} to {path}")
        if written.notes:
            texts = [label(text, wrap=True) for text in (summary, *written.notes)]
            dialogs.form(workspace, target.title, texts)

    run_task(workspace, "Exporting", work, done, session.fail)


MENU: list[Entry] = [
    {"Export": [Inside(f"{target.title}…", partial(_export, target)) for target in _TARGETS]}
]
