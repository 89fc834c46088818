"""What a catalogue can give the assessment: its abundance, its lengths, and its census."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from estimators.assessment.data import Abundances, LengthShares, Proportions
from estimators.errors import InputError, counted
from estimators.lengths.frequency import LengthFrequency
from estimators.lengths.settings import Settings
from workbench.analysis.analysis import Analysis, analyse
from workbench.analysis.census.choices import CensusChoices, stored_census
from workbench.analysis.census.fitting import fit_census
from workbench.analysis.census.photo_id import photo_id_of, photo_id_of_analysis
from workbench.analysis.lengths import LengthStudy, study_lengths
from workbench.analysis.occasions import period_name
from workbench.analysis.options import stored_options
from workbench.catalog.gate import Catalog
from workbench.catalog.integrity import link_faults
from workbench.catalog.lengths.choices import stored_choices
from workbench.catalog.lengths.sighted import sighted_in
from workbench.catalog.snapshot import Snapshot
from workbench.progress import Progress, silent

_CLASSES_FROM_M = range(8, 17)  # the paper pools what is below 8 m, and what is above 16 m


class Feeder:
    """Each part is computed only if it is asked for. An `analysis` stands in for `catalog`."""

    def __init__(
        self,
        catalog: Catalog | None = None,
        progress: Progress = silent,
        analysis: Analysis | None = None,
    ) -> None:
        self._catalog, self._progress, self._analysis = catalog, progress, analysis
        self._snapshot = analysis.snapshot if analysis else catalog and catalog.snapshot()
        self.revision = self._snapshot.revision if self._snapshot else None
        self.simulated = bool(self._snapshot and self._snapshot.simulated)

    def abundance(self, notes: list[str]) -> tuple[int, float, float]:
        """The report's headline: its year, the whales apart from calves, and the SE of the log."""
        analysis = self._analysis or self._analyse()
        headline = analysis.headline
        if not (headline and headline.total.estimate and headline.total.cv):
            raise InputError(
                "The catalogue gives no estimate of all whales yet, so there is no abundance to "
                "feed in. Its report says why."
            )
        if caveats := len(analysis.unfinished) + len(analysis.cautions):
            notes.append(
                f"The catalogue's abundance for {period_name(headline.period)} comes with "
                f"{counted(caveats, 'caveat')}, which its report lists."
            )
        year = headline.period[len(headline.period) // 2].first_day.year
        return year, headline.total.estimate, math.sqrt(math.log1p(headline.total.cv**2))

    def census_series(self, notes: list[str], alone: bool) -> tuple[Abundances, str, bool]:
        """With its source, and whether it is simulated. `alone` leaves out any photo-ID."""
        choices = stored_census(self._snapshot) if self._snapshot else CensusChoices()
        photo_id = None
        if choices.photo_id and alone:
            notes.append("The census is taken without its photo-ID, so that none counts twice.")
        elif choices.photo_id and self._analysis:
            photo_id = photo_id_of_analysis(self._analysis)
        elif choices.photo_id:
            photo_id = photo_id_of(self._opened()[1], self._progress)
        if photo_id and choices.calf_share:
            notes.append("No calves are added to photo-ID, since the model counts ages 1 and over.")
        census = fit_census(replace(choices, calf_share=0), photo_id)
        notes += [f"The census: {warning}" for warning in census.warnings]
        series = census.series
        numbers = np.exp(series.logs), series.cvs, series.correlation
        table = "Zeh and Punt's Table 3" if choices.rows is None else "the curator's table"
        source = f"the census fitted to {table}" + ", with photo-ID" * census.has_photo_id
        abundances = Abundances([*map(int, series.years)], *(own.tolist() for own in numbers))
        return abundances, source, census.simulated

    @property
    def has_lengths(self) -> bool:
        return self._study is not None

    def proportions(self, notes: list[str]) -> Proportions:
        found, _ = self._frequency(notes)
        calves, adults = found.calves, found.adults
        if not (calves.se and adults.se):
            raise InputError(
                "The catalogue's lengths cannot enter as proportions: they need both calves and "
                "adults, so that each share has an SE. Feed in its abundance alone."
            )
        shares = calves.estimate or 0, calves.se, adults.estimate or 0, adults.se
        return Proportions(*shares, years=_years(found))

    def length_shares(self, notes: list[str]) -> LengthShares:
        """The effective sample size is that of a multinomial with the bootstrap's variances."""
        found, settings = self._frequency(notes)
        starts = np.array(found.edges[:-1])
        shares, ses = np.array([(own.estimate, own.se) for own in found.histogram], float).T
        with np.errstate(divide="ignore", invalid="ignore"):
            size = (shares * (1 - shares)).sum() / (ses**2).sum()
        # Each class starts where a bin does, so that no bin is split.
        firsts = np.searchsorted(starts, [settings.calf_below_m, *_CLASSES_FROM_M])
        firsts = np.unique(firsts[(firsts >= firsts[0]) & (firsts < len(starts))])
        if not (pooled := np.add.reduceat(shares, firsts)).any():
            raise InputError("The catalogue's lengths are all of calves, so they cannot be fed in.")
        return LengthShares(
            [*starts[firsts].tolist(), found.edges[-1]],
            (pooled / pooled.sum()).tolist(),
            float(max(round(np.fmin(size, found.images)), 1)),
            _years(found),
        )

    @cached_property
    def _study(self) -> LengthStudy | None:
        if self._analysis:
            return self._analysis.lengths
        catalog, _ = self._opened()
        self._progress("Reading the lengths", 0, 1)
        with catalog.read() as connection:
            snapshot = catalog.snapshot(connection)
            sighted = sighted_in(connection, snapshot)
        return study_lengths(sighted, stored_choices(snapshot)) if sighted else None

    def _frequency(self, notes: list[str]) -> tuple[LengthFrequency, Settings]:
        if not (study := self._study):
            raise InputError("The catalogue has no lengths to feed in. Measure some whales first.")
        if not (study.result and study.settings):
            raise InputError(f"The catalogue's lengths cannot be fed in. {study.problem}")
        notes += [f"The catalogue's lengths: {warning}" for warning in study.warnings]
        return study.result, study.settings

    def _opened(self) -> tuple[Catalog, Snapshot]:
        if not (self._catalog and self._snapshot):
            raise InputError("These choices feed in a catalogue. Name it with --catalogue.")
        return self._catalog, self._snapshot

    def _analyse(self) -> Analysis:
        catalog, snapshot = self._opened()
        with catalog.read() as connection:
            if faults := link_faults(connection):
                raise InputError(f"{faults[0]} Check the catalogue, and mend it.")
        return analyse(snapshot, replace(stored_options(snapshot), replicates=0), self._progress)


def _years(found: LengthFrequency) -> tuple[int, int]:
    years = [unit.date.year for unit in found.sample.units]
    return min(years), max(years)
