"""Compute one year's P4 from a file of distances, and offer it to the census table."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QWidget

from workbench.analysis.census.choices import CensusChoices
from workbench.exchange.dates import AmbiguousDatesError, DateOrder
from workbench.gui.session import Session
from workbench.gui.widgets import dialogs
from workbench.gui.widgets.layout import label, named
from workbench.gui.widgets.task import run_task
from workbench.progress import Progress

if TYPE_CHECKING:
    from workbench.analysis.census.distances import MeasuredP4

_METHODS = {
    "Acoustic locations (bootstrap of 3-day blocks)": "acoustic",
    "Aerial sightings (bootstrap of days)": "aerial",
}
_ORDERS = {"Day first: 04/05 is 4 May": "day-first", "Month first: 04/05 is 5 April": "month-first"}


def _combo(name: str, choices: dict[str, str]) -> QComboBox:
    box = named(QComboBox(), name)
    for words, value in choices.items():
        box.addItem(words, value)
    return box


def ask_for_p4(
    parent: QWidget,
    session: Session,
    path: Path,
    choices: CensusChoices,
    then: Callable[["MeasuredP4"], object],
) -> None:
    def measure(method: str, order: DateOrder | None = None) -> None:
        def work(progress: Progress) -> "MeasuredP4":
            from workbench.analysis.census.distances import measure_p4

            measured = measure_p4(path, method, order=order)
            progress("Computing P4", 1, 1)
            return measured

        def failed(error: BaseException) -> None:
            if not isinstance(error, AmbiguousDatesError):
                session.fail(error)
                return
            box = _combo("Order of dates", _ORDERS)
            parts = [label(f"The dates in {path.name} can be read two ways.", wrap=True), box]
            dialogs.form(
                parent,
                "Dates",
                parts,
                "Go on",
                lambda: measure(method, DateOrder(box.currentData())),
            )

        run_task(parent, "Computing P4", work, offer, failed)

    def offer(measured: "MeasuredP4") -> None:
        old = choices.p4_of(measured.year, measured.method)
        replaces = [f"It will replace the {old} that the table has now."] * bool(old)
        question = "\n\n".join([measured.sentence(), *measured.warnings, *replaces])
        dialogs.confirm(parent, question, "Put it in the table", lambda: then(measured))

    kinds = _combo("Kind of distances", _METHODS)
    parts = [label(f"What are the distances in {path.name}?", wrap=True), kinds]
    dialogs.form(
        parent, "P4 from distances", parts, "Compute", lambda: measure(kinds.currentData())
    )
