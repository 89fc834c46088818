"""The choices behind an analysis. Every one has a default, so one click needs none."""

import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, Self

from estimators.errors import InputError
from workbench.catalog.curation import store_setting
from workbench.catalog.gate import Catalog
from workbench.catalog.snapshot import Snapshot
from workbench.files import read_bytes

_SETTING = "analysis"


@dataclass(frozen=True)
class Options:
    """Surveys are given by name. The field names are the keys of `options` in results.json."""

    leave_out: tuple[str, ...] = ()  # surveys that are no capture occasion
    periods: tuple[tuple[str, ...], ...] = ()  # default: consecutive years, up to three
    p_star_surveys: tuple[str, ...] = ()  # default: the last occasion
    pool_p_star: bool = False  # by inverse variance, one survey at a time
    recompute_weights: bool = False  # of cows, from this catalogue's images per whale
    seed: int = 1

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
    return Options.from_dict(json.loads(snapshot.settings.get(_SETTING, "{}")))


def options_of_results(path: Path) -> tuple[Options, int]:
    """The choices and the catalogue revision that an earlier results.json records."""
    data = read_bytes(path)
    try:
        results = json.loads(data)
        values, revision = dict(results["options"]), int(results["revision"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a results.json of this program.") from None
    return Options.from_dict(values), revision


def store_options(catalog: Catalog, actor: str, options: Options) -> None:
    if options != stored_options(catalog.snapshot()):
        text = json.dumps(options.as_dict())
        store_setting(catalog, actor, _SETTING, text, "Changed the choices of the analysis")
