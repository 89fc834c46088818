"""An R script that fits the report's robust-design models again in RMark."""

from collections.abc import Iterable
from string import Template

from estimators.recapture.givens import BASELINE, KeptModel
from workbench import ASSETS
from workbench.analysis.histories_file import covariate_columns, mark_occasions
from workbench.analysis.occasions import period_name
from workbench.analysis.robust import RobustDesign

SCRIPT_FILE, DATA_FILE = "rerun-in-rmark.R", "histories-for-mark.inp"


class _Script(Template):
    delimiter = "@"  # R has its own use for the dollar sign


def rmark_script(robust: RobustDesign, simulated: bool) -> str:
    """In ASCII. Users' text goes only into string literals, never into code or comments."""
    laid = mark_occasions(robust.periods)
    where = robust.models[0].fit.model.occasion_covariates
    columns: dict[str, Iterable[object]] = {
        "name": laid.names,
        "survey": [index + 1 for index in laid.real],
        "dummy": laid.dummy,
        **{name: [float(own[index]) for index in laid.real] for name, own in where.items()},
    }
    products: dict[str, str] = {}
    models = [_model(model, products) for model in robust.models]
    return _Script((ASSETS / "templates" / "rmark.R").read_text("ascii")).substitute(
        title=_literal("SIMULATED DATA. " * simulated + "The report's models, rerun in RMark"),
        data=_literal(DATA_FILE),
        covariates=_vector(covariate_columns(robust)),
        occasions=",\n".join(f"  {name} = {_vector(own)}" for name, own in columns.items()),
        intervals=_vector(laid.intervals),
        periods=_vector(map(period_name, robust.periods)),
        products="".join(f"whales${n} <- with(whales, {own})\n" for own, n in products.items()),
        models=",\n".join(models),
    )


def _model(model: KeptModel, products: dict[str, str]) -> str:
    """`~session:time` would give RMark columns to spare, so each survey gets one of its own.

    A product of covariates becomes a column of the data, with a name as short as MARK needs.
    """
    baseline, *effects = model.fit.model.p.split(" + ")
    assert baseline == BASELINE
    terms = ["~ -1 + survey"]
    for effect in effects:
        *factors, where = effect.split(":")
        if len(factors) > 1:
            factors = [products.setdefault(" * ".join(factors), f"prod{len(products) + 1:03}")]
        terms.append(f"{factors[0]}:{where}")
    return (
        f"  list(name = {_literal(model.name)}, weight = {_literal(model.weight)},\n"
        f"       p = {' + '.join(terms)},\n"
        f"       neg2lnl = {_literal(model.fit.neg2_log_likelihood)}, "
        f"survival = {_literal(model.survival.estimate)},\n"
        f"       marked = {_vector(own.estimate for own in model.fit.abundance)})"
    )


def _vector(values: Iterable[object]) -> str:
    return f"c({', '.join(map(_literal, values))})"


def _literal(value: object) -> str:
    if isinstance(value, str):
        safe = (c if " " <= c <= "~" and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in value)
        return f'"{"".join(safe)}"'
    if isinstance(value, bool):
        return str(value).upper()
    return "NA_real_" if value is None else f"{value:.12g}"
