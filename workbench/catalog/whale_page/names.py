"""What a whale is called, and which whale a name means."""

from estimators.errors import InputError, name_some
from workbench.catalog.records import Image, folded, tidy
from workbench.catalog.snapshot import Snapshot


def aliases(snapshot: Snapshot, whale: int) -> list[str]:
    """Its other imported IDs, and the number of each whale that was joined to make it."""
    firsts: dict[str | int, int] = {}
    for image in snapshot.roster.whales[whale]:
        firsts.setdefault(image.name or image.id, image.id)
    known = [*snapshot.names(whale), *map(snapshot.number_label, firsts.values())]
    return [name for name in known if name != snapshot.label(whale)]


def image_called(snapshot: Snapshot, text: str) -> Image:
    """An image of the whale with this imported ID, or else this number (SIM-0326, or 326)."""
    text, wanted = tidy(text), folded(text)
    bearers: dict[str, Image] = {}
    for image in snapshot.images.values():
        if name := image.name:
            bearers.setdefault(name, image)
    if text in bearers:
        return bearers[text]
    alike = {name: image for name, image in bearers.items() if folded(name) == wanted}
    if len({image.whale for image in alike.values()}) > 1:
        raise InputError(f"'{text}' could be {name_some(list(alike))}. Type it exactly.")
    code = snapshot.settings["code"]
    found = next(iter(alike.values()), None) or snapshot.image_numbered(text)
    if found := found or snapshot.image_numbered(f"{code}-{text}"):
        return found
    near = [name for name in bearers if wanted in name.casefold()]
    hint = f"These IDs contain it: {name_some(near)}." if near else "Browse has a wider search."
    raise InputError(f"No whale is called '{text}'. {hint}")
