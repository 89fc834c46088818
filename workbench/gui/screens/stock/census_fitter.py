"""Fit the census off the window's thread, and show only the latest fit."""

from typing import TYPE_CHECKING

from estimators.errors import InputError
from workbench.analysis.census.choices import CensusChoices
from workbench.catalog.surveys import ANALYSIS
from workbench.gui.screens.stock.census_view import CensusView
from workbench.gui.session import Session
from workbench.progress import CancelledError, Progress, silent

if TYPE_CHECKING:
    from workbench.analysis.census.fitting import Census
    from workbench.analysis.census.photo_id import PhotoId


class CensusFitter:
    """The photo-ID estimates take seconds, so they are kept until what they rest on changes."""

    def __init__(self, session: Session, view: CensusView) -> None:
        self._session, self._view = session, view
        self._wanted: CensusChoices | None = None
        self._request = 0
        self._kept: tuple[list[object], list[str | None], PhotoId] | None = None

    def fit(self, choices: CensusChoices) -> None:
        if choices.photo_id and not (self._wanted and self._wanted.photo_id):
            self._view.show_trouble("Estimating from the catalogue…", "Untick the box to stop.")
        self._request += 1
        request, self._wanted = self._request, choices

        def progress(step: str, done: int, total: int) -> None:
            if not (self._wanted and self._wanted.photo_id):
                raise CancelledError

        def work() -> "Census | InputError | None":
            try:
                return self.fitted(choices, progress) if request == self._request else None
            except InputError as error:
                return error
            except CancelledError:
                return None

        def done(result: "Census | InputError | None") -> None:
            if request != self._request or result is None:
                return
            if isinstance(result, InputError):
                self._view.show_trouble("The census cannot be fitted yet", str(result))
            else:
                self._view.show_census(result)

        self._session.count(work, done)

    def fitted(self, choices: CensusChoices, progress: Progress = silent) -> "Census":
        """For the counting thread alone."""
        from workbench.analysis.census.fitting import fit_census

        return fit_census(choices, self._photo_id(progress) if choices.photo_id else None)

    def _photo_id(self, progress: Progress) -> "PhotoId":
        from workbench.analysis.census.photo_id import photo_id_of_catalogue

        now = self._session.catalog.snapshot()
        parts: list[object] = [now.roster, now.matches, now.searches, now.waivers]
        parts += [now.composites, now.effort]
        settings = [now.settings.get(key) for key in ("protocol", ANALYSIS)]
        if (
            (kept := self._kept)
            and kept[1] == settings
            and [*map(id, kept[0])] == [*map(id, parts)]
        ):
            return kept[2]
        self._kept = parts, settings, photo_id_of_catalogue(self._session.catalog, progress)
        return self._kept[2]
