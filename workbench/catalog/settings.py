"""Store a set of choices, without writing over what another curator has chosen meanwhile."""

import json
from collections.abc import Callable, Mapping
from typing import Protocol

from catalog_schema import tables
from estimators.errors import InputError, name_some
from workbench.catalog.gate import Catalog
from workbench.catalog.snapshot import Snapshot


class Chosen(Protocol):
    def as_dict(self) -> Mapping[str, object]: ...


def store_setting(catalog: Catalog, actor: str, key: str, value: str, summary: str) -> None:
    with catalog.write(actor, "setting", summary) as tx:
        tx.put(tables.settings, {"key": key}, value=value)


def store_chosen(
    catalog: Catalog,
    actor: str,
    key: str,
    summary: str,
    stored: Callable[[Snapshot], Chosen],
    wanted: Chosen,
    seen: Chosen | None,
) -> None:
    """`seen` is what was stored when the person began, if they were looking."""
    if stored(catalog.snapshot()) != wanted:
        with catalog.write(actor, "setting", summary) as tx:
            if seen:
                require_as_seen(stored(catalog.snapshot(tx.connection)).as_dict(), seen.as_dict())
            tx.put(tables.settings, {"key": key}, value=json.dumps(wanted.as_dict()))


def require_as_seen(stored: Mapping[str, object], seen: Mapping[str, object]) -> None:
    if stored != seen:
        moved = [_told(name, value) for name, value in stored.items() if seen.get(name) != value]
        raise InputError(
            f"Someone has changed these choices meanwhile: {name_some(moved)}. Yours were not "
            "stored. Look them over, and try again."
        )


def _told(name: str, value: object) -> str:
    words = name.replace("_", " ")
    return f"{words} to {value}" if isinstance(value, str | int | float) else words
