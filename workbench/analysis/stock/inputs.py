"""Gather what the model is given, and say where each part came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from estimators.assessment.data import Abundances, Data, Proportions
from estimators.assessment.dynamics import Hunt
from estimators.assessment.growth import STRETCH
from estimators.assessment.prediction import require_year
from estimators.assessment.priors import Priors
from estimators.errors import InputError
from workbench.analysis.stock.choices import SCENARIOS, Choices, Feed
from workbench.analysis.stock.feeding import Feeder
from workbench.exchange import stock_inputs as read
from workbench.exchange.stock_columns import Columns
from workbench.exchange.stock_tables import Kind, published

_FIRST_HUNTED = 1848
_TABLE_4 = {
    "koski-proportions": Proportions(0.0339, 0.004, 0.3975, 0.01),
    "1998-proportions": Proportions(0.052, 0.0164, 0.411, 0.0286, degrees=5),
}


@dataclass(frozen=True)
class Inputs:
    """With `own_abundance`, the last of the abundances is the catalogue's."""

    hunt: Hunt
    priors: Priors
    data: Data
    aged: read.AgedWhales | None
    own_abundance: bool
    simulated: bool
    sources: dict[Kind, str]
    notes: Sequence[str]


def gather(choices: Choices, feeder: Feeder) -> Inputs:
    return _Gatherer(choices, feeder).inputs()


def strikes_of(choices: Choices, hunt: Hunt) -> list[float]:
    """A scheduled limit holds until the next, and a projection reaches the schedule's last year."""
    if not (content := choices.tables.get(Kind.STRIKES)):
        return [choices.strike_limit] * choices.projection_years
    table, start = Columns(content, Kind.STRIKES, []), hunt.last_year + 1
    limits = read.strike_schedule(table)
    if min(limits) > start:
        raise table.fault(
            0, f"the catches end in {start - 1}, so the schedule needs a limit for {start}."
        )
    if max(limits) >= start + 500:
        raise table.fault(-1, "a projection lasts 500 years at most.")
    years = range(start, max(start + choices.projection_years, max(limits) + 1))
    return [limits[max(since for since in limits if since <= year)] for year in years]


