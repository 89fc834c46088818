"""Who may measure an image next, and in what order a person is given images."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import select

from catalog_schema.tables import measurements, scales
from estimators.lengths.grades import Lab
from estimators.lengths.repeats import RULES, Standing, may_repeat
from workbench.catalog import claims
from workbench.catalog.gate import Catalog
from workbench.catalog.lengths.measurements import Repeats, load_repeats
from workbench.catalog.lengths.reading import load_scales
from workbench.catalog.records import Person
from workbench.catalog.snapshot import Snapshot

MEASURING = "measure image"  # the kind of claim
SPACING = 5  # other images between two measurements of one, so that the first is forgotten
_BATCH = 500


@dataclass(frozen=True)
class Turn:
    """A place in a round: which measurement of it this is, from 1, and under whose rules."""

    round: int
    place: int
    lab: Lab
    afresh: bool = False  # a curator's new start, which sets the earlier rounds aside


def turn_for(person: Person, repeats: Repeats | None, lab: Lab) -> Turn | None:
    """None if the image needs nothing from this person. `lab` is for a round not yet begun."""
    if repeats is None:
        return Turn(1, 1, lab)
    latest, standing = repeats.latest, repeats.standing
    if standing is Standing.REMEASURE or repeats.imported:
        return Turn(latest[0].round + 1, 1, lab)
    earlier = [own.measurer for own in latest if not own.source]
    if standing is Standing.INCOMPLETE and may_repeat(person.id, earlier, repeats.lab):
        return Turn(latest[0].round, len(latest) + 1, repeats.lab)
    return None


def rule_text(lab: Lab) -> str:
    rule = RULES[lab]
    who = "one person" if rule.one_person else "different people"
    return f"{rule.count} measurements by {who}, within {rule.tolerance:.0%}"


@dataclass
class Queue:
    """The first `ids` of the `left` images that wait for one person."""

    ids: list[int]
    left: int
    scaled: Collection[int] = ()

    def drop(self, image: int) -> None:
        if image in self.ids:
            self.ids.remove(image)
            self.left -= 1

    def put_back(self, image: int) -> None:
        """For its repeat: some way on, and never first while there is anything else."""
        self.drop(image)
        usable = sum(other in self.scaled for other in self.ids[:SPACING])
        self.ids.insert(max(usable, 1) if image in self.scaled else SPACING, image)
        self.left += 1


def measuring_queue(
    catalog: Catalog, snapshot: Snapshot, person: Person, skipped: Collection[int] = ()
) -> Queue:
    """Images with a usable scale come first and, among them, those already begun."""
    c, images = measurements.c, snapshot.images
    mine = select(c.image_id).where(c.measurer_id == person.id).order_by(c.id.desc()).limit(SPACING)
    with catalog.read() as connection:
        repeats = load_repeats(connection, with_points=False)
        lately = list(connection.scalars(mine))
        away = claims.taken(connection, person, MEASURING) | set(skipped)
        equipped = set(connection.scalars(select(scales.c.image_id)))
        waiting = [
            number
            for number, image in images.items()
            if image.photograph
            and number not in away
            and (
                (own := repeats.get(number)) is None
                or (not own.imported and turn_for(person, own, own.lab))
            )
        ]

        def age(number: int) -> tuple[int, bool, int]:
            fresh_in_mind = SPACING - lately.index(number) if number in lately else 0
            own = repeats.get(number)
            return fresh_in_mind, own is None, own.all[-1].id if own else number

        waiting.sort(key=age)
        candidates, scaled = [number for number in waiting if number in equipped], set[int]()
        for start in range(0, len(candidates), _BATCH):
            found = load_scales(connection, candidates[start : start + _BATCH])
            scaled.update(own for own, scale in found.items() if not scale.fault(images[own]))
            if len(scaled) >= _BATCH:
                break
    last = lately[0] if lately else None
    waiting.sort(key=lambda number: (number == last, number not in scaled))
    return Queue(waiting[:_BATCH], len(waiting), scaled)
