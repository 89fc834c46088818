"""One run of the assessment and its projection, and its JSON, whose keys are only added to."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from estimators.assessment import diagnostics
from estimators.assessment.posterior import Assessment, Projection, Summary, assess
from estimators.assessment.prediction import slope_years
from estimators.assessment.priors import PARAMETERS, ImpossiblePriorsError
from estimators.errors import InputError
from workbench import __version__
from workbench.analysis.stock.choices import Choices
from workbench.analysis.stock.feeding import Feeder
from workbench.analysis.stock.inputs import Inputs, gather, strikes_of
from workbench.exchange.stock_columns import Columns
from workbench.exchange.stock_inputs import prior_lines
from workbench.exchange.stock_tables import Kind
from workbench.progress import Progress, silent


@dataclass(frozen=True)
class Run:
    """`revision` is that of the catalogue, if there was one."""

    choices: Choices
    inputs: Inputs
    fit: Assessment
    projection: Projection
    warnings: Sequence[str]
    revision: int | None

    def projected(self, choices: Choices) -> "Run":
        """The same fit under other strike limits."""
        projection = self.fit.project(strikes_of(choices, self.fit.hunt))
        return replace(self, choices=choices, projection=projection)

    def parameters(self) -> dict[str, Summary]:
        names = (*PARAMETERS, "juvenile_survival")
        return {name: Summary.of(diagnostics.parameter(self.fit.biology, name)) for name in names}

    def course(self) -> dict[int, Summary]:
        return dict(
            enumerate(map(Summary.of, self.fit.prediction.one_plus), self.fit.hunt.first_year)
        )

    def as_dict(self) -> dict[str, Any]:
        fit, ahead = self.fit, self.projection
        return {
            **{name: own.as_dict() for name, own in fit.quantities.items()},
            "effective_sample_size": fit.effective_sample_size,
            "draws": fit.draws,
            "scenario": self.choices.scenario,
            "year": fit.year,
            "slope_years": slope_years(fit.hunt),
            "parameters": {name: own.as_dict() for name, own in self.parameters().items()},
            "fit_probabilities": diagnostics.fit_probabilities(fit),
            "growth": asdict(fit.hunt.growth),
            "selectivity": fit.hunt.selectivity and asdict(fit.hunt.selectivity),
            "data": asdict(fit.data),
            "population": {str(year): own.as_dict() for year, own in self.course().items()},
            "projection": {
                "strikes": dict(zip(map(str, ahead.years), ahead.strikes, strict=False)),
                "population": {
                    str(year): own.as_dict()
                    for year, own in zip(ahead.years, ahead.one_plus, strict=True)
                },
                "final_depletion": ahead.final_depletion.as_dict(),
                "probability_of_decline": ahead.probability_of_decline,
            },
            "simulated": self.inputs.simulated,
            "warnings": [*["These data are simulated."] * self.inputs.simulated, *self.warnings],
            "sources": self.inputs.sources,
            "seed": self.choices.seed,
            "choices": self.choices.as_dict(),
            "revision": self.revision,
            "version": __version__,
        }


def run_assessment(choices: Choices, feeder: Feeder, progress: Progress = silent) -> Run:
    progress("Reading the tables", 0, 1)
    inputs = gather(choices, feeder)
    try:
        fit = assess(
            inputs.hunt,
            inputs.priors,
            inputs.data,
            year=choices.year,
            seed=choices.seed,
            sample_size=choices.sample_size,
            watch=progress,
        )
    except ImpossiblePriorsError as error:
        raise InputError(f"{_suspects(choices, inputs)}{error}") from None
    progress("Projecting", 0, 1)
    projection = fit.project(strikes_of(choices, fit.hunt))
    warnings = [*diagnostics.cautions(fit), *inputs.notes]
    return Run(choices, inputs, fit, projection, warnings, feeder.revision)


def _suspects(choices: Choices, inputs: Inputs) -> str:
    if not (content := choices.tables.get(Kind.PRIORS)):
        return ""
    lines = prior_lines(Columns(content, Kind.PRIORS, []))
    rows = [f"line {lines[name]} ({name})" for name in diagnostics.priors_to_blame(inputs.priors)]
    return f"{', '.join([content.name, *rows])}: "