class _Gatherer:
    def __init__(self, choices: Choices, feeder: Feeder) -> None:
        self.choices, self.feeder = choices, feeder
        self.notes: list[str] = []
        self.sources: dict[Kind, str] = {}
        self.used = {Kind.STRIKES}
        self.own_lengths = False

    def inputs(self) -> Inputs:
        choices, given = self.choices, self.choices.tables
        hunt, priors = (
            read.catches(self._table(Kind.CATCHES)),
            read.priors(self._table(Kind.PRIORS)),
        )
        if hunt.first_year > _FIRST_HUNTED:
            self.notes.append(
                f"The catches start in {hunt.first_year}, so the stock is taken as unexploited "
                f"then. The published ones start in {_FIRST_HUNTED}; your table replaces them."
            )
        strikes_of(choices, hunt)  # a fault in the schedule should not wait for the fit
        own_abundance = choices.feed in (Feed.BOTH, Feed.ABUNDANCE)
        abundances, simulated = self._abundances(own_abundance)
        if own_abundance:
            require_year(hunt, "the catalogue's abundance", abundances.years[-1])
        data = self._with_composition(Data(abundances))
        self.sources[Kind.SELECTIVITY] = "uniform from age 1, since the paper only plots its own"
        if Kind.SELECTIVITY in given:
            hunt = replace(hunt, selectivity=read.selectivity(self._table(Kind.SELECTIVITY)))
        elif data.ages or data.lengths:
            self.notes.append(
                "Selectivity is uniform, because the paper only plots its own. Without the paper's "
                "selectivity this scenario will not match Table 8."
            )
        aged = None
        if data.lengths or hunt.selectivity:
            self.sources[Kind.GROWTH] = Kind.GROWTH.form.usual
            if Kind.GROWTH in given:
                aged = read.length_at_age(self._table(Kind.GROWTH))
                hunt = replace(hunt, growth=aged.growth)
                self.sources[Kind.GROWTH] += (
                    f", with landed lengths multiplied by {STRETCH} for stretching"
                    if aged.landed
                    else ", with lengths in the water, as given"
                )
        self.notes += [
            f"{content.name} ({kind.words.lower()}) is not used with these choices."
            for kind, content in given.items()
            if kind not in self.used
        ]
        simulated |= (own_abundance or self.own_lengths) and self.feeder.simulated
        return Inputs(hunt, priors, data, aged, own_abundance, simulated, self.sources, self.notes)

    def _abundances(self, with_own: bool) -> tuple[Abundances, bool]:
        """And whether the series, apart from the catalogue's own estimate, is simulated."""
        labels: list[str] = []
        if self.choices.census_series:
            series = self.feeder.census_series(self.notes, alone=with_own)
            abundances, self.sources[Kind.ABUNDANCES], simulated = series
        else:
            abundances = read.abundances(table := self._table(Kind.ABUNDANCES))
            labels = [label or "" for label in table.optional("data", str.lower)]
            simulated = any("simulated" in label for label in labels)
            if any("with calves" in label for label in labels):
                table.note("some estimates include calves, but all are read as aged 1 and over.")
        if not with_own:
            return abundances, simulated
        year, estimate, cv = self.feeder.abundance(self.notes)
        for row, label in enumerate(labels):
            if abundances.years[row] == year and "photo-id" in label:
                raise table.fault(
                    row,
                    f"the estimate for {year} has photo-ID in it, so the catalogue's would count "
                    "twice. Feed in no abundance, or use a series without photo-ID.",
                )
        if labels and year in abundances.years:
            table.note(f"it already has {year}. If that is the catalogue's, it counts twice.")
        self.sources[Kind.ABUNDANCES] += (
            f", and the catalogue's {estimate:,.0f} in {year}, taken as independent of those"
        )
        return abundances.with_another(year, estimate, cv), simulated

    def _table(self, kind: Kind) -> Columns:
        own = self.choices.tables.get(kind)
        self.used.add(kind)
        self.sources[kind] = own.name if own else kind.form.usual
        return Columns(own or published(kind), kind, self.notes)

    def _with_composition(self, data: Data) -> Data:
        """One kind at a time: proportions and length frequency come from the same photographs."""
        choices = self.choices
        feeding = choices.feed in (Feed.BOTH, Feed.LENGTHS)
        if choices.scenario == "age":
            if feeding:
                self.notes.append("The age scenario does not use the catalogue's lengths.")
            ages = read.catch_ages(self._table(Kind.AGES))
            sds = [sd * choices.age_se_multiplier for sd in ages.sds]
            if choices.age_se_multiplier != 1:
                self.sources[Kind.AGES] += f", with SEs times {choices.age_se_multiplier:g}"
            return replace(data, ages=replace(ages, sds=sds))
        if feeding and choices.feed is Feed.BOTH and not self.feeder.has_lengths:
            self.notes.append("The catalogue has no lengths, so only its abundance is used.")
            feeding = False
        self.own_lengths = feeding
        if choices.scenario == "length":
            if feeding:
                lengths = self.feeder.length_shares(self.notes)
                self.sources[Kind.LENGTHS] = "the catalogue's, without calves"
            elif Kind.LENGTHS in choices.tables:
                lengths = read.length_frequency(self._table(Kind.LENGTHS))
            else:
                raise InputError(
                    "The length scenario needs your own length frequency, since the paper only "
                    f"plots its own. Give a table with {Kind.LENGTHS.form.wanted} "
                    "(--length-frequency), or feed in a catalogue's lengths (--catalogue)."
                )
            size = choices.length_sample_size or lengths.sample_size
            self.sources[Kind.LENGTHS] += f", with an effective sample size of {size:,.0f}"
            return replace(data, lengths=replace(lengths, sample_size=size))
        shares = _TABLE_4[choices.scenario]
        self.sources[Kind.PROPORTIONS] = f"Punt's Table 4: {SCENARIOS[choices.scenario]}"
        if feeding:
            shares = replace(self.feeder.proportions(self.notes), degrees=shares.degrees)
            self.sources[Kind.PROPORTIONS] = "the catalogue's calves and adults"
        elif Kind.PROPORTIONS in choices.tables:
            shares = replace(
                read.proportions(self._table(Kind.PROPORTIONS)), degrees=shares.degrees
            )
        return replace(data, proportions=shares)
