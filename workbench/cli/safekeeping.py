"""Commands that keep a catalogue safe."""

from collections.abc import Callable

from estimators.errors import InputError, counted
from workbench.cli import console
from workbench.cli.console import CataloguePath


def check(catalogue: CataloguePath) -> None:
    """Check the database, the whales against their links, and every picture."""
    from workbench.catalog.gate import Catalog
    from workbench.catalog.integrity import find_faults

    with Catalog.open(catalogue) as catalog, console.progress_bar() as progress:
        faults = find_faults(catalog, progress)
    if faults:
        raise InputError("\n".join([*faults, f"{catalogue} has {counted(len(faults), 'fault')}."]))
    print(f"{catalogue} is sound.")


COMMANDS: dict[str, Callable[..., None]] = {"check": check}
