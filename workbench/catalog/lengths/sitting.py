"""One image as it is put before one person, with nothing in it that they may not yet see."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from estimators.errors import InputError
from estimators.lengths.repeats import RULES
from workbench.catalog import claims
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.measurements import Repeats, load_repeats
from workbench.catalog.lengths.method import Method, method_of
from workbench.catalog.lengths.reading import ImageLength, load_scales, measured
from workbench.catalog.lengths.scale import Scale
from workbench.catalog.lengths.turns import MEASURING, Turn, turn_for
from workbench.catalog.records import Image, Person


@dataclass(frozen=True)
class Sitting:
    """`repeats` and `result` are None unless the latest round is complete."""

    person: Person
    image: Image
    method: Method
    scale: Scale
    turn: Turn | None
    rounds: int
    imported: bool
    repeats: Repeats | None
    result: ImageLength | None
    people: Mapping[int, Person]
    shares_frame: bool

    def may_finish(self, begun: Turn) -> bool:
        """Whether a measurement that was begun earlier can still be stored."""
        if self.turn and self.turn.round == begun.round:
            return True
        shared = begun.round == self.rounds and not RULES[begun.lab].one_person
        return shared or (begun.afresh and begun.round == self.rounds + 1)


def open_sitting(catalog: Catalog, person: Person, number: int) -> Sitting | None:
    """None if the image has gone."""
    with catalog.read() as connection:
        snapshot = catalog.snapshot(connection)
        if (image := snapshot.images.get(number)) is None:
            return None
        repeats = load_repeats(connection, [number]).get(number)
        scale = load_scales(connection, [number])[number]
    if image.photograph is None:
        raise InputError(f"Image {number} has no picture to measure.")
    method = method_of(snapshot.settings)
    shown = repeats if repeats and not repeats.blind and not repeats.imported else None
    return Sitting(
        person,
        image,
        method,
        scale,
        turn_for(person, repeats, method.lab),
        repeats.latest[0].round if repeats else 0,
        bool(repeats and repeats.imported),
        shown,
        measured(image, shown, scale) if shown else None,
        snapshot.people,
        number in snapshot.roster.frame_mates,
    )


def next_sitting(catalog: Catalog, person: Person, ids: Iterable[int]) -> Sitting | None:
    """Claim the first that still waits for this person, and that nobody else has in hand."""
    for number in ids:
        sitting = open_sitting(catalog, person, number)
        waits = sitting and sitting.turn and not sitting.imported
        if waits and claims.claim(catalog, person, MEASURING, number):
            return sitting
    return None
