"""What the exports share: the choices that a catalogue remembers, and what each reports back."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields

from estimators.errors import InputError
from workbench.catalog.details import Details
from workbench.catalog.gate import Catalog
from workbench.catalog.settings import store_setting
from workbench.catalog.snapshot import Snapshot

SIMULATED = "SIMULATED DATA"
_SETTING = "export"
_BOWHEAD = "Balaena mysticetus"


@dataclass(frozen=True)
class ExportChoices:
    species: str = ""
    locality: str = ""  # of images that name none of their own
    publisher: str = ""
    coarsen: float = 0  # the side of a grid cell in degrees; 0 for exact positions
    every_whale: bool = False  # for SOCPROG: also those that could not be recognised again

    def __post_init__(self) -> None:
        if self.species and not re.fullmatch(r"[A-Z][a-z]+( [a-z-]+){1,2}", self.species):
            raise InputError(f"'{self.species}' is not a scientific name such as {_BOWHEAD}.")
        if self.coarsen != 0 and not 0.001 <= self.coarsen <= 10:
            raise InputError("Positions are coarsened to from 0.001 to 10 degrees, or 0 for none.")

    def usual_species(self, snapshot: Snapshot) -> str:
        return self.species or _BOWHEAD * snapshot.protocol.name.startswith("bowhead")

    def species_of(self, snapshot: Snapshot, own: Details) -> str:
        """An image that came from Wildbook keeps the species that it had there."""
        parts = [own.extra.get(f"Encounter.{name}", "") for name in ("genus", "specificEpithet")]
        if species := " ".join(parts) if all(parts) else self.usual_species(snapshot):
            return species
        raise InputError(
            f"The protocol {snapshot.protocol.name} does not say what species this is. Give its "
            "scientific name (--species), which the catalogue will remember."
        )

    def locality_of(self, own: Details) -> str:
        return own.extra.get("Encounter.verbatimLocality") or self.locality


@dataclass(frozen=True)
class Written:
    """`what` is such as '12 images'; `notes` say what the user would not expect."""

    what: str
    notes: Sequence[str] = ()


def stored_choices(snapshot: Snapshot) -> ExportChoices:
    stored = json.loads(snapshot.settings.get(_SETTING, "{}"))
    known = {field.name for field in fields(ExportChoices)}
    return ExportChoices(**{name: value for name, value in stored.items() if name in known})


def remember_choices(catalog: Catalog, actor: str, choices: ExportChoices) -> None:
    """On a team's server only a curator's choices are kept; others' hold for one export."""
    member = catalog.signed_in()
    if choices != stored_choices(catalog.snapshot()) and (member is None or member.curator):
        text, name = json.dumps(asdict(choices)), member.name if member else actor
        store_setting(catalog, name, _SETTING, text, "Changed the choices for exports")


def position_of(own: Details) -> tuple[float, float] | None:
    """Latitude, and longitude from -180 to 180; a table may have given it from 0 to 360."""
    north, east = own.known["latitude"], own.known["longitude"]
    if north is None or east is None:
        return None
    return float(north), round(float(east) - 360, 10) if float(east) > 180 else float(east)


def require_images(snapshot: Snapshot) -> None:
    if not snapshot.images:
        raise InputError("The catalogue has no images, so there is nothing to export.")
