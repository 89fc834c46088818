"""The settings of the length-frequency distribution that a catalogue keeps."""

import json

from catalog_schema import tables
from estimators.lengths.choices import FIELDS, Choices, choices_of, settings_of, value_of
from estimators.lengths.settings import Settings
from workbench.catalog.gate import Catalog
from workbench.catalog.people import require_curator
from workbench.catalog.protocol import Protocol
from workbench.catalog.records import Person
from workbench.catalog.settings import require_as_seen
from workbench.catalog.snapshot import Snapshot

_KEY = "length_frequency"


def default_choices(protocol: Protocol) -> dict[str, str]:
    """The paper's base case, with the protocol's weeks."""
    choices = choices_of(Settings())
    for name in ("week_starts", "week_shift_days") if protocol.weighting else ():
        choices[name] = FIELDS[name].show(getattr(protocol.weighting, name))
    return choices


def stored_choices(snapshot: Snapshot) -> dict[str, str]:
    stored: dict[str, str] = json.loads(snapshot.settings.get(_KEY, "{}"))
    return default_choices(snapshot.protocol) | stored


def year_divisors(snapshot: Snapshot) -> dict[int, float]:
    return dict(value_of("year_divisors", stored_choices(snapshot)["year_divisors"]))


def store_choices(
    catalog: Catalog, curator: Person, choices: Choices, seen: Choices | None = None
) -> None:
    """What equals the default is left unset, so that the weeks go on following the protocol."""
    with catalog.write(curator.name, "setting", "Changed the settings for lengths") as tx:
        require_curator(tx, curator)
        snapshot = catalog.snapshot(tx.connection)
        if seen:
            require_as_seen(stored_choices(snapshot), seen)
        usual = default_choices(snapshot.protocol)
        spelled = choices_of(settings_of({**usual, **choices}))
        if changed := {name: text for name, text in spelled.items() if text != usual[name]}:
            tx.put(tables.settings, {"key": _KEY}, value=json.dumps(changed))
        else:
            tx.delete(tables.settings, key=_KEY)
