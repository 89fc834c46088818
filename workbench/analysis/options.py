"""The choices behind an analysis. Every one has a default, so one click needs none."""

import json
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

from estimators.errors import InputError
from estimators.recapture.givens import CovariateScope
from estimators.scores import Zone
from estimators.screening import ScreeningRules
from workbench.catalog.gate import Catalog
from workbench.catalog.protocol import Protocol
from workbench.catalog.settings import store_chosen
from workbench.catalog.snapshot import Snapshot
from workbench.catalog.surveys import ANALYSIS
from workbench.files import read_bytes


@dataclass(frozen=True)
class Options:
    """Surveys are given by name. The field names are the keys of `options` in results.json."""

    leave_out: tuple[str, ...] = ()  # surveys that are no capture occasion
    periods: tuple[tuple[str, ...], ...] = ()  # default: consecutive years, up to three
    p_star_surveys: tuple[str, ...] = ()  # default: the last occasion
    pool_p_star: bool = False  # by inverse variance, one survey at a time
    recompute_weights: bool = False  # of cows, from this catalogue's images per whale
    screening_order: tuple[str, ...] = ()  # such as mb, r, f, lb; default: the protocol's
    covariates: str = "earlier"  # the periods in which they act: earlier, all or none
    replicates: int = 200  # of each bootstrap of the robust design; 0 for none
    seed: int = 1
    lengths: dict[str, str] | None = None  # as in lengths/choices.py; default: the catalogue's

    def __post_init__(self) -> None:
        if self.covariates not in list(CovariateScope):
            raise InputError(
                f"Covariates act in 'earlier', 'all' or 'none', not '{self.covariates}'."
            )
        if not isinstance(self.lengths, dict | None):
            raise InputError("The option 'lengths' must give each setting by its name.")
        if self.replicates != 0 and self.replicates not in range(40, 100_001):
            raise InputError("A bootstrap needs from 40 to 100,000 replicates, or 0 to skip it.")

    def rules(self, protocol: Protocol) -> ScreeningRules:
        if not self.screening_order:
            return protocol.rules
        zones = [zone.value for zone in protocol.zones]
        if sorted(self.screening_order) != sorted(zones):
            raise InputError(
                f"A screening order names each of the protocol's zones once: "
                f"{','.join(zones) or 'it has none'}."
            )
        return replace(protocol.rules, order=tuple(map(Zone, self.screening_order)))

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> Self:
        def frozen(value: Any) -> Any:
            return tuple(map(frozen, value)) if isinstance(value, list) else value

        if unknown := values.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"This version of the workbench has no option '{min(unknown)}'.")
        return cls(**{name: frozen(value) for name, value in values.items()})


def stored_options(snapshot: Snapshot) -> Options:
    """What the one click uses in this catalogue."""
    return Options.from_dict(json.loads(snapshot.settings.get(ANALYSIS, "{}")))


def options_of_results(path: Path) -> tuple[Options, int]:
    """The choices and the catalogue revision that an earlier results.json records."""
    data = read_bytes(path)
    try:
        results = json.loads(data)
        values, revision = dict(results["options"]), int(results["revision"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a results.json of this program.") from None
    return Options.from_dict(values), revision


def store_options(
    catalog: Catalog, actor: str, options: Options, seen: Options | None = None
) -> None:
    summary = "Changed the choices of the analysis"
    store_chosen(catalog, actor, ANALYSIS, summary, stored_options, options, seen)
